// Exact values under a limit or along directed links: Dijkstra's algorithm run on every state at once, with a
// decision diagram for the set of states in which a node has been reached.
#pragma once

#include <optional>

#include "base/control.hpp"
#include "base/problem.hpp"

namespace reliab::paths {

// The problem's chance, or with `common` one for each of those given to every link that can fail in the
// problem. Nothing if the budget of work, the memory or the time runs out.
std::optional<std::vector<Chance>> solve(const Problem& problem, const std::vector<Chance>& common,
                                         double budget, Control& control);

}  // namespace reliab::paths
