// The unreliability in two parts. That one of the listed cuts fails is sampled as by Karp and Luby, with
// almost no variance; that the network fails in any other way is sampled by splitting. A sample is one lane
// of each.
//
// Splitting also meets the listed cuts, whose probability is known. The tally keeps both figures for them, so
// that a run which has lost its way can be told.
//
// Both parts need a monotone criterion, and residual connectedness is none. There they sample a monotone
// event that holds all its failures, and only the states that truly fail are counted.
#include <numeric>

#include "rare/balance.hpp"
#include "rare/discovery.hpp"
#include "rare/weighted_job.hpp"
#include "residual/survivors.hpp"

namespace reliab::rare {
namespace {

// Ancestors die out stage by stage. But on the plain way the likeliest cut, which is listed, only gains on
// the others. So the unlisted share at this stage limits that at all later ones, and the reach is taken here.
constexpr size_t kStagesOfEvidence = 48;

class CutsAndSplitting final : public WeightedJob {
public:
    CutsAndSplitting(const Problem& problem, Event event, size_t counters, Recorder record, double budget,
                     const Crew& crew)
        : blame_(declare_part("blame", counters)),
          record_(std::move(record)),
          event_(std::move(event)),
          bernoulli_(event_.chances),
          schedule_(event_, 0),
          cuts_({}, {}) {
        Discovery discovery(problem, event_, crew);
        SafeSchedule safe =
            safe_schedule(event_, discovery.list().total(), discovery.has_all_light_cuts(), budget, crew);
        schedule_ = std::move(safe.schedule);
        discovery.add_cuts_met_on(schedule_);
        cuts_ = discovery.list();
        needs_check_ = !discovery.has_all_light_cuts();
        is_deep_ = safe.is_plain && schedule_.stages().size() > kStagesOfEvidence;
        set_scale(std::max(cuts_.total(), safe.estimate));
    }

    std::string identity() const override { return "rare 2"; }
    uint64_t block_size() const override { return kLanes; }
    double work_per_sample() const override { return schedule_.run_work() / kLanes; }
    bool estimates_success() const override { return event_.is_success; }

    static size_t bytes_for(size_t part_count) { return 8 * part_count * sizeof(Mask); }

private:
    using Values = std::array<double, kLanes>;

    size_t worker_bytes() const override { return bytes_for(event_.chances.size()); }

    Worker make_worker() const override {
        return [this, population = Population(event_), states = States(event_.chances.size()),
                true_test = event_.true_test,
                record = record_](const Block& block, std::span<uint64_t> tally, Control& control) mutable {
            const int size = static_cast<int>(block.samples);
            WideRandom random(block.seed, block.number, event_.width);
            Pacer pacer(control);
            random.draw(bernoulli_, states);
            const Values of_listed = cuts_.sample(states, size, random.scalar());
            Values values = of_listed, reach{};

            const auto credit = [&](Values& sums, const Mask& lanes, double weight) {
                for_lanes(lanes, [&](int lane) { sums[population.ancestor(lane)] += weight; });
            };
            const auto harmless = [&](const States& tested, const Mask& lanes) {
                return true_test ? lanes & ~true_test(tested, lanes, pacer) : Mask::none();
            };
            for_lanes(harmless(states, Mask::first(size)), [&](int lane) { values[lane] = 0; });
            population.start(size);
            if (is_deep_) {
                population.advance(schedule_.stages().first(kStagesOfEvidence), random, pacer);
                credit(reach, population.failing(), cuts_.total());
            }
            population.advance(schedule_.stages(), random, pacer);
            const Mask unlisted = cuts_.uncovered(population.states(), population.failing());
            credit(values, unlisted & ~harmless(population.states(), unlisted), population.weight());
            credit(reach, is_deep_ ? unlisted : population.failing(), population.weight());

            Sums sums;
            for (int lane = 0; lane < size; ++lane) sums.add(values[lane] / scale(), reach[lane] / scale());
            add_sums(sums, tally);
            add_check(of_listed, population, unlisted, tally);
            if (record)
                add_blame(record, states, of_listed, size, population, unlisted, tally, random.scalar(),
                          pacer);
        };
    }

