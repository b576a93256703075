#include "sliced/sweep_plan.hpp"

#include <algorithm>
#include <queue>
#include <utility>

namespace reliab {
namespace {

// The nodes that the root reaches, in nearly breadth-first order. A node moves ahead for each arc from those
// before it, so that a few failed links seldom keep the first sweep from it. In plain breadth-first order
// whole rows of a lattice have one such arc each, and a failure hides all that lie behind it.
std::vector<int> sweeping_order(const Graph& graph, int root) {
    // By trial on lattices and real networks. With no limit, the order would stray far from the root.
    constexpr int kHopsPerArc = 2;
    constexpr int kTaken = -1;
    const Search search = breadth_first(graph, root);
    std::vector<int> order, arcs_in(graph.node_count()), rank(graph.node_count());
    for (int i = 0; const int v : search.order) rank[v] = i++;
    // The hops that a node is ahead, and its breadth-first rank, negated.
    std::priority_queue<std::pair<int, int>> waiting;
    for (waiting.emplace(0, 0); !waiting.empty();) {
        const int v = search.order[-waiting.top().second];
        waiting.pop();
        if (std::exchange(arcs_in[v], kTaken) == kTaken) continue;
        order.push_back(v);
        for (const Arc arc : graph.arcs(v))
            if (arcs_in[arc.to] != kTaken)
                waiting.emplace(kHopsPerArc * ++arcs_in[arc.to] - search.hops[arc.to], -rank[arc.to]);
    }
    return order;
}

}  // namespace

SweepPlan::SweepPlan(const Problem& problem) : elimination_(problem), is_directed_(problem.directed) {
    const Elimination::Rest rest = elimination_.take_rest();
    const auto graph = [&](Direction direction) {
        return Graph(problem.node_count(), rest.links, direction, rest.two_way);
    };
    const Graph outward = graph(problem.directed ? Direction::kForward : Direction::kBoth);
    const Graph backward = problem.directed ? graph(Direction::kBackward) : Graph();
    const Graph& inward = problem.directed ? backward : outward;

    // A root that is cut off leaves its lane open at every node, so take one that seldom is.
    const auto degree = [&](int v) { return outward.degree(v); };
    const int root = problem.directed ? rest.terminals[0] : std::ranges::max(rest.terminals, {}, degree);
    const std::vector<int> order = sweeping_order(outward, root);
    node_count_ = static_cast<int>(order.size());
    std::vector<int> turn(problem.node_count(), -1);
    for (int i = 0; const int v : order) turn[v] = i++;

    for (int t : rest.terminals) terminals_.push_back(turn[t]);
    std::ranges::sort(terminals_);
    for (int furthest = 0; const int v : order) {
        for (const Arc arc : outward.arcs(v)) furthest = std::max(furthest, turn[arc.to]);
        furthest_.push_back(furthest);
        for (const bool is_later : {false, true}) {
            for (const Arc arc : inward.arcs(v))
                if (turn[arc.to] >= 0 && (turn[arc.to] > turn[v]) == is_later)
                    arcs_.push_back({turn[arc.to], rest.slots[arc.link]});
            bounds_.push_back(static_cast<int>(arcs_.size()));
        }
    }
    if (!is_directed_) return;
    for (int v : order) {
        for (const Arc arc : outward.arcs(v)) arcs_.push_back({turn[arc.to], rest.slots[arc.link]});
        bounds_.push_back(static_cast<int>(arcs_.size()));
    }
}

}  // namespace reliab
