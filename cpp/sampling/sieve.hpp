// Counts the states in which two nodes are apart, where that is so in most.
//
// Near or below the percolation threshold, paths wind and a check takes dozens of sweeps, as many for a few
// lanes as for all. But most lanes fail close to a terminal. So a ball of nodes around each is searched
// first, as a probe. The few lanes that get out of both are moved to free lanes of a backlog, which is
// checked once it is full. The count is the same as without all this, but a part of it comes later.
#pragma once

#include "sliced/connected.hpp"
#include "sliced/width.hpp"

namespace reliab {

class Sieve {
public:
    // Two terminals, two-way links, and enough of those for probes to pay.
    static bool suits(const Problem& problem);

    explicit Sieve(const Problem& problem);

    struct Scratch {
        explicit Scratch(const Sieve& sieve);
        ConnectedCheck::Scratch whole;
        std::vector<ConnectedCheck::Scratch> probes;
        std::vector<Lanes> probe_links, backlog;
        Lanes in_backlog{};
        int pause = 0;  // calls until probing is tried again
    };

    // The failures that have come to light, among these candidates and earlier ones. It overwrites the links.
    [[gnu::noinline]] int count_failures(Lanes* links, Lanes candidates, Scratch& scratch, Width width,
                                         Pacer& pacer) const;
    // Those that are still in the backlog, which it empties.
    int clear_backlog(Scratch& scratch, Width width, Pacer& pacer) const;

private:
    // Whether a terminal reaches any node outside a ball around it.
    struct Probe {
        std::vector<int> links;
        ConnectedCheck check;
    };
    static Probe probe_around(const Graph& graph, int terminal, int other);

    int link_count_;
    ConnectedCheck whole_;
    std::vector<Probe> probes_;
};

}  // namespace reliab
