#include <cmath>

#include "base/scalar_check.hpp"
#include "check.hpp"
#include "exact/solve.hpp"
#include "reduce/reduce.hpp"

namespace reliab::tests {
namespace {

constexpr double kNoBudget = std::numeric_limits<double>::infinity();

Chance brute_force(const Problem& problem) {
    State state = best_state(problem);
    std::vector<std::pair<char*, Chance>> parts;
    const auto add = [&](char& up, Chance chance) {
        if (!chance.certain()) parts.push_back({&up, chance});
    };
    for (int e = 0; e < problem.link_count(); ++e) add(state.links[e], problem.link_chances[e]);
    for (int v = 0; v < problem.node_count(); ++v) add(state.nodes[v], problem.node_chances[v]);
    for (size_t g = 0; g < state.groups.size(); ++g) add(state.groups[g], problem.risk_groups[g].chance);
    Chance total{0, 0};
    for (uint32_t ups = 0; ups < 1u << parts.size(); ++ups) {
        double weight = 1;
        for (size_t i = 0; i < parts.size(); ++i)
            weight *= (*parts[i].first = ups >> i & 1) ? parts[i].second.up : parts[i].second.down;
        (works_by_dijkstra(problem, state) ? total.up : total.down) += weight;
    }
    return total;
}

bool close(Chance a, Chance b) {
    return std::abs(a.up - b.up) <= 1e-11 * b.up && std::abs(a.down - b.down) <= 1e-11 * b.down;
}

const Test reductions("reductions, their join and the programme keep the reliability", [] {
    std::mt19937_64 random(1);
    Control control;
    for (int trial = 0; trial < 600; ++trial) {
        const Problem problem = random_model(random, 7, 10);
        const Chance truth = brute_force(problem);
        auto [factor, pieces] = reduce(problem, control);
        CHECK(close(both(factor, brute_force(join(pieces))), truth));
        for (const Problem& piece : pieces) {
            piece.validate();
            factor = both(factor, piece.connectivity_only()
                                      ? exact::solve({&piece, 1}, kNoBudget, control).chances.at(0)
                                      : brute_force(piece));
        }
        CHECK(close(factor, truth));
    }
});

}  // namespace
}  // namespace reliab::tests
