// Draws 512 independent states of every part, with the probabilities as given, not rounded to a few digits.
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
#include "sliced/width.hpp"

namespace reliab {

// Eight xoshiro256++ generators side by side, each filling 64 lanes, and a ninth for single numbers. Each bit
// of a word is a sample of its own, so the cheaper xoshiro256+, whose lowest bits are weak, would not do.
template <class W>
class WideRandom {
public:
    RELIAB_INLINE WideRandom(uint64_t seed, uint64_t block) : scalar(seed, block) {
        int index = Random::kStateWords;
        for (W& word : state_) {
            Lanes lanes;
            for (uint64_t& bits : lanes.bits) bits = seed_word(seed, block, index++);
            word = *W::at(&lanes);
        }
    }

    // The same generators at another width.
    template <class Other>
    RELIAB_INLINE explicit WideRandom(const WideRandom<Other>& other) : scalar(other.scalar) {
        for (int i = 0; i < Random::kStateWords; ++i) state_[i] = reinterpret_cast<const W&>(other.state_[i]);
    }

    RELIAB_INLINE W word() {
        constexpr int kParts = W::kParts;
        W out;
        auto& [a, b, c, d] = state_;
        RELIAB_EACH_PART(i) xoshiro_step(a.parts[i], b.parts[i], c.parts[i], d.parts[i], out.parts[i]);
        return out;
    }

    Random scalar;

private:
    template <class>
    friend class WideRandom;

    W state_[Random::kStateWords];
};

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
    // Equal neighbours are drawn together, which is quicker.
    explicit Bernoulli(std::span<const Chance> chances);

    size_t words() const { return steps_.empty() ? 0 : steps_.back().first + steps_.back().size; }
    size_t bytes() const { return steps_.size() * sizeof(Step); }

    // Sets the bits of the lanes in which each part is up.
    template <class W>
    RELIAB_INLINE void draw(W* state, WideRandom<W>& random) const {
        for (const Step& step : steps_) {
            W* words = state + step.first;
            if (step.kind == Step::kPairFailures || step.kind == Step::kPairSuccesses) {
                share_out(step, words, random);
                continue;
            }
            draw_digits(step, words, random);
            if (step.kind == Step::kRepairingDarts)
                throw_darts<true>(step.darts(random.scalar), words, step.size, random);
            else if (step.kind == Step::kFailingDarts)
                throw_darts<false>(step.darts(random.scalar), words, step.size, random);
        }
    }

private:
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

    // A dart's 16 bits can address this many words.
    static constexpr int kLongestRun = 65536 / kLanes;
    static constexpr uint64_t kEachDart = 0x0001000100010001;

    // Appends the cheapest steps for these words.
    void plan(Chance chance, int first, int size);

    template <class W>
    RELIAB_INLINE static void draw_digits(const Step& step, W* words, WideRandom<W>& random) {
        const int size = step.size, digits = step.digits, numerator = step.numerator;
        if (digits == 0) {
            const W constant = W::repeating(-uint64_t(numerator));
            for (int i = 0; i < size; ++i) words[i] = constant;
            return;
        }
        // From the last digit to the first: OR with a random word maps x to (1 + x) / 2, and AND to x / 2.
        for (int i = 0; i < size; ++i) words[i] = random.word();
        for (int digit = 1; digit < digits; ++digit) {
            if (numerator >> digit & 1)
                for (int i = 0; i < size; ++i) words[i] |= random.word();
            else
                for (int i = 0; i < size; ++i) words[i] &= random.word();
        }
    }

    template <class W>
    RELIAB_INLINE static void share_out(const Step& step, W* words, WideRandom<W>& random) {
        const int half = step.size / 2;
        const bool of_failures = step.kind == Step::kPairFailures;
        for (int i = 0; i < half; ++i) {
            const W one = words[i], both = words[half + i], which = random.word();
            words[i] = of_failures ? (one | which) & both : (one & which) | both;
            words[half + i] = of_failures ? (one | ~which) & both : (one & ~which) | both;
        }
    }

    // In the low byte of each 16 bits, the one bit that the dart's last three digits choose.
    template <class Part>
    RELIAB_INLINE static void choose_bits(const Part& darts, Part& bits) {
        bits = (darts & kEachDart) + kEachDart;
        for (const int digit : {1, 2}) {
            const Part is_set = darts >> digit & kEachDart, where_set = (is_set << 8) - is_set;
            bits ^= (bits ^ bits << (1 << digit)) & where_set;
        }
    }

    // A dart chooses a byte of the words and a bit of it. Both are worked out for a whole word of darts at
    // once, which leaves three instructions for each.
    template <bool Repair, class W>
    RELIAB_INLINE static void throw_darts(int count, W* words, int size, WideRandom<W>& random) {
        typedef uint16_t __attribute__((may_alias)) Dart;
        constexpr int kParts = W::kParts, kDartsInWord = sizeof(W) / sizeof(Dart);
        auto* bytes = reinterpret_cast<unsigned char*>(words);
        for (; count > 0; count -= kDartsInWord) {
            W places = random.word(), bits;
            RELIAB_EACH_PART(i) {
                choose_bits(places.parts[i], bits.parts[i]);
                places.parts[i] = places.parts[i] >> 3 & kEachDart * (size * sizeof(W) - 1);
            }
            if (!Repair) bits = ~bits;
            asm volatile("" : "+m"(places), "+m"(bits));  // loads are cheaper than taking the vectors apart
            const auto hit = [&](int i) RELIAB_KERNEL {
                unsigned char& byte = bytes[reinterpret_cast<const Dart*>(&places)[i]];
                const Dart bit = reinterpret_cast<const Dart*>(&bits)[i];
                byte = Repair ? byte | bit : byte & bit;
            };
            if (count >= kDartsInWord) {
#pragma GCC unroll 32
                for (int i = 0; i < kDartsInWord; ++i) hit(i);
            } else {
                for (int i = 0; i < count; ++i) hit(i);
            }
        }
    }

    std::vector<Step> steps_;
};

// The same problem with links of one probability side by side.
Problem grouped_by_chance(const Problem& problem);

}  // namespace reliab
