// In general a state takes a bit-sliced search from each terminal, and a count for each pair. With two-way
// links and no limit, one search finds the state's islands, and islands.hpp counts them.
//
// The crude samplers draw states as they come. Those for rare failures take the weighted states of
// rare/cuts_and_splitting.cpp. There a sample is the sum of the weights w of several states, of which a pair
// gets some. The square of what it gets is at most the sum of its w, each times the sample's whole weight,
// and that bound can be added up one state at a time.
#include "pairs/samplers.hpp"

#include <cmath>

#include "pairs/islands.hpp"
#include "rare/population.hpp"
#include "sampling/bernoulli.hpp"

namespace reliab::pairs {
namespace {

// Calls visit(pair, the lanes in which it is parted) for each pair of the first rows, in order.
template <class Visit>
void for_pairs(std::span<const int> terminals, int rows, Separation& separation, const Mask& lanes,
               Width width, Pacer& pacer, Visit visit) {
    size_t pair = 0;
    for (int row = 0; row < rows; ++row) {
        const std::span<const Mask> reach = separation.reach_from(row, lanes, pacer);
        with_width(width, [&]<class W>() RELIAB_KERNEL {
            const W& asked = reinterpret_cast<const W&>(lanes);
            for (int t : terminals) visit(pair++, asked & ~reinterpret_cast<const W&>(reach[t]));
        });
    }
}

void require_islands(const Problem& problem) {
    require_one_of<Connected>(problem, "sampling of islands");
    require_two_way(problem, "sampling of islands");
}

// Adds 512 states to the counters. A copy has its own working memory.
using Count = std::function<void(const States&, const Mask& lanes, std::span<uint64_t> counters, Pacer&)>;

class CrudePairs final : public Job {
public:
    CrudePairs(const Problem& problem, std::string identity, size_t counters, Count count, Width width)
        : identity_(std::move(identity)),
          elements_(problem.element_count()),
          chances_(Parts(problem).chances()),
          count_(std::move(count)),
          width_(width),
          parted_(declare_part("parted", counters)) {}

    std::string identity() const override { return identity_; }
    // Some 2^13 words of state, a round number for the least work that a block should have.
    uint64_t block_size() const override {
        return kLanes * std::clamp<uint64_t>((1 << 13) / elements_, 1, 64);
    }

private:
    size_t worker_bytes() const override {
        return 6 * elements_ * sizeof(Mask) + parted_.size * sizeof(uint64_t);
    }

    Worker make_worker() const override {
        return [this, count = count_, states = States(chances_.size()), bernoulli = Bernoulli(chances_)](
                   const Block& block, std::span<uint64_t> tally, Control& control) mutable {
            Pacer pacer(control);
            WideRandom random(block.seed, block.number, width_);
            for (uint64_t done = 0; done < block.samples; done += kLanes) {
                random.draw(bernoulli, states);
                count(states, Mask::first(block.samples - done), parted_.of(tally), pacer);
            }
        };
    }

    std::string identity_;
    size_t elements_;
    std::vector<Chance> chances_;
    Count count_;
    Width width_;
    TallyPart parted_;
};

// By lane, what its state adds to a sum of weights and to the bound on their squares.
struct Amounts {
    explicit Amounts(const rare::WeightedStates& failures) {
        std::array<double, kLanes> by_sample{};
        const auto weight = [&](int lane) { return failures.weights[lane] / failures.scale; };
        const auto in_units = [](double value) { return std::min(value, 0x1p32) / kWeightUnit; };
        for_lanes(failures.lanes, [&](int lane) { by_sample[failures.samples[lane]] += weight(lane); });
        for_lanes(failures.lanes, [&](int lane) {
            sums[lane] = std::llround(in_units(weight(lane)));
            squares[lane] = std::llround(in_units(weight(lane) * by_sample[failures.samples[lane]]) + 0.5);
        });
    }

