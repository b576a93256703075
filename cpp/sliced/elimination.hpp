// The star-mesh transform on bit-sliced states: a node is removed, and two of its neighbours are joined in
// the lanes where both their links to it are up. That keeps who reaches whom in every state.
//
// Which nodes go depends only on the graph, so the steps are planned once, as a list of integers that name
// links' words. Running the list takes no iteration, so it does the chains and sparse fringes that make up
// most of a real network in a single pass.
#pragma once

#include <vector>

#include "base/problem.hpp"
#include "sliced/word.hpp"

namespace reliab {

class Elimination {
public:
    // Removes nodes for as long as one adds no more links than it takes away. The ends of
    // one-way links stay, and so does the root that they lead from. A problem with no two-way link is left as
    // it is.
    explicit Elimination(const Problem& problem);

    // What is left. Link i of it is held in links[slots[i]], once `apply` has run.
    struct Rest {
        std::vector<Link> links;
        std::vector<int> slots;
        std::vector<int> terminals;
        std::vector<char> two_way{};  // as in a Problem
    };
    Rest take_rest() { return std::move(rest_); }

    size_t steps() const { return instructions_.size(); }

    // Clears the lanes of `alive` in which a removed terminal was cut off.
    template <class W>
    RELIAB_INLINE void apply(W* links, W& alive) const {
        for (const auto& [kept, parallel] : merges_) links[kept] |= links[parallel];
        const W excused = all_terminal_ ? W::none() : W::all();
        for (const int *step = instructions_.data(), *end = step + instructions_.size(); step != end;) {
            switch (*step++) {
                case 0:
                    alive &= excused;
                    break;
                case 1:
                    step = remove_star<1>(step, links, excused, alive);
                    break;
                case 2:
                    step = remove_star<2>(step, links, excused, alive);
                    break;
                case 3:
                    step = remove_star<3>(step, links, excused, alive);
                    break;
                case 4:
                    step = remove_star<4>(step, links, excused, alive);
                    break;
                default:
                    step = remove_star<kMaxDegree>(step, links, excused, alive);
            }
        }
    }

    // A larger star seldom goes without adding links, and each degree is compiled apart. A rough choice.
    static constexpr int kMaxDegree = 5;

private:
    template <int Degree, class W>
    RELIAB_INLINE static const int* remove_star(const int* step, W* links, const W& excused, W& alive) {
        W star[Degree], attached = excused;
#pragma GCC unroll 8
        for (int i = 0; i < Degree; ++i) attached |= star[i] = links[*step++];
        alive &= attached;
#pragma GCC unroll 8
        for (int i = 1; i < Degree; ++i) {
#pragma GCC unroll 8
            for (int j = 0; j < i; ++j) {
                const int slot = *step++;
                if (slot >= 0)
                    links[slot] |= star[i] & star[j];
                else
                    links[~slot] = star[i] & star[j];
            }
        }
        return step;
    }

    bool all_terminal_;
    std::vector<std::pair<int, int>> merges_;
    // For each node removed: its degree, its links' slots, then a slot for each pair of those. The slot is
    // complemented if the pair's link is new, and takes the place of one of the star's.
    std::vector<int> instructions_;
    Rest rest_;
};

}  // namespace reliab
