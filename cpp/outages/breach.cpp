// Crude sampling draws a state from the steady state, and follows it for a year.
//
// Where few years have an outage, a year that breaches its allowance is counted at its first outage instead.
// That one is under way when the year starts, or begins at a uniform time in it. Outages begin in a failed
// state as often as they end in it, so both cases start from the weighted failed states of the rare-event
// estimator: the weight is multiplied by 1 for the first case, and by the state's rate of being mended for
// the second. The rest of the year is simulated forwards, to see whether it breaches. The time before is
// simulated backwards, to see that it had no outage. The parts are reversible Markov chains, so one
// simulation serves for both directions.
//
// An allowance that is several times the usual outage is breached mostly by one long outage. So in half the
// samples the first repair is drawn late, and the likelihood ratio, which is at most 2, makes up for that.
#include "outages/breach.hpp"

#include <algorithm>
#include <cmath>

#include "outages/histories.hpp"
#include "outages/menders.hpp"
#include "rare/population.hpp"

namespace reliab::outages {
namespace {

// For the size of a term that no sample has shown yet. Set by hand: a cut of two parts, with a likelihood
// ratio of 2.
constexpr double kRepairRatesInTerm = 4;

class CrudeYears final : public Job {
public:
    CrudeYears(std::shared_ptr<const Dynamics> dynamics, double allowance, Width width)
        : dynamics_(std::move(dynamics)),
          bernoulli_(dynamics_->chances()),
          allowance_(allowance),
          width_(width) {}

    std::string identity() const override { return "years 1"; }
    uint64_t block_size() const override { return kLanes; }

private:
    size_t worker_bytes() const override { return Histories::bytes_for(*dynamics_); }

    Worker make_worker() const override {
        return [this, histories = Histories(dynamics_), states = States(dynamics_->chances().size())](
                   const Block& block, std::span<uint64_t> tally, Control& control) mutable {
            WideRandom wide(block.seed, block.number, width_);
            Random& random = wide.scalar();
            Pacer pacer(control);
            wide.draw(bernoulli_, states);
            const Mask lanes = Mask::first(block.samples);
            for_lanes(lanes, [&](int lane) { histories.begin(lane, 1, random); });
            for (int part = 0; part < std::ssize(states); ++part) {
                if (dynamics_->chances()[part].certain()) continue;
                for_lanes(lanes & ~states[part],
                          [&](int lane) { histories.take_down(lane, part, 0, random); });
            }
            breaches_.of(tally)[0] += histories.exceeding(lanes, allowance_, random, pacer).count();
        };
    }

    std::shared_ptr<const Dynamics> dynamics_;
    Bernoulli bernoulli_;
    double allowance_;
    Width width_;
    TallyPart breaches_ = declare_part("breaches", 1);
};

// Makes a year around each failed state, as a `rare::RandomAttribution`.
class YearsAround {
public:
    YearsAround(const std::shared_ptr<const Dynamics>& dynamics, double allowance)
        : dynamics_(dynamics),
          menders_(dynamics->test(), dynamics->chances()),
          histories_(dynamics),
          allowance_(allowance),
          unit_(1 + kRepairRatesInTerm * dynamics->highest_repair_rate()) {}

    double unit() const { return unit_; }

    void operator()(const States& states, const Mask& failing, Random& random, Pacer& pacer,
                    std::vector<rare::Blame>& blames) {
        if (!failing.any()) return;
        const PartLists down = menders_.down_in(states, failing), menders = menders_.among(down, pacer);
        const int count = static_cast<int>(down.size());
        std::vector<double> starts, factors;
        for (int i = 0; i < count; ++i) {
            const double rate = summed_rate(menders[i]);
            starts.push_back(std::max(0.0, (random.uniform() * (1 + rate) - 1) / std::max(rate, 1e-300)));
            histories_.begin(i, 1 - starts[i], random);
            factors.push_back((1 + rate) * take_down(i, down[i], menders[i], random));
        }
        const Mask breaching = histories_.exceeding(Mask::first(count), allowance_, random, pacer);

        Mask with_a_past = Mask::none();
        for_lanes(breaching, [&](int i) {
            if (starts[i] == 0) return;
            set_lane(with_a_past, i);
            histories_.begin(i, starts[i], random);
            const int last_to_fail = one_of(menders[i], random);
            for (int part : down[i])
                if (part != last_to_fail) histories_.take_down(i, part, 0, random);
        });
        const Mask counted = breaching & ~histories_.exceeding(with_a_past, 0, random, pacer);

        int i = 0;
        for_lanes(failing, [&](int lane) {
            if (has_lane(counted, i)) blames.push_back({0, lane, factors[i] / unit_});
            ++i;
        });
    }

private:
    double summed_rate(std::span<const int> parts) const {
        double sum = 0;
        for (int part : parts) sum += dynamics_->repair_rate(part);
        return sum;
    }

    // In proportion to their rates of repair.
    int one_of(std::span<const int> parts, Random& random) const {
        double left = random.uniform() * summed_rate(parts);
        for (int part : parts) {
            left -= dynamics_->repair_rate(part);
            if (left < 0) return part;
        }
        return parts.back();
    }

    // Sets the lane's parts down, and gives the likelihood ratio of the time until a mender is repaired. Both
    // lists are in ascending order.
    double take_down(int lane, std::span<const int> down, std::span<const int> menders, Random& random) {
        const double rate = summed_rate(menders);
        if (rate * allowance_ <= 1) {
            for (int part : down) histories_.take_down(lane, part, 0, random);
            return 1;
        }
        const double slow_rate = 1 / allowance_;
        const double wait = exponential(random.below(2) ? slow_rate : rate, random);
        const int first = one_of(menders, random);
        histories_.take_down_until(lane, first, wait);
        for (int part : down) {
            const bool is_mender = std::ranges::binary_search(menders, part);
            if (part != first) histories_.take_down(lane, part, is_mender ? wait : 0, random);
        }
        return 2 / (1 + slow_rate / rate * std::exp((rate - slow_rate) * wait));
    }

    std::shared_ptr<const Dynamics> dynamics_;
    Menders menders_;
    Histories histories_;
    double allowance_, unit_;
};

}  // namespace

std::unique_ptr<Job> crude_years(const Problem& problem, std::span<const double> cycles, double allowance,
                                 Width width, Control& control) {
    return std::make_unique<CrudeYears>(std::make_shared<const Dynamics>(problem, cycles, width, control),
                                        allowance, width);
}

FirstOutages rare_years(const Problem& problem, std::span<const double> cycles, double allowance,
                        double budget, Width width, Control& control, const rare::Ranks& ranks) {
    const YearsAround years(std::make_shared<const Dynamics>(problem, cycles, width, control), allowance);
    return {rare::with_random_blame(problem, rare::Event::failure(problem, width), 1, years, budget, control,
                                    ranks),
            years.unit()};
}

}  // namespace reliab::outages
