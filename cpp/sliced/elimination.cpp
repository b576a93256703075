#include "sliced/elimination.hpp"

#include <numeric>

#include "base/graph.hpp"

namespace reliab {
namespace {

// Adjacency lists that links enter and leave in constant time. Arc 2s or 2s + 1 is an end of slot s.
class Mesh {
public:
    Mesh(int node_count, int slot_count)
        : first_(node_count, -1), degree_(node_count), ends_(2 * slot_count) {}

    int degree(int v) const { return degree_[v]; }

    void add(int slot, int u, int v) {
        attach(2 * slot, u);
        attach(2 * slot + 1, v);
    }
    void remove(int slot) {
        detach(2 * slot);
        detach(2 * slot + 1);
    }

    template <class Visit>
    void for_arcs(int v, Visit visit) const {
        for (int end = first_[v]; end >= 0; end = ends_[end].next) visit(Arc{ends_[end ^ 1].node, end / 2});
    }

    // -1 if there is none, or if both are hubs: a missed link only leaves a parallel pair.
    int slot_between(int u, int v) const {
        if (degree(u) > degree(v)) std::swap(u, v);
        int slot = -1;
        if (degree(u) <= kLongestScan) for_arcs(u, [&](Arc arc) { slot = arc.to == v ? arc.link : slot; });
        return slot;
    }

private:
    // Keeps planning linear in a network with hubs. Rough, not fitted.
    static constexpr int kLongestScan = 24;

    struct End {
        int node, previous, next;
    };

    void attach(int end, int v) {
        ends_[end] = {v, -1, first_[v]};
        if (first_[v] >= 0) ends_[first_[v]].previous = end;
        first_[v] = end;
        ++degree_[v];
    }

    void detach(int end) {
        const auto [v, previous, next] = ends_[end];
        (previous < 0 ? first_[v] : ends_[previous].next) = next;
        if (next >= 0) ends_[next].previous = previous;
        --degree_[v];
    }

    std::vector<int> first_, degree_;
    std::vector<End> ends_;
};

// Takes v out and appends its step to the instructions, unless the links would grow in number.
bool try_removing(Mesh& mesh, int v, std::vector<int>& instructions, std::vector<int>& neighbours) {
    constexpr int kMost = Elimination::kMaxDegree;
    Arc star[kMost];
    int pairs[kMost][kMost], degree = 0, added = 0;
    mesh.for_arcs(v, [&](Arc arc) { star[degree++] = arc; });
    for (int i = 1; i < degree; ++i) {
        for (int j = 0; j < i; ++j) {
            if (star[i].to == star[j].to) return false;
            added += (pairs[i][j] = mesh.slot_between(star[i].to, star[j].to)) < 0;
        }
    }
    if (added > degree) return false;
    instructions.push_back(degree);
    for (const Arc arc : std::span(star, degree)) {
        instructions.push_back(arc.link);
        mesh.remove(arc.link);
        neighbours.push_back(arc.to);
    }
    for (int i = 1; i < degree; ++i) {
        for (int j = 0; j < i; ++j) {
            if (pairs[i][j] < 0) {
                pairs[i][j] = ~star[--added].link;
                mesh.add(~pairs[i][j], star[i].to, star[j].to);
            }
            instructions.push_back(pairs[i][j]);
        }
    }
    return true;
}

}  // namespace

Elimination::Elimination(const Problem& problem) : all_terminal_(problem.all_terminal()) {
    if (problem.directed && !problem.mixed()) {
        rest_ = {problem.links, std::vector<int>(problem.links.size()), problem.terminals};
        std::iota(rest_.slots.begin(), rest_.slots.end(), 0);
        return;
    }
    const int n = problem.node_count();
    Mesh mesh(n, problem.link_count());
    for (int e = 0; e < problem.link_count(); ++e) {
        const auto [u, v] = problem.links[e];
        if (u == v || problem.one_way(e)) continue;
        if (const int twin = mesh.slot_between(u, v); twin >= 0)
            merges_.emplace_back(twin, e);
        else
            mesh.add(e, u, v);
    }

    std::vector<char> pinned(n), gone(n);
    for (int t : problem.terminals) pinned[t] = !all_terminal_;
    std::vector<int> one_way;
    for (int e = 0; e < problem.link_count(); ++e) {
        if (!problem.one_way(e)) continue;
        one_way.push_back(e);
        pinned[problem.links[e].u] = pinned[problem.links[e].v] = pinned[problem.terminals[0]] = true;
    }
    std::vector<int> waiting;
    int left = n;
    // Low degrees first: they are the cheapest, and lower their neighbours'.
    for (int most = 2; most <= kMaxDegree; ++most) {
        for (int next = 0; next < n; ++next) {
            for (waiting.push_back(next); !waiting.empty();) {
                const int v = waiting.back();
                waiting.pop_back();
                if (left == 1 || gone[v] || pinned[v] || mesh.degree(v) > most) continue;
                if (try_removing(mesh, v, instructions_, waiting)) {
                    gone[v] = true;
                    --left;
                }
            }
        }
    }

    for (int v = 0; v < n; ++v) {
        mesh.for_arcs(v, [&](Arc arc) {
            if (v < arc.to) {
                rest_.links.push_back({v, arc.to});
                rest_.slots.push_back(arc.link);
            }
        });
    }
    if (problem.mixed()) rest_.two_way.assign(rest_.links.size(), true);
    for (int e : one_way) {
        rest_.links.push_back(problem.links[e]);
        rest_.slots.push_back(e);
        rest_.two_way.push_back(false);
    }
    for (int t : problem.terminals)
        if (!gone[t]) rest_.terminals.push_back(t);
}

}  // namespace reliab
