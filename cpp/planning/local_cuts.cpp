// A minimal cut that parts one terminal from the root does the same for all that stay joined to it. So the
// terminals are put in order, and each lists only the cuts that have no earlier terminal inside: the earlier
// ones are sinks, like the root. Each cut is then found once, and as the sinks grow dense the flows stay
// local, which makes the whole search near-linear.
//
// The best-connected terminal comes first, since it must look furthest. The order is found on the way: each
// terminal waits with the lightest cut known around it, and is put back if a flow finds a lighter one. A cut
// that has an earlier terminal inside is no lighter, so the flow need not look for those.
#include "planning/local_cuts.hpp"

#include <cmath>
#include <queue>

#include "base/random.hpp"
#include "planning/cut_search.hpp"

namespace reliab::planning {
namespace {

using Weight = CutSearch::Weight;

// A lighter cut's probability would underflow.
constexpr auto kHeaviest = static_cast<Weight>(700 * CutSearch::kWeightOfE);

// By terminal: the weight of its links, of itself or of its floor, whichever is least.
std::vector<Weight> first_guesses(const Problem& problem, std::span<const double> floors) {
    std::vector<Weight> star(problem.node_count()), guesses;
    for (int e = 0; e < problem.link_count(); ++e) {
        const auto [u, v] = problem.links[e];
        if (u == v) continue;
        const Weight weight = std::min(kHeaviest, CutSearch::weight_of(problem.link_chances[e].down));
        star[u] += weight;
        star[v] += weight;
    }
    for (size_t i = 0; i < floors.size(); ++i) {
        const int t = problem.terminals[i + 1];
        const double anyway = std::min(1.0, std::max(floors[i], problem.node_chances[t].down));
        guesses.push_back(std::min({star[t], CutSearch::weight_of(anyway), kHeaviest}));
    }
    return guesses;
}

// One terminal's cuts so far.
struct OwnList {
    std::vector<CutSearch::Cut> cuts;
    Weight unlisted;  // no other minimal cut is lighter
    bool is_cut_short = false;
};

// A few terminals take nearly all of the time, so it is the branches of one search that the crew shares.
class Lister {
public:
    Lister(CutSearch& search, const rare::Crew& crew) : search_(search), crew_(crew) {}

    double steps() const { return static_cast<double>(search_.steps() + steps_of_crew_); }

    // Lists ever heavier cuts, so that the list is whole up to some weight when the steps run out.
    void deepen(OwnList& kept, int node, Weight goal, double allowed) {
        // Cuts a third as likely, at the least. A smaller stride would list the same cuts over and over.
        constexpr auto kStride = static_cast<Weight>(1.1 * CutSearch::kWeightOfE);
        const double last_step = steps() + allowed;
        while (kept.unlisted <= goal && !kept.is_cut_short) {
            const Weight most = std::min(goal, kept.unlisted + kStride);
            CutSearch::Listing next = list(node, most, last_step);
            kept.is_cut_short = !next.left.empty() || next.unlisted <= most;
            if (!kept.is_cut_short) kept.unlisted = next.unlisted;
            if (!kept.is_cut_short || kept.cuts.empty()) kept.cuts = std::move(next.cuts);
        }
    }

private:
    CutSearch::Listing list(int node, Weight most, double last_step) {
        // Some 10 ms, and far more than it takes to copy the search. Set by hand, as is the size of a batch.
        const double share = std::max(2e6, 50.0 * static_cast<double>(search_.arc_count()));
        constexpr int kMostBranches = 64;
        const auto share_left = [&] {
            return static_cast<size_t>(std::clamp(last_step - steps(), 0.0, share));
        };
        CutSearch::Listing all = search_.list(node, most, {}, share_left());
        while (!all.left.empty() && steps() < last_step) {
            const size_t allowed = share_left();
            const int count =
                rare::batch_size(last_step - steps(), share, std::min<int>(kMostBranches, all.left.size()));
            const std::vector<CutSearch::Branch> batch(all.left.end() - count, all.left.end());
            all.left.resize(all.left.size() - count);
            const auto search = [&](int i, int, Pacer&) {
                return CutSearch(search_).list(node, most, batch[i], allowed);
            };
            for (CutSearch::Listing& part : crew_.run(count, search)) {
                std::ranges::move(part.cuts, std::back_inserter(all.cuts));
                std::ranges::move(part.left, std::back_inserter(all.left));
                all.unlisted = std::min(all.unlisted, part.unlisted);
                steps_of_crew_ += part.steps;
            }
        }
        return all;
    }