    std::array<uint64_t, kLanes> sums, squares;
};

// add(states, amounts, sums, squares, pacer) adds one set of weighted states to two sets of so many counters.
// The listed cuts' part of a sample and splitting's are drawn independently, so their variances add.
template <class Add>
std::unique_ptr<rare::WeightedJob> rare_pairs(const Problem& problem, size_t counters, Add add, double budget,
                                              Width width, Control& control, const rare::Ranks& ranks) {
    auto record = [counters, add](std::span<const rare::WeightedStates> parts, std::span<uint64_t> tally,
                                  Pacer& pacer) mutable {
        for (const rare::WeightedStates& failures : parts)
            if (failures.lanes.any())
                add(failures, Amounts(failures), tally.first(counters), tally.last(counters), pacer);
    };
    return rare::with_recorder(problem, rare::Event::failure(problem, width), 2 * counters, record, budget,
                               control, ranks);
}

}  // namespace

std::vector<int8_t> certain_outcomes(const Problem& problem, Width width, Control& control) {
    // Lane 0 is the best state that can occur, and lane 1 the worst.
    const Parts parts(problem);
    States states = best_states(parts.chances());
    for (size_t part = 0; part < states.size(); ++part)
        if (parts.chances()[part].down > 0) clear_lane(states[part], 1);
    Separation separation(problem, width);
    separation.load(states);
    const size_t count = problem.terminals.size();
    std::vector<int8_t> outcomes(count * count);
    Pacer pacer(control);
    for_pairs(problem.terminals, static_cast<int>(count), separation, Mask::first(2), width, pacer,
              [&](size_t pair, const auto& parted) RELIAB_KERNEL {
                  const int lanes = parted.count();
                  outcomes[pair] = lanes == 1 ? -1 : lanes / 2;
              });
    return outcomes;
}

std::unique_ptr<Job> crude_by_searches(const Problem& given, int rows, Width width) {
    if (rows < 1 || rows > std::ssize(given.terminals)) throw std::invalid_argument("a row has no terminal");
    const Problem problem = grouped_by_chance(given);
    auto count = [terminals = problem.terminals, rows, width, separation = Separation(problem, width)](
                     const States& states, const Mask& lanes, std::span<uint64_t> counters,
                     Pacer& pacer) mutable {
        separation.load(states);
        for_pairs(terminals, rows, separation, lanes, width, pacer,
                  [&](size_t pair, const auto& parted) RELIAB_KERNEL {
                      if (parted.any()) counters[pair] += parted.count();
                  });
    };
    return std::make_unique<CrudePairs>(problem, "pairs 1 searches", rows * problem.terminals.size(), count,
                                        width);
}

std::unique_ptr<Job> crude_by_islands(const Problem& given, Width width) {
    require_islands(given);
    const Problem problem = grouped_by_chance(given);
    IslandTable table(problem.terminals.size());
    auto count = [table, test = make_failure_test(problem, width), separation = Separation(problem, width)](
                     const States& states, const Mask& lanes, std::span<uint64_t> counters,
                     Pacer& pacer) mutable {
        const Mask failing = test(states, lanes, pacer);
        if (!failing.any()) return;
        separation.load(states);
        separation.for_stranded(failing, pacer, [&](int, auto stranded) {
            table.load(stranded);
            table.add(counters, 1, pacer);
        });
    };
    return std::make_unique<CrudePairs>(problem, "pairs 1 islands", table.size(), count, width);
}

std::unique_ptr<rare::WeightedJob> rare_by_search(const Problem& given, double budget, Width width,
                                                  Control& control, const rare::Ranks& ranks) {
    const Problem problem = grouped_by_chance(given);
    auto add = [terminals = problem.terminals, separation = Separation(problem, width)](
                   const rare::WeightedStates& failures, const Amounts& amounts, std::span<uint64_t> sums,
                   std::span<uint64_t> squares, Pacer& pacer) mutable {
        separation.load(failures.states);
        const std::span<const Mask> reach = separation.reach_from(0, failures.lanes, pacer);
        for (size_t i = 0; i < terminals.size(); ++i)
            for_lanes(failures.lanes & ~reach[terminals[i]], [&](int lane) {
                sums[i] += amounts.sums[lane];
                squares[i] += amounts.squares[lane];
            });
    };
    return rare_pairs(problem, problem.terminals.size(), add, budget, width, control, ranks);
}

std::unique_ptr<rare::WeightedJob> rare_by_islands(const Problem& given, double budget, Width width,
                                                   Control& control, const rare::Ranks& ranks) {
    require_islands(given);
    const Problem problem = grouped_by_chance(given);
    IslandTable table(problem.terminals.size());
    auto add = [table, separation = Separation(problem, width)](
                   const rare::WeightedStates& failures, const Amounts& amounts, std::span<uint64_t> sums,
                   std::span<uint64_t> squares, Pacer& pacer) mutable {
        separation.load(failures.states);
        separation.for_stranded(failures.lanes, pacer, [&](int lane, auto stranded) {
            table.load(stranded);
            table.add(sums, amounts.sums[lane], pacer);
            table.add(squares, amounts.squares[lane], pacer);
        });
    };
    return rare_pairs(problem, table.size(), add, budget, width, control, ranks);
}

}  // namespace reliab::pairs