    void add_check(const Values& of_listed, const Population& population, const Mask& unlisted,
                   std::span<uint64_t> tally) const {
        const double weight = population.weight() / scale();
        if (needs_check_)
            add_exactly(listed_.of(tally),
                        std::accumulate(of_listed.begin(), of_listed.end(), 0.0) / scale());
        add_exactly(listed_by_splitting_.of(tally), weight * (population.failing() & ~unlisted).count());
        add_exactly(unlisted_.of(tally), weight * unlisted.count());
    }

    void add_blame(Recorder& record, const States& states, const Values& of_listed, int size,
                   const Population& population, const Mask& unlisted, std::span<uint64_t> tally,
                   Random& random, Pacer& pacer) const {
        WeightedStates listed{states, Mask::first(cuts_.total() > 0 ? size : 0), of_listed, {}, scale(),
                              random};
        std::iota(listed.samples.begin(), listed.samples.end(), 0);
        WeightedStates split{population.states(), unlisted, {}, {}, scale(), random};
        split.weights.fill(population.weight());
        for_lanes(unlisted, [&](int lane) { split.samples[lane] = population.ancestor(lane); });
        record(std::array{listed, split}, blame_.of(tally), pacer);
    }

    // What splitting must find of the listed cuts, which is nothing if they have no unlisted neighbours; what
    // it did find of them; and all else that it found.
    TallyPart listed_ = declare_part("listed", kExactSumSize);
    TallyPart listed_by_splitting_ = declare_part("listed_by_splitting", kExactSumSize);
    TallyPart unlisted_ = declare_part("unlisted", kExactSumSize);
    TallyPart blame_;
    Recorder record_;
    Event event_;
    Bernoulli bernoulli_;
    Schedule schedule_;
    CutList cuts_;
    bool needs_check_ = true, is_deep_ = false;
};

}  // namespace

std::unique_ptr<WeightedJob> with_recorder(const Problem& problem, Event event, size_t counters,
                                           Recorder record, double budget, Control& control,
                                           const Ranks& ranks) {
    require_one_of<Connected, WithinHops, WithinLength, Residual, EnoughFlow>(problem, "rare-event sampling");
    if (CutsAndSplitting::bytes_for(event.chances.size()) > control.memory_limit())
        throw LimitReached("one population of states needs more than memory_limit; raise it");
    return std::make_unique<CutsAndSplitting>(problem, std::move(event), counters, std::move(record), budget,
                                              Crew(ranks, control));
}

std::unique_ptr<WeightedJob> with_random_blame(const Problem& problem, Event event, int counts,
                                               RandomAttribution attribute, double budget, Control& control,
                                               const Ranks& ranks) {
    return with_recorder(problem, std::move(event), BlameSums::kPerCount * counts,
                         blame_recorder(std::move(attribute)), budget, control, ranks);
}

std::unique_ptr<WeightedJob> with_blame(const Problem& problem, Event event, int counts,
                                        Attribution attribute, double budget, Control& control,
                                        const Ranks& ranks) {
    const auto without_random = [attribute](const States& states, const Mask& failing, Random&, Pacer& pacer,
                                            std::vector<Blame>& blames) {
        attribute(states, failing, pacer, blames);
    };
    return with_random_blame(problem, std::move(event), counts, without_random, budget, control, ranks);
}

std::unique_ptr<WeightedJob> cuts_and_splitting(const Problem& given, double budget, Width width,
                                                Control& control, const Ranks& ranks) {
    const Problem problem =
        given.asks<Residual>() ? residual::possible_survivors(given) : grouped_by_chance(given);
    return with_recorder(problem, Event::rarer_outcome(problem, width, control), 0, nullptr, budget, control,
                         ranks);
}

}  // namespace reliab::rare
