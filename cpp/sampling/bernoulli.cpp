#include "sampling/bernoulli.hpp"

#include <cmath>
#include <limits>
#include <numeric>

namespace reliab {
namespace {

// With 8 digits about one dart a word is left, which costs less than a further digit.
constexpr int kMostDigits = 8;
// In nanoseconds, between the times on an AMD Zen 3 and an Intel Skylake. They change only the speed and the
// random stream.
constexpr double kDigitCost = 3, kDartCost = 0.75, kPoissonCost = 25, kPairCost = 4;

// Stirling's series, since std::lgamma writes to a global.
double poisson_at(int k, double mean) {
    if (k < 32) {
        double mass = std::exp(-mean);
        for (int i = 1; i <= k; ++i) mass *= mean / i;
        return mass;
    }
    const double x = 1.0 / k,
                 correction = x * (1.0 / 12 - x * x * (1.0 / 360 - x * x * (1.0 / 1260 - x * x / 1680)));
    return std::exp(k * std::log1p((mean - k) * x) - (mean - k) - correction) / std::sqrt(2 * M_PI * k);
}

// How to draw the rarer outcome: it starts with probability numerator / 2^digits, and darts then hit each
// lane with probability `hit`.
struct Split {
    double cost = std::numeric_limits<double>::infinity(), hit = 0;
    int digits = 0, numerator = 0;
};

Split cheapest_split(double rare, int size) {
    Split best;
    for (int digits = 0; digits <= kMostDigits && size * digits * kDigitCost < best.cost; ++digits) {
        const double scale = 1 << digits;
        const int below = static_cast<int>(rare * scale);
        for (const int numerator : {below, below + 1}) {
            if (digits > 0 ? numerator % 2 == 0 : numerator > 0) continue;
            const double start = numerator / scale;
            const double hit = start <= rare ? (rare - start) / (1 - start) : (start - rare) / start;
            const double darts = hit * (1 + hit) * kLanes;
            const double cost = size * (digits * kDigitCost + darts * kDartCost) + (hit > 0) * kPoissonCost;
            if (cost < best.cost) best = {cost, hit, digits, numerator};
        }
    }
    return best;
}

double one_of_pair(double rare) { return 2 * rare / (1 + rare); }

// Infinite where it is plain that pairs cannot cost less than `to_beat`.
double cost_in_pairs(double rare, int size, double to_beat) {
    const int half = size / 2;
    const double besides_one = half * kPairCost + cheapest_split(rare * rare, half).cost;
    const double one = one_of_pair(rare);
    if (half == 0 || one > 0.5 || besides_one >= to_beat) return std::numeric_limits<double>::infinity();
    const double directly = cheapest_split(one, half).cost;
    return besides_one + std::min(directly, cost_in_pairs(one, half, directly));
}

}  // namespace

Poisson::Poisson(double mean)
    : mean_(mean), mode_(static_cast<int>(mean)), at_mode_(poisson_at(mode_, mean)) {}

Bernoulli::Bernoulli(std::span<const Chance> chances) {
    for (size_t first = 0; first < chances.size(); first += steps_.back().size) {
        const Chance chance = chances[first];
        const auto rest = chances.subspan(first, std::min<size_t>(kLongestRun, chances.size() - first));
        const auto differs = [&](Chance other) { return other.up != chance.up || other.down != chance.down; };
        const size_t equal = std::ranges::find_if(rest, differs) - rest.begin();
        plan(chance, static_cast<int>(first), static_cast<int>(std::bit_floor(equal)));
    }
}

void Bernoulli::plan(Chance chance, int first, int size) {
    // All sums are on the rarer outcome, which has every digit.
    const bool rare_is_up = chance.up < chance.down;
    const double rare = std::min(chance.up, chance.down);
    const Split split = cheapest_split(rare, size);
    if (cost_in_pairs(rare, size, split.cost) < split.cost) {
        const auto with_rare = [&](double x) { return rare_is_up ? Chance{x, 1 - x} : Chance{1 - x, x}; };
        plan(with_rare(one_of_pair(rare)), first, size / 2);
        plan(with_rare(rare * rare), first + size / 2, size / 2);
        steps_.push_back({rare_is_up ? Step::kPairSuccesses : Step::kPairFailures, first, size});
        return;
    }
    const bool darts_add_rare = split.numerator <= rare * (1 << split.digits);
    const auto with_darts = darts_add_rare == rare_is_up ? Step::kRepairingDarts : Step::kFailingDarts;
    const int numerator = rare_is_up ? split.numerator : (1 << split.digits) - split.numerator;
    steps_.push_back({split.hit > 0 ? with_darts : Step::kDigitsAlone, first, size,
                      static_cast<int16_t>(split.digits), static_cast<int16_t>(numerator),
                      Poisson(-std::log1p(-split.hit) * size * kLanes)});
}

Problem grouped_by_chance(const Problem& problem) {
    std::vector<int> order(problem.links.size()), position(order.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int e) { return problem.link_chances[e].down; });
    Problem grouped = problem;
    for (int i = 0; i < problem.link_count(); ++i) {
        position[order[i]] = i;
        grouped.links[i] = problem.links[order[i]];
        grouped.link_chances[i] = problem.link_chances[order[i]];
        if (problem.mixed()) grouped.two_way[i] = problem.two_way[order[i]];
    }
    grouped.criterion = on_links(problem.criterion, order);
    for (RiskGroup& group : grouped.risk_groups)
        for (int& e : group.links) e = position[e];
    return grouped;
}

}  // namespace reliab
