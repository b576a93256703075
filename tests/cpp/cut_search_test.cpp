// The listing of one node's cuts against brute force, whole and in branches.
#include "planning/cut_search.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "base/scalar_check.hpp"
#include "check.hpp"

namespace reliab::tests {
namespace {

using planning::CutSearch;

// Each as the bits of its links.
std::set<unsigned> minimal_cuts(const Problem& problem, int most_links) {
    const auto parts = [&](unsigned down) {
        State state;
        for (int e = 0; e < problem.link_count(); ++e) state.links.push_back(!(down >> e & 1));
        state.nodes.assign(problem.node_count(), true);
        return !works_by_dijkstra(problem, state);
    };
    std::set<unsigned> cuts;
    for (unsigned down = 0; down < 1u << problem.link_count(); ++down) {
        const auto is_within = [&](unsigned cut) { return (cut & down) == cut; };
        if (std::popcount(down) <= most_links && std::ranges::none_of(cuts, is_within) && parts(down))
            cuts.insert(down);
    }
    return cuts;
}

const Test cut_branches("a listing's branches hold every light minimal cut once", [] {
    constexpr int kNodes = 8, kLinks = 15, kMostLinks = 6;
    std::mt19937_64 random(3);
    size_t branches = 0;
    for (int trial = 0; trial < 12; ++trial) {
        Problem problem{
            {}, std::vector(kLinks, Chance{0.9, 0.1}), std::vector<Chance>(kNodes), {0, kNodes - 1}};
        for (int e = 0; e < kLinks; ++e)
            problem.links.push_back(
                {e % kNodes, static_cast<int>(e < kNodes ? e + 1 : random() % 999) % kNodes});
        Control control;
        CutSearch search(problem, control);
        const auto listed = [&](size_t steps) {
            std::multiset<unsigned> cuts;
            for (std::vector<CutSearch::Branch> left(1); !left.empty(); ++branches) {
                const auto part =
                    search.list(kNodes - 1, kMostLinks * CutSearch::weight_of(0.1), left.back(), steps);
                left.pop_back();
                left.insert(left.end(), part.left.begin(), part.left.end());
                for (const CutSearch::Cut& cut : part.cuts) {
                    unsigned bits = 0;
                    for (int e : cut.elements) bits |= 1u << e;
                    cuts.insert(bits);
                }
            }
            return cuts;
        };
        const std::multiset<unsigned> whole = listed(1'000'000);
        for (unsigned cut : minimal_cuts(problem, kMostLinks)) CHECK(whole.count(cut) == 1);
        for (size_t steps : {0, 300}) CHECK(listed(steps) == whole);
    }
    CHECK(branches > 200);
});

}  // namespace
}  // namespace reliab::tests
