#include "rare/discovery.hpp"

#include <map>
#include <numeric>

#include "cuts/finder.hpp"
#include "rare/shrink.hpp"
#include "residual/survivors.hpp"

namespace reliab::rare {

using namespace cuts;

namespace {

constexpr uint64_t kDiscoverySeed = 0x63757473;
// Set by hand, so that each side takes a few tenths of a second at most.
constexpr double kFinderSteps = 5e6;
constexpr int kFinderCalls = 300;
constexpr double kSlicedWork = 2e8;  // in about nanoseconds, for each search that a test makes
constexpr int kMostRounds = 24, kQuietRounds = 2;
// A search does not learn from the others of its batch, so larger batches would repeat more work.
constexpr int kMostCallsAtOnce = 16, kMostRoundsAtOnce = 8;

struct LightCuts {
    std::vector<std::vector<int>> cuts;
    bool complete = false;
};

Weight weight_of(const std::vector<int>& cut, const std::vector<Weight>& weights) {
    Weight sum = 0;
    for (int part : cut) sum += weights[part];
    return sum;
}

// The lightest cuts, then those that are lightest once a part of an earlier one is made perfect.
LightCuts lightest_cuts(const Problem& problem, const Parts& parts, int most_calls, const Crew& crew) {
    constexpr auto kWide = Weight(14 * kWeightOfE), kNear = Weight(6 * kWeightOfE);
    std::vector<std::unique_ptr<CutFinder>> finders(crew.control().threads());
    const std::vector<Weight> weights = weights_of(parts.chances());
    const auto find_sparing = [&](const std::vector<int>& perfect, int thread, Pacer& pacer) {
        std::unique_ptr<CutFinder>& finder = finders[thread];
        if (!finder) finder = CutFinder::make(problem, parts);
        std::vector<Weight> changed = weights;
        for (int part : perfect) changed[part] = kPerfect;
        const size_t work_before = finder->work();
        Finding finding;
        for (Cut& cut : finder->find(changed, perfect.empty() ? kWide : 0, pacer))
            finding.cuts.push_back(std::move(cut.parts));
        finding.is_complete = finder->unsettled().empty() && !finder->skipped_pairs();
        finding.work = finder->work() - work_before;
        return finding;
    };

    std::set<std::vector<int>> found;
    std::multimap<Weight, std::vector<int>> waiting{{0, {}}};  // the parts to make perfect, by a lower bound
    Weight lightest = kPerfect / 2;
    bool is_exact = true;
    double work = 0;
    for (int calls = 0; calls < most_calls && work < kFinderSteps && !waiting.empty();) {
        const int size = batch_size(kFinderSteps - work, work / std::max(calls, 1),
                                    std::min(kMostCallsAtOnce, most_calls - calls));
        std::vector<std::vector<int>> batch;
        while (std::ssize(batch) < size && !waiting.empty())
            batch.push_back(std::move(waiting.extract(waiting.begin()).mapped()));
        const std::vector<Finding> findings = crew.run(batch.size(), [&](int i, int thread, Pacer& pacer) {
            return find_sparing(batch[i], thread, pacer);
        });
        for (size_t i = 0; i < batch.size(); ++i) {
            const Finding& finding = findings[i];
            ++calls;
            work += finding.work;
            is_exact &= finding.is_complete;
            if (finding.cuts.empty()) continue;
            found.insert(finding.cuts.begin(), finding.cuts.end());
            const Weight weight = weight_of(finding.cuts[0], weights);
            lightest = std::min(lightest, weight);
            if (weight > lightest + kNear) continue;
            for (int part : finding.cuts[0]) waiting.emplace(weight, batch[i])->second.push_back(part);
        }
    }
    return {{found.begin(), found.end()}, waiting.empty() && is_exact};
}

// Sets of nodes that leave some node out of a root's reach. Roots are tried until they weigh more than the
// lightest such set, which therefore spares one of them.
std::vector<std::vector<int>> lightest_separators(const Problem& problem, const Crew& crew) {
    const std::vector<Weight> weights = weights_of(problem.node_chances);
    const Graph graph(problem);
    std::vector<int> roots(problem.node_count());
    std::iota(roots.begin(), roots.end(), 0);
    std::vector<std::vector<int>> found{roots};
    for (int v : roots) {
        std::vector<int>& around = found.emplace_back(1, v);
        for (const Arc arc : graph.arcs(v)) around.push_back(arc.to);
    }
    std::ranges::stable_sort(roots, std::greater<>(), [&](int v) { return weights[v]; });
    Weight spared = 0, lightest = kPerfect / 2;
    for (int root : roots) {
        const Problem rooted = residual::reach_from(problem, root);
        for (auto& cut : lightest_cuts(rooted, Parts(rooted), spared ? 1 : kFinderCalls, crew).cuts) {
            lightest = std::min(lightest, weight_of(cut, weights));
            found.push_back(std::move(cut));
        }
        if ((spared += weights[root]) >= lightest) break;
    }
    // A node that never fails is in no cut, and without it these sets may be none.
    for (auto& cut : found) std::erase_if(cut, [&](int v) { return weights[v] == kPerfect; });
    return found;
}

}  // namespace

Discovery::Discovery(const Problem& problem, const Event& event, const Crew& crew)
    : event_(event), crew_(crew), order_(event.chances.size()), budget_(kSlicedWork * event.searches) {
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, {}, [&](int part) { return event.chances[part].down; });
    // The finders know only failure, and nothing of capacities.
    if (event.is_success || problem.asks<EnoughFlow>()) return;