    CutSearch& search_;
    const rare::Crew& crew_;
    size_t steps_of_crew_ = 0;
};

Weight goal_for(Weight weight, const std::function<double(double)>& goal) {
    const double wanted = goal(static_cast<double>(weight) / CutSearch::kWeightOfE) * CutSearch::kWeightOfE;
    return static_cast<Weight>(std::clamp<double>(wanted, weight, kHeaviest));
}

}  // namespace

LocalCuts list_local_cuts(const Problem& problem, std::span<const double> floors, const CutGoals& goals,
                          double budget, const rare::Crew& crew) {
    Control& control = crew.control();
    // Nanoseconds, and the most bytes of the list, for each arc that a search looks at. Rough, not fitted.
    constexpr double kStepWork = 6, kStepBytes = 2;
    const double steps =
        std::min(budget / kStepWork, static_cast<double>(control.memory_limit()) / kStepBytes);
    const int count = static_cast<int>(floors.size());
    std::vector<int> terminal_at(problem.node_count(), -1);
    for (int i = 0; i < count; ++i) terminal_at[problem.terminals[i + 1]] = i;

    // Equals come in a scattered order, so that the sinks are soon near everywhere.
    std::vector<Weight> known = first_guesses(problem, floors);
    std::priority_queue<std::tuple<Weight, uint64_t, int>> waiting;
    const auto wait = [&](int i) { waiting.emplace(known[i], seed_word(0, i, 0), i); };
    for (int i = 0; i < count; ++i) wait(i);

    CutSearch search(problem, control);
    Lister lister(search, crew);
    LocalCuts found{{}, std::vector<double>(count)};
    Weight unlisted = CutSearch::kUncuttable;
    for (int done = 0; done < count;) {
        const auto [weight, scatter, i] = waiting.top();
        waiting.pop();
        if (weight != known[i]) continue;
        const int node = problem.terminals[i + 1];
        const Weight most = goal_for(weight, goals.wanted);
        const auto [lightest, inside] = search.lightest(node, most);
        if (lightest < weight) {
            for (int v : inside) {
                const int other = terminal_at[v];
                if (other < 0 || known[other] <= lightest) continue;
                known[other] = lightest;
                wait(other);
            }
            continue;
        }

        // What one terminal leaves out counts against all later ones, so it may take much for what it needs.
        // The shares are set by hand.
        const double steps_left = std::max(0.0, steps - lister.steps());
        OwnList listing{{}, lightest};
        lister.deepen(listing, node, std::max(weight, std::min(goal_for(weight, goals.needed), unlisted - 1)),
                      steps_left / 2);
        lister.deepen(listing, node, std::min(most, unlisted - 1), steps_left / 32 / (count - done));
        for (CutSearch::Cut& cut : listing.cuts) {
            for (int& v : cut.inside) v = terminal_at[v];
            std::erase(cut.inside, -1);
            found.cuts.push_back({std::move(cut.elements), std::move(cut.inside)});
        }
        if (problem.node_chances[node].down > 0) found.cuts.push_back({{problem.link_count() + node}, {i}});
        // A cut that an earlier terminal left out may have this one inside.
        unlisted = std::min(unlisted, listing.unlisted);
        found.unlisted[i] = CutSearch::probability_of(unlisted);
        search.make_sink(node);
        ++done;
    }
    return found;
}

}  // namespace reliab::planning
