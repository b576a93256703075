#include "sampling/wide_random.hpp"

namespace reliab {
namespace {

using Step = Bernoulli::Step;

constexpr uint64_t kEachDart = 0x0001000100010001;

// The generators' state while they run.
template <class W>
struct Generators {
    RELIAB_INLINE W word() {
        constexpr int kParts = W::kParts;
        W out;
        RELIAB_EACH_PART(i) xoshiro_step(a.parts[i], b.parts[i], c.parts[i], d.parts[i], out.parts[i]);
        return out;
    }

    W a, b, c, d;
};

template <class W>
RELIAB_INLINE void draw_digits(const Step& step, W* words, Generators<W>& random) {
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
RELIAB_INLINE void share_out(const Step& step, W* words, Generators<W>& random) {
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
RELIAB_INLINE void choose_bits(const Part& darts, Part& bits) {
    bits = (darts & kEachDart) + kEachDart;
    for (const int digit : {1, 2}) {
        const Part is_set = darts >> digit & kEachDart, where_set = (is_set << 8) - is_set;
        bits ^= (bits ^ bits << (1 << digit)) & where_set;
    }
}

// A dart chooses a byte of the words and a bit of it. Both are worked out for a whole word of darts at
// once, which leaves three instructions for each.
template <bool Repair, class W>
RELIAB_INLINE void throw_darts(int count, W* words, int size, Generators<W>& random) {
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

}  // namespace

WideRandom::WideRandom(uint64_t seed, uint64_t block, Width width) : scalar_(seed, block), width_(width) {
    int index = Random::kStateWords;
    for (Lanes& lanes : state_)
        for (uint64_t& bits : lanes.bits) bits = seed_word(seed, block, index++);
}

void WideRandom::draw(const Bernoulli& bernoulli, Lanes* lanes) {
    with_width(width_, [&]<class W>() RELIAB_KERNEL {
        W* const state = W::at(state_);
        Generators<W> random{state[0], state[1], state[2], state[3]};
        for (const Step& step : bernoulli.steps()) {
            W* words = W::at(lanes) + step.first;
            if (step.kind == Step::kPairFailures || step.kind == Step::kPairSuccesses) {
                share_out(step, words, random);
                continue;
            }
            draw_digits(step, words, random);
            if (step.kind == Step::kRepairingDarts)
                throw_darts<true>(step.darts(scalar_), words, step.size, random);
            else if (step.kind == Step::kFailingDarts)
                throw_darts<false>(step.darts(scalar_), words, step.size, random);
        }
        state[0] = random.a;
        state[1] = random.b;
        state[2] = random.c;
        state[3] = random.d;
    });
}

}  // namespace reliab
