// In the steady state, outages begin as often as they end. A failed state is left at the summed repair rates
// of the parts whose repair alone would mend it. The frequency is therefore the unreliability times the mean
// of that sum over the failed states, and the mean length of an outage is the reciprocal of the same mean.
// Where success is the rarer outcome, all this holds with up and down exchanged, as in rare/event.hpp.
#include "outages/frequency.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "outages/menders.hpp"
#include "rare/population.hpp"

namespace reliab::outages {
namespace {

// The rate at which each state is left, in units of the highest rate of any one part.
class ExitRates {
public:
    ExitRates(const Problem& problem, const rare::Event& event, std::span<const double> cycles)
        : menders_(event.test, event.chances), rates_(by_part(problem, cycles)) {
        for (size_t part = 0; part < rates_.size(); ++part) {
            rates_[part] = event.chances[part].certain() ? 0 : rates_[part] / event.chances[part].down;
            unit_ = std::max(unit_, rates_[part]);
        }
        if (unit_ == 0) unit_ = 1;
    }

    double unit() const { return unit_; }
    PartLists down_in(const States& states, const Mask& lanes) const {
        return menders_.down_in(states, lanes);
    }

    std::vector<double> of(std::span<const std::vector<int>> down, Pacer& pacer) {
        std::vector<double> found;
        for (const std::vector<int>& parts : menders_.among(down, pacer)) {
            double sum = 0;
            for (int part : parts) sum += rates_[part];
            found.push_back(sum / unit_);
        }
        return found;
    }

private:
    Menders menders_;
    std::vector<double> rates_;
    double unit_ = 0;
};

class CrudeExits final : public Job {
public:
    CrudeExits(rare::Event event, ExitRates rates)
        : event_(std::move(event)), bernoulli_(event_.chances), exit_rates_(std::move(rates)) {}

    std::string identity() const override { return "exits 1"; }
    // Several words of states even on a large network, so that the few lanes that count can be packed.
    uint64_t block_size() const override {
        return kLanes * std::clamp<uint64_t>((1 << 16) / (1 + event_.chances.size()), 4, 64);
    }

private:
    size_t worker_bytes() const override { return 8 * event_.chances.size() * sizeof(Mask); }

    Worker make_worker() const override {
        return [this, test = event_.test, exit_rates = exit_rates_, states = States(event_.chances.size())](
                   const Block& block, std::span<uint64_t> tally, Control& control) mutable {
            WideRandom random(block.seed, block.number, event_.width);
            Pacer pacer(control);
            PartLists waiting;
            for (uint64_t done = 0; done < block.samples; done += kLanes) {
                random.draw(bernoulli_, states);
                const Mask counted = test(states, Mask::first(block.samples - done), pacer);
                if (!counted.any()) continue;
                if (waiting.size() + counted.count() > kLanes) {
                    add(exit_rates.of(waiting, pacer), tally);
                    waiting.clear();
                }
                std::ranges::move(exit_rates.down_in(states, counted), std::back_inserter(waiting));
            }
            if (!waiting.empty()) add(exit_rates.of(waiting, pacer), tally);
        };
    }

    void add(std::span<const double> rates, std::span<uint64_t> tally) const {
        double sum = 0, squares = 0;
        for (double rate : rates) {
            sum += rate;
            squares += rate * rate;
        }
        states_.of(tally)[0] += rates.size();
        add_exactly(rates_.of(tally), sum);
        add_exactly(squares_.of(tally), squares);
    }

    rare::Event event_;
    Bernoulli bernoulli_;
    ExitRates exit_rates_;
    TallyPart states_ = declare_part("states", 1);
    TallyPart rates_ = declare_part("rates", kExactSumSize);
    TallyPart squares_ = declare_part("squares", kExactSumSize);
};

rare::Event rarer_outcome(const Problem& problem, Width width, Control& control) {
    require_one_of<Connected, WithinHops, WithinLength>(problem, "the frequency of outages");
    return rare::Event::rarer_outcome(problem, width, control);
}

}  // namespace

Exits<Job> crude_exits(const Problem& problem, std::span<const double> cycles, Width width,
                       Control& control) {
    const rare::Event event = rarer_outcome(problem, width, control);
    const ExitRates rates(problem, event, cycles);
    return {std::make_unique<CrudeExits>(event, rates), event.is_success, rates.unit()};
}

Exits<rare::WeightedJob> rare_exits(const Problem& problem, std::span<const double> cycles, double budget,
                                    Width width, Control& control, const rare::Ranks& ranks) {
    const rare::Event event = rarer_outcome(problem, width, control);
    ExitRates rates(problem, event, cycles);
    const auto record = [rates](std::span<const rare::WeightedStates> groups, std::span<uint64_t> counters,
                                Pacer& pacer) mutable {
        std::array<double, kLanes> x{}, y{};  // by sample
        for (const rare::WeightedStates& group : groups) {
            if (!group.lanes.any()) continue;
            const std::vector<double> found = rates.of(rates.down_in(group.states, group.lanes), pacer);
            auto rate = found.begin();
            for_lanes(group.lanes, [&](int lane) {
                const double weight = group.weights[lane] / group.scale;
                x[group.samples[lane]] += weight;
                y[group.samples[lane]] += weight * *rate++;
            });
        }
        const auto sum = [&](int place) { return counters.subspan(place * kExactSumSize, kExactSumSize); };
        add_exactly(sum(0), std::accumulate(y.begin(), y.end(), 0.0));
        add_exactly(sum(1), std::inner_product(x.begin(), x.end(), y.begin(), 0.0));
        add_exactly(sum(2), std::inner_product(y.begin(), y.end(), y.begin(), 0.0));
    };
    return {rare::with_recorder(problem, event, 3 * kExactSumSize, record, budget, control, ranks),
            event.is_success, rates.unit()};
}

}  // namespace reliab::outages
