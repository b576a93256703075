// The few reductions that hold under a limit on hops or length, and for directed links.
#pragma once

#include "base/control.hpp"
#include "base/problem.hpp"

namespace reliab {

// Deletes the links on no short enough path. False if some terminal cannot be reached from the first.
bool delete_distant_links(Problem& problem, Control& control);

// Only links of one length and direction, and in no risk group, are merged.
void merge_parallel_links(Problem& problem);

// Lifts the limit if no simple path can exceed it.
void lift_slack_limit(Problem& problem);

}  // namespace reliab
