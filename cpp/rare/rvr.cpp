#include "rare/rvr.hpp"

#include <cmath>

#include "rare/balance.hpp"
#include "rare/rvr_tree.hpp"

namespace reliab::rare {
namespace {

constexpr uint64_t kLearningSeed = 0x6c6561726e, kAuditSeed = 0x6175646974;
// Set by hand: enough populations for a total within a factor of two, and states for odds within a third.
constexpr int kPopulations = 8, kStatesToLearnFrom = 256, kLeastRounds = 4;
constexpr double kPriorSpread = 2;  // of the logarithm of a factor, before any state is seen

// The likeliest factor on the odds of these choices, by bisection on the slope of the log-likelihood.
double fitted_factor(std::span<const Descent::Choice> choices) {
    double low = -30, high = 30;
    for (int i = 0; i < 12; ++i) {
        const double middle = (low + high) / 2, factor = std::exp(middle);
        double slope = -middle / (kPriorSpread * kPriorSpread);
        for (const auto& choice : choices) slope += choice.is_down - 1 + 1 / (1 + factor * choice.odds);
        (slope > 0 ? low : high) = middle;
    }
    return std::exp((low + high) / 2);
}

class Rvr final : public RvrJob {
public:
    Rvr(const Problem& problem, double budget, Width width, Control& control)
        : problem_(problem),
          parts_(problem_),
          event_(Event::failure(problem_, width)),
          look_ahead_{std::vector(parts_.chances().size(), 1.0), 1e-300},
          tree_(problem_, parts_, look_ahead_),
          schedule_(event_, 0) {
        Pacer pacer(control);
        const double likeliest = tree_.likeliest_cut(pacer);
        set_scale(likeliest);
        SafeSchedule safe = safe_schedule(event_, likeliest, false, budget / 2, Crew(Ranks{}, control));
        schedule_ = std::move(safe.schedule);
        set_scale(safe.estimate);
        learn(budget / 2, pacer);
    }

    std::string identity() const override { return "rvr 2"; }
    uint64_t block_size() const override {
        return std::clamp<uint64_t>(4096 / (parts_.chances().size() + 1), 1, 128);
    }

    std::vector<AuditedTerm> audit(int count, double budget, Control& control) override {
        Pacer pacer(control);
        std::vector<AuditedTerm> terms;
        const int rounds = descend_failures(
            kAuditSeed, count, budget, pacer,
            [&](double mass, Descent descent) { terms.push_back({mass / scale(), descent.term / scale()}); });
        for (AuditedTerm& term : terms) term.probability /= rounds;
        return terms;
    }

private:
    size_t worker_bytes() const override { return RvrTree::kMostBytes + 256 * parts_.chances().size(); }

    Worker make_worker() const override {
        return [this, tree = RvrTree(problem_, parts_, look_ahead_)](
                   const Block& block, std::span<uint64_t> tally, Control& control) mutable {
            Random random(block.seed, block.number);
            Pacer pacer(control);
            Sums sums;
            for (uint64_t i = 0; i < block.samples; ++i) {
                const double value = std::min(tree.sample(random, pacer) / scale(), 1e100);
                sums.add(value, value);
            }
            add_sums(sums, tally);
        };
    }

    // Each round takes one random state from each of several populations, and calls visit(mass, descent). A
    // round's masses sum to an estimate of the unreliability. Gives the number of rounds.
    template <class Visit>
    int descend_failures(uint64_t seed, int count, double budget, Pacer& pacer, Visit visit) {
        constexpr int kRoundsPerPopulation = 64;  // beyond that, its states are mostly alike
        WideRandom random(seed, 0, event_.width);
        std::vector populations(kPopulations, Population(event_));
        const double stop = tree_.work() + budget;
        int rounds = 0;
        for (double splitting = 0;
             rounds < kLeastRounds || (rounds * kPopulations < count && tree_.work() + splitting < stop);
             ++rounds) {
            for (Population& population : populations) {
                if (rounds % kRoundsPerPopulation == 0) {
                    population.start(kLanes);
                    population.advance(schedule_.stages(), random, pacer);
                    splitting += schedule_.run_work();
                }
                if (!population.failing().any()) continue;
                int lane = random.scalar().below(kLanes);
                while (!has_lane(population.failing(), lane)) lane = random.scalar().below(kLanes);
                visit(population.estimate() / kPopulations, tree_.descend(population.states(), lane, pacer));
            }
        }
        return rounds;
    }

    void learn(double budget, Pacer& pacer) {
        std::vector<std::vector<Descent::Choice>> choices(parts_.chances().size());
        descend_failures(kLearningSeed, kStatesToLearnFrom, budget, pacer, [&](double, Descent descent) {
            for (const auto& choice : descent.choices) choices[choice.part].push_back(choice);
        });
        for (size_t part = 0; part < choices.size(); ++part)
            if (!choices[part].empty()) look_ahead_.odds_factors[part] = fitted_factor(choices[part]);
        tree_.weigh_again();

        // The same states again, on branches that are known by now: no walk of theirs may be cut short.
        double least = 0.05 / (choices.size() + 1);
        descend_failures(kLearningSeed, kStatesToLearnFrom, budget / 4, pacer,
                         [&](double, Descent descent) { least = std::min(least, descent.least_next_term); });
        look_ahead_.negligible = std::max(least, 1e-300);
    }

    Problem problem_;
    Parts parts_;
    Event event_;
    LookAhead look_ahead_;
    RvrTree tree_;
    Schedule schedule_;
};

}  // namespace

std::unique_ptr<RvrJob> recursive_variance_reduction(const Problem& problem, double budget, Width width,
                                                     Control& control) {
    require_one_of<Connected, WithinHops, WithinLength>(problem, "recursive variance reduction");
    return std::make_unique<Rvr>(problem, budget, width, control);
}

}  // namespace reliab::rare
