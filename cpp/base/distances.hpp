// Shortest paths under a problem's limit, with everything up.
#pragma once

#include "base/graph.hpp"

namespace reliab {

// Dijkstra's algorithm: by node, the length from the nearest start, or the limit plus one if that is more.
std::vector<int64_t> distances(const Problem& problem, const Graph& graph, std::span<const int> starts);

}  // namespace reliab
