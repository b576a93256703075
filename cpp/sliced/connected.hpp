// The check for `Connected`: whether the first terminal reaches the others, for 512 states at once. A link's
// word holds the lanes in which it is up, and a node's word `reach` the lanes in which the search has arrived
// there.
//
// The sparse nodes are eliminated first. Then reach[v] |= reach[u] & up[e] is applied to the rest, forwards
// and backwards by turns. No queue could serve all lanes, since each has its own order of arrival. But a
// sweep needs only the arcs in its own direction, as the other nodes have not changed since the last one. A
// lane that a sweep leaves as it was is finished, and so is a node that all unfinished lanes have reached.
// Nodes join the sweeps only as the search comes near them, so one that dies out stays cheap.
#pragma once

#include <algorithm>

#include "base/control.hpp"
#include "sliced/sweep_plan.hpp"

namespace reliab {

class ConnectedCheck {
public:
    explicit ConnectedCheck(const Problem& problem) : plan_(problem) {}

    struct Scratch {
        explicit Scratch(const ConnectedCheck& check)
            : reach(check.plan_.node_count()), waiting(reach.size()) {}
        std::vector<Lanes> reach;
        std::vector<int> waiting;
    };

    template <class W>
    RELIAB_INLINE W operator()(W* links, const W& candidates, Scratch& scratch, Pacer& pacer) const {
        const int n = plan_.node_count();
        W alive = candidates;
        plan_.elimination().apply(links, alive);
        pacer.spend(plan_.elimination().steps() + n);
        if (plan_.is_cut_apart()) return W::none();
        if (plan_.terminals().size() == 1 || !alive.any()) return alive;

        Progress<W> search{links, W::at(scratch.reach.data()), {scratch.waiting.data(), 0}, alive, W::none()};
        search.reach[0] = alive;
        for (bool is_first = true;; is_first = false) {
            sweep<kForwards>(search);
            while (search.joined < n && is_at_edge(search)) join_nodes(search);
            if (is_first)
                for (int v = search.joined; v < n; ++v) search.reach[v] = W::none();
            if (!drop_finished(search)) break;
            sweep<kBackwards>(search);
            if (!drop_finished(search)) break;
            pacer.spend(2 * search.waiting.size() + 1);
        }
        return alive & served(search.reach);
    }

private:
    // Up to this many, it pays to finish the lanes that have reached them all. Rough, not fitted.
    static constexpr size_t kFewTerminals = 16;
    // Enough that it costs little to ask whether more must join.
    static constexpr int kNodesJoiningAtOnce = 64;
    static constexpr int kForwards = 1, kBackwards = -1;

    template <class W>
    struct Progress {
        const W* links;
        W* reach;
        std::span<int> waiting;  // the unfinished nodes, in order
        W open, moved;           // the unfinished lanes, and those that this sweep has changed
        int joined = 1;          // the nodes from here on have not been visited
    };

    template <int Step, class W>
    RELIAB_INLINE void sweep(Progress<W>& search) const {
        const std::span<int> nodes = search.waiting;
        const std::ptrdiff_t start = Step == kForwards ? 0 : std::ssize(nodes) - 1;
        std::ptrdiff_t kept = 0;
        for (std::ptrdiff_t i = 0; i < std::ssize(nodes); ++i) {
            const int v = nodes[start + Step * kept] = nodes[start + Step * i];
            const auto arcs = Step == kForwards ? plan_.from_earlier(v) : plan_.from_later(v);
            kept += visit(v, search.reach[v], arcs, search);
        }
        search.waiting = Step == kForwards ? nodes.first(kept) : nodes.last(kept);
    }

    // Carries a forward sweep on to the next nodes.
    template <class W>
    RELIAB_INLINE void join_nodes(Progress<W>& search) const {
        int* const nodes = search.waiting.data();
        size_t count = search.waiting.size();
        const int end = std::min(search.joined + kNodesJoiningAtOnce, plan_.node_count());
        for (int v = search.joined; v < end; ++v) {
            nodes[count] = v;
            count += visit(v, W::none(), plan_.from_earlier(v), search);
        }
        search.waiting = {nodes, count};
        search.joined = end;
    }

    // Whether v is still unfinished.
    template <class W>
    RELIAB_INLINE static bool visit(int v, const W before, std::span<const Arc> arcs, Progress<W>& search) {
        W found = before;
        for (const Arc& arc : arcs) found |= search.reach[arc.to] & search.links[arc.link];
        search.reach[v] = found;
        search.moved |= found & ~before;
        return (search.open & ~found).any();
    }

    // Whether an open lane may lead on to a node that has not joined.
    template <class W>
    RELIAB_INLINE bool is_at_edge(const Progress<W>& search) const {
        for (int v = search.joined - 1; v >= 0 && plan_.furthest_led_to(v) >= search.joined; --v)
            if ((search.reach[v] & search.open).any()) return true;
        return false;
    }

    // Ends a sweep, and says whether another is needed.
    template <class W>
    RELIAB_INLINE bool drop_finished(Progress<W>& search) const {
        if (search.waiting.empty() && search.joined == plan_.node_count()) return false;
        search.open &= search.moved;
        search.moved = W::none();
        if (plan_.terminals().size() <= kFewTerminals) search.open &= ~served(search.reach);
        return search.open.any();
    }

    template <class W>
    RELIAB_INLINE W served(const W* reach) const {
        W lanes = W::all();
        for (int t : plan_.terminals()) lanes &= reach[t];
        return lanes;
    }

    SweepPlan plan_;
};

}  // namespace reliab
