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
    int node_count() const { return node_count_; }
    // In increasing order.
    std::span<const int> terminals() const { return terminals_; }
    // Whether some terminal is out of reach even with everything up.
    bool is_cut_apart() const { return terminals_[0] < 0; }

    // The arcs into v, each with the node that it comes from and its link's slot.
    std::span<const Arc> from_earlier(int v) const { return arcs_between(2 * v, 2 * v + 1); }
    std::span<const Arc> from_later(int v) const { return arcs_between(2 * v + 1, 2 * v + 2); }
    // Those that leave v, each with the node that it leads to.
    std::span<const Arc> out_of(int v) const {
        const int bound = 2 * node_count_ + v;
        return is_directed_ ? arcs_between(bound, bound + 1) : arcs_between(2 * v, 2 * v + 2);
    }
    // The last node that an arc from v or from an earlier node leads to.
    int furthest_led_to(int v) const { return furthest_[v]; }

private:
    std::span<const Arc> arcs_between(size_t first, size_t last) const {
        return {arcs_.data() + bounds_[first], arcs_.data() + bounds_[last]};
    }

    Elimination elimination_;
    bool is_directed_;
    int node_count_;
    std::vector<int> terminals_;
    std::vector<Arc> arcs_;
    std::vector<int> bounds_{
        0};  // of two runs of arcs into each node, and if directed, then of one out of each
    std::vector<int> furthest_;
};

}  // namespace reliab
