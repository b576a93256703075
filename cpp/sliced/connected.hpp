// The check for `Connected`: whether the first terminal reaches the others, for 512 states at once. A link's
// word holds the lanes in which it is up, and a node's word `reach` the lanes in which the search has arrived
// there.
//
// The sparse nodes are eliminated first. Then reach[v] |= reach[u] & up[e] is applied to the rest, forwards
// and backwards by turns, since each lane has its own order of arrival. A sweep needs only the arcs in its
// own direction, as the other nodes have not changed since the last one. A lane that a sweep leaves as it was
// is finished, and so is a node that all unfinished lanes have reached.
//
// In a large network the search may die out, or wind on in a few lanes. So nodes join the sweeps only as it
// comes near them, and once a sweep changes few of its nodes, a queue of the changed ones takes over.
#pragma once

#include <algorithm>
#include <utility>

#include "base/control.hpp"
#include "sliced/sweep_plan.hpp"

namespace reliab {

class ConnectedCheck {
public:
    explicit ConnectedCheck(const Problem& problem) : plan_(problem) {}

    struct Scratch {
        explicit Scratch(const ConnectedCheck& check)
            : reach(check.plan_.node_count()), waiting(reach.size()), changed(reach.size() + 1) {}
        std::vector<Lanes> reach;
        std::vector<int> waiting, changed;
        std::vector<char> is_queued;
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
            pacer.spend(2 * search.waiting.size() + 1);
            const size_t changed = sweep<kBackwards>(search, scratch.changed.data());
            if (!drop_finished(search)) break;
            if (changed * kVisitsPerQueued + kLeastForQueue < search.waiting.size()) {
                follow_changes(search, changed, scratch, pacer);
                break;
            }
        }
        return alive & served(search.reach);
    }

private:
    // Up to this many, it pays to finish the lanes that have reached them all. Rough, not fitted.
    static constexpr size_t kFewTerminals = 16;
    // Enough that it costs little to ask whether more must join.
    static constexpr int kNodesJoiningAtOnce = 64;
    // A node in the queue costs about as much as so many in a sweep, by trial on lattices. Sweeps of few
    // nodes are left alone.
    static constexpr size_t kVisitsPerQueued = 6, kLeastForQueue = 200;
    static constexpr int kForwards = 1, kBackwards = -1;

    template <class W>
    struct Progress {
        const W* links;
        W* reach;
        std::span<int> waiting;  // the unfinished nodes, in order
        W open, moved;           // the unfinished lanes, and those that this sweep has changed
        int joined = 1;          // the nodes from here on have not been visited
    };

    // A backward sweep lists the nodes that it changes, and gives their number.
    template <int Step, class W>
    RELIAB_INLINE size_t sweep(Progress<W>& search, int* changed = nullptr) const {
        const std::span<int> nodes = search.waiting;
        const std::ptrdiff_t start = Step == kForwards ? 0 : std::ssize(nodes) - 1;
        std::ptrdiff_t kept = 0;
        size_t count = 0;
        for (std::ptrdiff_t i = 0; i < std::ssize(nodes); ++i) {
            const int v = nodes[start + Step * kept] = nodes[start + Step * i];
            const W before = search.reach[v];
            const W after =
                visit(v, before, Step == kForwards ? plan_.from_earlier(v) : plan_.from_later(v), search);
            kept += (search.open & ~after).any();
            if constexpr (Step == kBackwards) {
                changed[count] = v;
                count += (search.open & after & ~before).any();
            }
        }
        search.waiting = Step == kForwards ? nodes.first(kept) : nodes.last(kept);
        return count;
    }

    // Carries a forward sweep on to the next nodes.
    template <class W>
    RELIAB_INLINE void join_nodes(Progress<W>& search) const {
        int* const nodes = search.waiting.data();
        size_t count = search.waiting.size();
        const int end = std::min(search.joined + kNodesJoiningAtOnce, plan_.node_count());
        for (int v = search.joined; v < end; ++v) {
            nodes[count] = v;
            count += (search.open & ~visit(v, W::none(), plan_.from_earlier(v), search)).any();
        }
        search.waiting = {nodes, count};
        search.joined = end;
    }

    // Gives the lanes that have now reached v.
    template <class W>
    RELIAB_INLINE static W visit(int v, const W before, std::span<const Arc> arcs, Progress<W>& search) {
        W found = before;
        for (const Arc& arc : arcs) found |= search.reach[arc.to] & search.links[arc.link];
        search.reach[v] = found;
        search.moved |= found & ~before;
        return found;
    }

    // Ends the search, from the first so many of the changed nodes. Their list becomes a ring.
    template <class W>
    RELIAB_INLINE void follow_changes(Progress<W>& search, size_t last, Scratch& scratch,
                                      Pacer& pacer) const {
        constexpr size_t kBetweenLooks = 256;
        std::vector<int>& ring = scratch.changed;
        const auto after = [&](size_t at) { return at + 1 == ring.size() ? 0 : at + 1; };
        scratch.is_queued.assign(plan_.node_count(), false);
        for (const int v : std::span(ring).first(last)) scratch.is_queued[v] = true;
        for (size_t first = 0, done = 1; first != last; first = after(first), ++done) {
            const int v = ring[first];
            scratch.is_queued[v] = false;
            const W here = search.reach[v] & search.open;
            for (const Arc& arc : plan_.out_of(v)) {
                const W fresh = here & search.links[arc.link] & ~search.reach[arc.to];
                if (!fresh.any()) continue;
                search.reach[arc.to] |= fresh;
                if (std::exchange(scratch.is_queued[arc.to], true)) continue;
                ring[last] = arc.to;
                last = after(last);
            }
            if (done % kBetweenLooks != 0) continue;
            pacer.spend(kBetweenLooks);
            drop_served(search);
        }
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
        drop_served(search);
        return search.open.any();
    }

    template <class W>
    RELIAB_INLINE void drop_served(Progress<W>& search) const {
        if (plan_.terminals().size() <= kFewTerminals) search.open &= ~served(search.reach);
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
