#include "sampling/sieve.hpp"

#include <algorithm>
#include <utility>

namespace reliab {
namespace {

// All of these are rough, not fitted, and change only the speed. A smaller network is swept too quickly for
// probes to pay.
constexpr int kLeastNodesToProbe = 100;
constexpr int kNodesPerBallNode = 10;
// The most lanes worth putting off, and the calls that go without probes once those leave more.
constexpr int kFewLanes = kLanes / 3, kPause = 50;
constexpr int kColumns = kLanes / 64;

// By a pass over the links, lanes move to others in the same 64-bit column, all by the same rotation.
struct Move {
    Lanes lanes{}, left{}, right{};  // by column: those that move, and the two shifts that rotate it
};

// Moves as many of the lanes as can go to free ones. They leave `waiting`, and are added to `taken`.
Move best_move(Lanes& waiting, Lanes& taken) {
    Move move;
    for (int c = 0; c < kColumns; ++c) {
        uint64_t& moved = move.lanes.bits[c];
        int best = 0;
        for (int turn = 0; turn < 64 && moved != waiting.bits[c]; ++turn) {
            const uint64_t fitting = waiting.bits[c] & ~std::rotr(taken.bits[c], turn);
            if (std::popcount(fitting) <= std::popcount(moved)) continue;
            moved = fitting;
            best = turn;
        }
        waiting.bits[c] &= ~moved;
        taken.bits[c] |= std::rotl(moved, best);
        move.left.bits[c] = best;
        move.right.bits[c] = -best & 63;
    }
    return move;
}

// Copies the candidate lanes of each link to free lanes of the backlog. False if they do not all fit.
bool add_to_backlog(Lanes* links, Lanes candidates, Sieve::Scratch& scratch, Width width) {
    bool fits = false;
    with_width(width, [&]<class W>() RELIAB_KERNEL {
        Lanes taken = scratch.in_backlog;
        // A second rotation lets the backlog grow much fuller before lanes no longer fit.
        Move moves[] = {best_move(candidates, taken), best_move(candidates, taken)};
        fits = !W::at(&candidates)->any();
        if (!fits) return;
        const W kept = *W::at(&scratch.in_backlog);
        scratch.in_backlog = taken;
        constexpr int kParts = W::kParts;
        W* link = W::at(links);
        for (Lanes& lanes : scratch.backlog) {
            W merged = *W::at(&lanes) & kept;
            for (Move& move : moves) {
                const W moved = *link & *W::at(&move.lanes), left = *W::at(&move.left),
                        right = *W::at(&move.right);
                RELIAB_EACH_PART(i)
                merged.parts[i] |= moved.parts[i] << left.parts[i] | moved.parts[i] >> right.parts[i];
            }
            *W::at(&lanes) = merged;
            ++link;
        }
    });
    return fits;
}

// Takes the lanes that fail out of `lanes`, and counts them.
[[gnu::noinline]] int remove_failing(const ConnectedCheck& check, Lanes* links, Lanes& lanes,
                                     ConnectedCheck::Scratch& scratch, Width width, Pacer& pacer) {
    int failures = 0;
    with_width(width, [&]<class W>() RELIAB_KERNEL {
        const W candidates = *W::at(&lanes), working = check(W::at(links), candidates, scratch, pacer);
        failures = (candidates & ~working).count();
        *W::at(&lanes) = working;
    });
    return failures;
}

}  // namespace

bool Sieve::suits(const Problem& problem) {
    return problem.asks<Connected>() && !problem.directed && problem.terminals.size() == 2 &&
           problem.node_count() >= kLeastNodesToProbe;
}

Sieve::Sieve(const Problem& problem) : link_count_(problem.link_count()), whole_(problem) {
    const Graph graph(problem);
    const int s = problem.terminals[0], t = problem.terminals[1];
    probes_ = {probe_around(graph, s, t), probe_around(graph, t, s)};
}

Sieve::Probe Sieve::probe_around(const Graph& graph, int terminal, int other) {
    std::vector<int> ball = breadth_first(graph, terminal).order;
    std::erase(ball, other);
    ball.resize(std::min<size_t>(ball.size(), graph.node_count() / kNodesPerBallNode));
    const int outside = static_cast<int>(ball.size());
    std::vector<int> rank(graph.node_count(), outside);
    for (int i = 0; i < outside; ++i) rank[ball[i]] = i;

    Problem escape{{}, {}, std::vector<Chance>(outside + 1), {0, outside}};
    std::vector<int> links;
    for (int v : ball) {
        for (const Arc arc : graph.arcs(v)) {
            if (rank[arc.to] < rank[v]) continue;
            escape.links.push_back({rank[v], rank[arc.to]});
            links.push_back(arc.link);
        }
    }
    return {std::move(links), ConnectedCheck(escape)};
}

Sieve::Scratch::Scratch(const Sieve& sieve) : whole(sieve.whole_) {
    for (const Probe& probe : sieve.probes_) {
        probes.emplace_back(probe.check);
        probe_links.resize(std::max(probe_links.size(), probe.links.size()));
    }
}

int Sieve::count_failures(Lanes* links, Lanes candidates, Scratch& scratch, Width width, Pacer& pacer) const {
    int failures = 0;
    if (--scratch.pause < 0) {
        for (size_t i = 0; i < probes_.size(); ++i) {
            for (Lanes* word = scratch.probe_links.data(); const int e : probes_[i].links) *word++ = links[e];
            failures += remove_failing(probes_[i].check, scratch.probe_links.data(), candidates,
                                       scratch.probes[i], width, pacer);
        }
        const int left = Word<16>::at(&candidates)->count();
        scratch.pause = left > kFewLanes ? kPause : 0;
        if (left == 0) return failures;
        if (left <= kFewLanes) {
            scratch.backlog.resize(link_count_);
            // They always fit an empty backlog.
            while (!add_to_backlog(links, candidates, scratch, width))
                failures += clear_backlog(scratch, width, pacer);
            return failures;
        }
    }
    return failures + remove_failing(whole_, links, candidates, scratch.whole, width, pacer);
}

int Sieve::clear_backlog(Scratch& scratch, Width width, Pacer& pacer) const {
    if (scratch.backlog.empty()) return 0;
    Lanes lanes = std::exchange(scratch.in_backlog, {});
    return remove_failing(whole_, scratch.backlog.data(), lanes, scratch.whole, width, pacer);
}

}  // namespace reliab
