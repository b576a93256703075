// What `ConnectedCheck` knows of a network: the nodes to eliminate first, and the order in which to sweep the
// rest.
#pragma once

#include "base/graph.hpp"
#include "sliced/elimination.hpp"

namespace reliab {

// The nodes that are left are numbered by their turn. Node 0 is a terminal, the root of the search.
class SweepPlan {
public:
    explicit SweepPlan(const Problem& problem);

    const Elimination& elimination() const { return elimination_; }
    int node_count() const { return static_cast<int>(bounds_.size() / 2); }
    // In increasing order.
    std::span<const int> terminals() const { return terminals_; }
    // Whether some terminal is out of reach even with everything up.
    bool is_cut_apart() const { return terminals_[0] < 0; }

    // The arcs into v, each with the node that it comes from and its link's slot.
    std::span<const Arc> from_earlier(int v) const { return arcs_after(&bounds_[2 * v]); }
    std::span<const Arc> from_later(int v) const { return arcs_after(&bounds_[2 * v + 1]); }
    // The last node that an arc from v or from an earlier node leads to.
    int furthest_led_to(int v) const { return furthest_[v]; }

private:
    std::span<const Arc> arcs_after(const int* bound) const {
        return {arcs_.data() + bound[0], arcs_.data() + bound[1]};
    }

    Elimination elimination_;
    std::vector<int> terminals_;
    std::vector<Arc> arcs_;
    std::vector<int> bounds_{0}, furthest_;
};

}  // namespace reliab