    LightCuts light = problem.asks<Residual>() ? LightCuts{lightest_separators(problem, crew)}
                                               : lightest_cuts(problem, Parts(problem), kFinderCalls, crew);
    const auto log_probability = [&](const std::vector<int>& cut) {
        return std::accumulate(cut.begin(), cut.end(), 0.0,
                               [&](double sum, int part) { return sum + log_down(event.chances[part]); });
    };
    std::ranges::stable_sort(light.cuts, std::greater<>(), log_probability);
    for (size_t i = 0; i < light.cuts.size() && work_ < budget_; i += kLanes)
        add_candidates(std::span(light.cuts).subspan(i, std::min<size_t>(kLanes, light.cuts.size() - i)));
    has_all_light_cuts_ = light.complete;
}

void Discovery::add_cuts_met_on(const Schedule& schedule) {
    double work_of_one = schedule.run_work();
    for (int rounds = 0, quiet = 0; rounds < kMostRounds && quiet < kQuietRounds && work_ < budget_;) {
        const int most = std::clamp(rounds, kQuietRounds, kMostRoundsAtOnce);
        const int size = batch_size(budget_ - work_, work_of_one, std::min(most, kMostRounds - rounds));
        const CutList known = list();
        const double budget = shrinking_budget() / size;
        const auto search = [&](int i, int, Pacer& pacer) {
            return cuts_met_on(schedule, rounds + i, known, budget, pacer);
        };
        const double work_before = work_;
        for (Finding& finding : crew_.run(size, search)) {
            quiet = finding.is_complete ? quiet + 1 : 0;
            add(std::move(finding));
        }
        rounds += size;
        work_of_one = (work_ - work_before) / size;
    }
}

Finding Discovery::cuts_met_on(const Schedule& schedule, int round, const CutList& known, double budget,
                               Pacer& pacer) const {
    WideRandom random(kDiscoverySeed, round, event_.width);
    FailureTest test = event_.test;
    Population population(event_);
    population.start(kLanes);
    Finding finding;
    const std::span<const Stage> stages = schedule.stages();
    // Early stages hold more kinds of cut, and late ones the likeliest.
    for (const size_t depth : std::set{1 + stages.size() / 3, stages.size()}) {
        population.advance(stages.first(depth), random, pacer);
        const Mask unknown = known.uncovered(population.states(), population.failing());
        finding.is_complete = !unknown.any();
        shrink(event_, test, population.states(), unknown, order_, budget - finding.work, pacer)
            .add_to(finding);
    }
    finding.work += schedule.run_work();
    return finding;
}

void Discovery::add_candidates(std::span<const std::vector<int>> candidates) {
    States states = best_states(event_.chances);
    for (int lane = 0; const std::vector<int>& cut : candidates) {
        for (int part : cut) clear_lane(states[part], lane);
        ++lane;
    }
    FailureTest test = event_.test;
    Pacer pacer(crew_.control());
    const Mask failing = test(states, Mask::first(candidates.size()), pacer);
    Finding finding;
    shrink(event_, test, std::move(states), failing, order_, shrinking_budget(), pacer).add_to(finding);
    add(std::move(finding));
}

double Discovery::shrinking_budget() const {
    // Even on a huge network, the lightest cuts must get the few tests that confirm them.
    return std::max(2 * budget_ - work_, cuts_.empty() ? 100 * event_.test_work : 0);
}

void Discovery::add(Finding finding) {
    work_ += finding.work;
    for (std::vector<int>& cut : finding.cuts) cuts_.insert(std::move(cut));
}

}  // namespace reliab::rare
