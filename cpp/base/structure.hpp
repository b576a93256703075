// The counts that describe a network's shape.
#pragma once

#include <utility>

#include "base/graph.hpp"

namespace reliab {

std::pair<int, int> components_and_bridges(const Graph& graph);

}  // namespace reliab
