// For every terminal at once, the likeliest cuts between it and the root.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/problem.hpp"
#include "rare/crew.hpp"

namespace reliab::planning {

// Terminals are counted from 0, without the root.
struct LocalCut {
    std::vector<int> elements;
    std::vector<int> cut_off;  // terminals
};

struct LocalCuts {
    std::vector<LocalCut> cuts;    // a few are not minimal
    std::vector<double> unlisted;  // by terminal: none of its other minimal cuts is likelier than this
};

// From the weight (-ln q) of a terminal's likeliest cut to that of the heaviest which is to be listed: at
// nearly any cost, and if it costs little. Both increase.
struct CutGoals {
    std::function<double(double)> needed, wanted;
};

// The problem has two-way links, no limit and no risk group. A terminal's `floor` is a chance of failure that
// it has anyway, and counts as one of its cuts. The budget, in about nanoseconds, limits the search beyond
// each terminal's likeliest cut.
LocalCuts list_local_cuts(const Problem& problem, std::span<const double> floors, const CutGoals& goals,
                          double budget, const rare::Crew& crew);

}  // namespace reliab::planning
