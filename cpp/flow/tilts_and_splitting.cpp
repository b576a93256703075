// The failing states in two parts, both unbiased. Those that the mixture of tilts (tilts.hpp) draws often
// enough are sampled from it, with bounded weights. All others are sampled by splitting
// (rare/population.hpp), which needs no cut, and so answers for whatever the mixture lacks. Splitting costs
// far more, so a sample is one lane of it and the mean of several tilted states.
//
// The cuts come from the likeliest outages, and from the states that pilot runs of splitting find uncovered.
// As in rare/cuts_and_splitting.cpp, the tally keeps both estimates of the covered part, to check each other.
#include "flow/tilts_and_splitting.hpp"

#include <numeric>

#include "flow/box_cursor.hpp"
#include "flow/outages.hpp"
#include "flow/tilts.hpp"
#include "rare/balance.hpp"
#include "sliced/sliced_flow.hpp"

namespace reliab::flow {
namespace {

constexpr uint64_t kCutSeed = 0x63757473;
// All set by hand, and tried by bench/flow_coverage.py.
constexpr int kTiltedPerSample = 32;
constexpr int kOutagesSought = 64, kMostPilots = 12, kCutsAtOnce = 12, kMostLooks = 6, kFewUncovered = 4;
constexpr int kQuietPilots = 2;  // in a row with few uncovered states, which end the search
// Ancestors die out stage by stage, so on a long plain way the reach is taken here, as for listed cuts.
constexpr size_t kStagesWithAncestors = 48;

class TiltsAndSplitting final : public rare::WeightedJob {
public:
    TiltsAndSplitting(Problem problem, double budget, Width width, const rare::Crew& crew)
        : problem_(std::make_shared<const Problem>(std::move(problem))),
          parts_(*problem_),
          demand_(static_cast<double>(total_demand(*problem_))),
          event_(rare::Event::failure(*problem_, width)),
          bernoulli_(event_.chances),
          schedule_(event_, 0),
          tilts_(*problem_) {
        Control& control = crew.control();
        Pacer pacer(control);
        for (Outage& outage : likeliest_outages(*problem_, kOutagesSought, budget / 32, control).likeliest)
            tilts_.add_cut(std::move(outage.starved_nodes), pacer);
        tilts_.settle();
        rare::SafeSchedule safe = rare::safe_schedule(event_, tilts_.likeliest(), false, budget, crew);
        schedule_ = std::move(safe.schedule);
        add_cuts_met(budget / 2, crew, pacer);
        is_deep_ = safe.is_plain && !tilts_.empty() && schedule_.stages().size() > kStagesWithAncestors;
        set_scale(std::max(tilts_.likeliest(), safe.estimate));
    }

    std::string identity() const override { return "tilts 1"; }
    uint64_t block_size() const override { return kLanes; }
    double work_per_sample() const override {
        return (schedule_.run_work() + kTiltedPerSample * event_.test_work) / kLanes;
    }

    static size_t bytes_for(const Problem& problem) {
        return 8 * problem.element_count() * sizeof(Mask) + 2 * SlicedFlow::bytes_for(problem);
    }

private:
    using Values = std::array<double, kLanes>;

    // One thread's memory, and the sums of its present block, by sample and in units of scale().
    struct Work {
        rare::Population population;
        SlicedFlow flow;
        States states, folded;
        TiltMixture::Scratch scratch;
        Values values, lost, reach;
    };

    // The states in which a run of splitting ended.
    struct Pilot {
        States states;
        Mask failing;

        auto fields() { return std::tie(states, failing); }
    };

    void add_cuts_met(double budget, const rare::Crew& crew, Pacer& pacer) {
        Random random(kCutSeed, kMostPilots);
        BoxCursor cursor(*problem_, pacer);
        for (int done = 0, quiet = 0; done < kMostPilots && quiet < kQuietPilots && budget > 0;) {
            const int count =
                rare::batch_size(budget, schedule_.run_work(), std::min(kQuietPilots, kMostPilots - done));
            const auto run_pilot = [&](int i, int, Pacer& own_pacer) {
                WideRandom own_random(kCutSeed, done + i, event_.width);
                rare::Population population(event_);
                population.start(kLanes);
                population.advance(schedule_.stages(), own_random, own_pacer);
                return Pilot{population.states(), population.failing()};
            };
            for (const Pilot& pilot : crew.run(count, run_pilot))
                quiet = add_cuts_of(pilot, cursor, random, pacer) <= kFewUncovered ? quiet + 1 : 0;
            budget -= count * schedule_.run_work();
            done += count;
        }
    }

    // Gives the number of the pilot's states that were uncovered at first.
    int add_cuts_of(const Pilot& pilot, BoxCursor& cursor, Random& random, Pacer& pacer) {
        TiltMixture::Scratch scratch;
        const auto uncovered = [&] {
            return pilot.failing & ~tilts_.covered(pilot.states, pilot.failing, scratch, pacer);
        };
        Mask untried = uncovered();
        const int at_first = untried.count();
        for (int looks = 0; looks < kMostLooks && untried.any(); ++looks) {
            const int count = untried.count();
            for_lanes(Mask(untried), [&](int lane) {
                if (random.below(count) >= kCutsAtOnce) return;
                tilts_.add_cut(starved_in(pilot.states, lane, cursor, pacer), pacer);
                clear_lane(untried, lane);
            });
            tilts_.settle();
            untried &= uncovered();
        }
        return at_first;
    }

