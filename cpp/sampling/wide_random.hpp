// The random numbers of one block of samples.
#pragma once

#include "sampling/bernoulli.hpp"
#include "sliced/states.hpp"

namespace reliab {

// Eight xoshiro256++ generators side by side, each filling 64 lanes, and a ninth for single numbers. Each bit
// of a word is a sample of its own, so the cheaper xoshiro256+, whose lowest bits are weak, would not do.
class WideRandom {
public:
    // The width changes only the speed.
    WideRandom(uint64_t seed, uint64_t block, Width width);

    Random& scalar() { return scalar_; }

    // Sets the bits of the lanes in which each part is up, in `bernoulli.words()` words.
    [[gnu::noinline]] void draw(const Bernoulli& bernoulli, Lanes* words);
    void draw(const Bernoulli& bernoulli, States& states) {
        draw(bernoulli, reinterpret_cast<Lanes*>(states.data()));
    }

private:
    Lanes state_[Random::kStateWords];
    Random scalar_;
    Width width_;
};

}  // namespace reliab
