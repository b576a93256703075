// The sliced criteria against Dijkstra and Floyd, state by state, at every width.
#include <cmath>

#include "base/scalar_check.hpp"
#include "check.hpp"
#include "sampling/crude.hpp"
#include "sampling/sieve.hpp"
#include "sampling/wide_random.hpp"
#include "sliced/criterion.hpp"

namespace reliab::tests {
namespace {

bool bit(const Lanes& lanes, int lane) { return lanes.bits[lane / 64] >> lane % 64 & 1; }

std::vector<Lanes> drawn(const std::vector<Chance>& chances, Width width, uint64_t block) {
    std::vector<Lanes> state(chances.size());
    WideRandom(7, block, width).draw(Bernoulli(chances), state.data());
    return state;
}

Lanes working_lanes(const Problem& problem, std::vector<Lanes> state, Width width) {
    Lanes working;
    with_criterion(problem, [&]<class Check>(std::type_identity<Check>) {
        const Parts parts(problem);
        const Check check(problem);
        typename Check::Scratch scratch(check);
        Control control;
        Pacer pacer(control);
        with_width(width, [&]<class W>() RELIAB_KERNEL {
            W* words = W::at(state.data());
            *W::at(&working) = check(words, parts.fold(words), scratch, pacer);
        });
    });
    return working;
}

State state_in_lane(const Problem& problem, const std::vector<Lanes>& words, int lane) {
    State state;
    auto word = words.begin();
    for (int e = 0; e < problem.link_count(); ++e) state.links.push_back(bit(*word++, lane));
    for (Chance node : problem.node_chances) state.nodes.push_back(node.down == 0 || bit(*word++, lane));
    while (word != words.end()) state.groups.push_back(bit(*word++, lane));
    return state;
}

const Test criteria("sliced criteria agree with Dijkstra and Floyd", [] {
    std::mt19937_64 random(1);
    int mixed = 0;
    for (int trial = 0; trial < 400; ++trial) {
        const bool small = trial % 2;
        const Problem problem = small ? random_model(random, 7, 14) : random_model(random, 40, 130);
        const std::vector<Lanes> words = drawn(Parts(problem).chances(), Width::kBaseline, trial);
        std::vector<Lanes> found;
        for (Width width : available_widths()) found.push_back(working_lanes(problem, words, width));
        bool seen[2] = {};
        for (int lane = trial % 7; lane < kLanes; lane += 7) {
            const State state = state_in_lane(problem, words, lane);
            const bool works = works_by_dijkstra(problem, state);
            if (small) CHECK(works == works_by_floyd(problem, state));
            for (const Lanes& working : found) CHECK(bit(working, lane) == works);
            seen[works] = true;
        }
        mixed += seen[0] && seen[1];
    }
    CHECK(mixed > 120);
});

constexpr int kSide = 28, kLatticeNodes = kSide * kSide;

Problem lattice(double up, std::vector<int> terminals) {
    Problem problem{{}, {}, std::vector<Chance>(kLatticeNodes), std::move(terminals)};
    for (int v = 0; v < kLatticeNodes; ++v) {
        if ((v + 1) % kSide) problem.links.push_back({v, v + 1});
        if (v + kSide < kLatticeNodes) problem.links.push_back({v, v + kSide});
    }
    problem.link_chances.assign(problem.links.size(), {up, 1 - up});
    return problem;
}

const Test percolation("searches that wind or die out agree with Dijkstra", [] {
    int working = 0;
    for (int trial = 0; trial < 12; ++trial) {
        const bool is_directed = trial % 3 == 2;
        Problem problem = lattice(0.3 + 0.025 * trial, {115, 117, 118 + 2 * trial * kSide});
        problem.directed = is_directed;
        for (int e = 0, count = is_directed ? problem.link_count() : 0; e < count; ++e) {
            problem.links.push_back({problem.links[e].v, problem.links[e].u});
            problem.link_chances.push_back(problem.link_chances[e]);
        }
        const std::vector<Lanes> words = drawn(problem.link_chances, Width::kBaseline, trial);
        const Lanes found = working_lanes(problem, words, chosen_width());
        for (int lane = 0; lane < kLanes; ++lane) {
            CHECK(bit(found, lane) == works_by_dijkstra(problem, state_in_lane(problem, words, lane)));
            working += bit(found, lane);
        }
        // With few lanes, a queue soon takes over from the sweeps.
        for (int lane = 0; lane < 64; lane += 4) {
            const uint64_t few = uint64_t{0xf} << lane;
            std::vector<Lanes> thinned;
            for (const Lanes& word : words) thinned.push_back({{word.bits[0] & few}});
            CHECK(working_lanes(problem, thinned, chosen_width()).bits[0] == (found.bits[0] & few));
        }
    }
    CHECK(working > 500);
});

const Test sieve("a sieve's counts add up to Dijkstra's, though some come late", [] {
    const Problem problem = lattice(0.5, {0, kLatticeNodes - 1});
    const Sieve sieve(problem);
    Sieve::Scratch scratch(sieve);
    Control control;
    Pacer pacer(control);
    int counted = 0, failures = 0, most_late = 0;
    for (int block = 0; block < 16; ++block) {
        // Ever more lanes pass the probes, and in the end too many to put off.
        const double up = 0.46 + 0.015 * block;
        const Width width = available_widths()[block % available_widths().size()];
        std::vector<Lanes> words = drawn(lattice(up, {}).link_chances, width, block);
        const int lanes = kLanes - 5 * block;
        for (int lane = 0; lane < lanes; ++lane)
            failures += !works_by_dijkstra(problem, state_in_lane(problem, words, lane));
        counted += sieve.count_failures(words.data(), *Word<16>::first(lanes).lanes(), scratch, width, pacer);
        most_late = std::max(most_late, failures - counted);
    }
    CHECK(most_late > 50 && scratch.pause > 0);
    CHECK(counted + sieve.clear_backlog(scratch, chosen_width(), pacer) == failures);
    CHECK(sieve.clear_backlog(scratch, chosen_width(), pacer) == 0);
});

// Within 5 standard errors, and the variance of a word's count within 10 % of a binomial's.
const Test frequencies("drawn bits are independent and have the given probability", [] {
    for (double down : {0.5, 0.3, 0.124, 0.1, 0.05, 0.0137, 1e-3, 0.9, 0.998, 1 / 3.0}) {
        for (int size : {1, 131}) {
            const int blocks = size == 1 ? 8000 : 80;
            const double mean = kLanes * down, variance = mean * (1 - down), words = blocks * size;
            double sum = 0, squares = 0;
            for (int block = 0; block < blocks; ++block) {
                for (Lanes lanes : drawn(std::vector(size, Chance{1 - down, down}), chosen_width(), block)) {
                    const double deviation = kLanes - Word<16>::at(&lanes)->count() - mean;
                    sum += deviation;
                    squares += deviation * deviation;
                }
            }
            CHECK(std::abs(sum) < 5 * std::sqrt(variance * words));
            CHECK(std::abs(squares / words / variance - 1) < 0.1);
        }
    }
});

// Words that share random bits are a power of two apart. Each count is within 5 standard errors.
const Test shared_bits("parts that are drawn in pairs are independent", [] {
    constexpr int kSize = 128, kBlocks = 300;
    for (double down : {0.1, 0.05, 0.03, 0.17, 0.93}) {
        for (int apart = 4; apart < kSize; apart *= 2) {
            double both_down = 0, both_up = 0;
            for (int block = 0; block < kBlocks; ++block) {
                std::vector<Lanes> words =
                    drawn(std::vector(kSize, Chance{1 - down, down}), chosen_width(), block);
                for (int i = 0; i < kSize; ++i) {
                    if (i & apart) continue;
                    const Word<16> first = *Word<16>::at(&words[i]),
                                   second = *Word<16>::at(&words[i + apart]);
                    both_down += (~(first | second)).count();
                    both_up += (first & second).count();
                }
            }
            const double pairs = kBlocks * kLanes * kSize / 2;
            for (const auto& [count, each] : {std::pair(both_down, down), std::pair(both_up, 1 - down)})
                CHECK(std::abs(count / pairs - each * each) <
                      5 * each * std::sqrt((1 - each * each) / pairs));
        }
    }
});

const Test generators("each wide generator is the scalar xoshiro256++", [] {
    // The first outputs from the state {1, 2, 3, 4}, worked out from the definition.
    uint64_t a = 1, b = 2, c = 3, d = 4, out = 0;
    for (const uint64_t expected : {41943041ull, 58720359ull, 3588806011781223ull}) {
        xoshiro_step(a, b, c, d, out);
        CHECK(out == expected);
    }
    for (Width width : available_widths()) {
        const std::vector<Lanes> words = drawn(std::vector(8, Chance{0.5, 0.5}), width, 3);
        for (int column = 0; column < 8; ++column) {
            uint64_t state[4];
            for (int i = 0; i < 4; ++i) state[i] = seed_word(7, 3, Random::kStateWords + 8 * i + column);
            for (const Lanes& word : words) {
                xoshiro_step(state[0], state[1], state[2], state[3], out);
                CHECK(word.bits[column] == out);
            }
        }
    }
});

const Test splits("a tally is the same at any width, on any threads, in any slices", [] {
    std::mt19937_64 random(2);
    for (int trial = 0; trial < 30; ++trial) {
        // A lattice is sifted, which puts work off from block to block.
        const Problem problem =
            trial < 2 ? lattice(0.5 + 0.03 * trial, {0, kLatticeNodes - 1}) : random_model(random, 20, 50);
        Control one, three({.threads = 3});
        const auto plain = crude_monte_carlo(problem, Width::kBaseline);
        const uint64_t middle = plain->block_size(), end = 3 * middle + 77;
        const uint64_t failures = plain->run(trial, 0, end, one)[0];
        for (Width width : available_widths()) {
            const auto job = crude_monte_carlo(problem, width);
            CHECK(job->run(trial, middle, end, three)[0] + job->run(trial, 0, middle, one)[0] == failures);
        }
    }
});

}  // namespace
}  // namespace reliab::tests
