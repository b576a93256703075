// The steps that draw 512 independent states of every part, with the probabilities as given, not rounded to a
// few digits. A `WideRandom` takes them.
//
// A probability is split into a short binary fraction and a small remainder. Each digit of the fraction costs
// one random word. The remainder is added by throwing a Poisson number of darts at the lanes: each lane is
// then hit independently with probability 1 - exp(-rate), and a dart costs 16 random bits and no logarithm.
//
// Near q = 0.05 both digits and darts are dear, and two parts share their random words instead. Draw "one of
// the two fails" with probability 2q / (1 + q), let a fair bit say which, and draw "both fail" with q^2. Then
// both are up with probability (1 - q)^2 and each with 1 - q, so they are independent.
#pragma once

#include <span>
#include <vector>

#include "base/problem.hpp"
#include "base/random.hpp"
#include "sliced/word.hpp"

namespace reliab {

class Poisson {
public:
    explicit Poisson(double mean);

    // By inversion, outwards from the mode. It must be inlined: a call from vector code into baseline code
    // can cost more than the whole search.
    RELIAB_INLINE int operator()(Random& random) const {
        double left = random.uniform() - at_mode_;
        if (left < 0) return mode_;
        const double inverse_mean = 1 / mean_;
        double above = at_mode_, below = at_mode_;
        for (int step = 1; above > 0; ++step) {
            above *= mean_ / (mode_ + step);
            below *= std::max(mode_ - step + 1, 0) * inverse_mean;
            left -= above + below;
            if (left < 0) return left + below < 0 ? mode_ + step : mode_ - step;
        }
        return mode_;  // the masses, as rounded, sum to a hair under 1
    }

private:
    double mean_;
    int mode_;
    double at_mode_;
};

class Bernoulli {
public:
    // What is done to consecutive words that have one probability.
    struct Step {
        // The first three draw the digits, and then darts that set a lane up or down. The last two share out
        // what earlier steps drew: "one of the two" in the first half of the words, and "both" in the second.
        enum Kind { kDigitsAlone, kRepairingDarts, kFailingDarts, kPairFailures, kPairSuccesses } kind;
        int first;
        int size;               // a power of two, so that a dart is a few random bits
        int16_t digits = 0;     // a lane starts up with probability numerator / 2^digits
        int16_t numerator = 0;  // odd, unless there are no digits
        Poisson darts{0};
    };

    // Equal neighbours are drawn together, which is quicker.
    explicit Bernoulli(std::span<const Chance> chances);

    const std::vector<Step>& steps() const { return steps_; }
    size_t words() const { return steps_.empty() ? 0 : steps_.back().first + steps_.back().size; }
    size_t bytes() const { return steps_.size() * sizeof(Step); }

private:
    // A dart's 16 bits can address this many words.
    static constexpr int kLongestRun = 65536 / kLanes;

    // Appends the cheapest steps for these words.
    void plan(Chance chance, int first, int size);

    std::vector<Step> steps_;
};

// The same problem with links of one probability side by side.
Problem grouped_by_chance(const Problem& problem);

}  // namespace reliab