    static std::vector<int> starved_in(const States& states, int lane, BoxCursor& cursor, Pacer& pacer) {
        const MaxFlow::Mark root = cursor.flow().mark();
        for (int part = 0; part < std::ssize(states); ++part)
            if (!has_lane(states[part], lane)) cursor.enter(part, pacer);
        std::vector<int> nodes = cursor.flow().starved_nodes();
        cursor.leave(root);
        return nodes;
    }

    size_t worker_bytes() const override { return bytes_for(*problem_); }

    Worker make_worker() const override {
        Work work{rare::Population(event_),
                  SlicedFlow(problem_, MaxFlow::Need::kShortfall),
                  States(event_.chances.size()),
                  {},
                  {},
                  {},
                  {},
                  {}};
        return [this, work](const Block& block, std::span<uint64_t> tally, Control& control) mutable {
            const int size = static_cast<int>(block.samples);
            WideRandom random(block.seed, block.number, event_.width);
            Pacer pacer(control);
            work.values = work.lost = work.reach = {};
            for (int i = 0; i < kTiltedPerSample && !tilts_.empty(); ++i)
                add_tilted(work, size, random, pacer);
            add_exactly(covered_.of(tally), std::accumulate(work.values.begin(), work.values.end(), 0.0));
            add_split(work, size, random, tally, pacer);

            Sums sums;
            rare::BlameSums lost;
            for (int sample = 0; sample < size; ++sample) {
                sums.add(work.values[sample], work.reach[sample]);
                lost.add(0, sample, work.lost[sample]);
            }
            add_sums(sums, tally);
            lost.move_to(lost_.of(tally));
        };
    }

    // Calls visit(lane, share lost) for those of the lanes that are short.
    template <class Visit>
    void for_short_lanes(Work& work, const States& states, const Mask& lanes, Pacer& pacer,
                         Visit visit) const {
        work.folded = states;
        parts_.fold(work.folded.data());
        for_lanes(work.flow.short_lanes(work.folded.data(), lanes, pacer),
                  [&](int lane) { visit(lane, static_cast<double>(work.flow.shortfall(lane)) / demand_); });
    }

    void add_tilted(Work& work, int size, WideRandom& random, Pacer& pacer) const {
        random.draw(bernoulli_, work.states);
        tilts_.impose(work.states, Mask::first(size), random.scalar(), pacer);
        const Mask covered = tilts_.covered(work.states, Mask::first(size), work.scratch, pacer);
        for_short_lanes(work, work.states, covered, pacer, [&](int lane, double share) {
            const double value = work.scratch.weights[lane] * (tilts_.total() / scale()) / kTiltedPerSample;
            work.values[lane] += value;
            work.lost[lane] += value * share;
        });
    }

    void add_split(Work& work, int size, WideRandom& random, std::span<uint64_t> tally, Pacer& pacer) const {
        rare::Population& population = work.population;
        const auto add_reach = [&](const Mask& lanes, double weight) {
            for_lanes(lanes, [&](int lane) { work.reach[population.ancestor(lane)] += weight; });
        };
        population.start(size);
        if (is_deep_) {
            population.advance(schedule_.stages().first(kStagesWithAncestors), random, pacer);
            add_reach(population.failing(), 1);
        }
        population.advance(schedule_.stages(), random, pacer);
        const double weight = population.weight() / scale();
        const Mask covered = tilts_.covered(population.states(), population.failing(), work.scratch, pacer);
        const Mask uncovered = population.failing() & ~covered;
        for_short_lanes(work, population.states(), uncovered, pacer, [&](int lane, double share) {
            work.values[population.ancestor(lane)] += weight;
            work.lost[population.ancestor(lane)] += weight * share;
        });
        add_reach(is_deep_ ? uncovered : population.failing(), weight);
        add_exactly(covered_by_splitting_.of(tally), weight * covered.count());
        add_exactly(uncovered_.of(tally), weight * uncovered.count());
    }

    TallyPart covered_ = declare_part("listed", kExactSumSize);
    TallyPart covered_by_splitting_ = declare_part("listed_by_splitting", kExactSumSize);
    TallyPart uncovered_ = declare_part("unlisted", kExactSumSize);
    TallyPart lost_ = declare_part("blame", rare::BlameSums::kPerCount);
    std::shared_ptr<const Problem> problem_;
    Parts parts_;
    double demand_;
    rare::Event event_;
    Bernoulli bernoulli_;
    rare::Schedule schedule_;
    TiltMixture tilts_;
    bool is_deep_ = false;
};

}  // namespace

std::unique_ptr<rare::WeightedJob> tilts_and_splitting(const Problem& problem, double budget, Width width,
                                                       Control& control, const rare::Ranks& ranks) {
    require_one_of<EnoughFlow>(problem, "the tilted shortfall");
    if (TiltsAndSplitting::bytes_for(problem) > control.memory_limit())
        throw LimitReached("one population of states needs more than memory_limit; raise it");
    return std::make_unique<TiltsAndSplitting>(grouped_by_chance(problem), budget, width,
                                               rare::Crew(ranks, control));
}

}  // namespace reliab::flow
