// The word of bit-slicing: 512 states side by side. A word belongs to one link or node, and its bit i, called
// lane i, says whether that part is up (or has been reached) in state i. AND and OR on words thus take one
// step of a graph search in all 512 states.
//
// The vector width decides only how many instructions an operation takes, never which bits are drawn or
// found, so every width gives the same answer.
#pragma once

#include <bit>
#include <cstdint>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

// For everything that takes a Word: it has to end up inside the caller that `with_width` compiled.
#define RELIAB_INLINE [[gnu::always_inline]] inline

namespace reliab {

inline constexpr int kLanes = 512;

// A Word as it is allocated, whatever the width.
struct alignas(64) Lanes {
    uint64_t bits[kLanes / 64];
};

template <int Bytes>
struct Vector {
    typedef uint64_t Type __attribute__((vector_size(Bytes), may_alias));
};

RELIAB_INLINE bool any_bit(const Vector<16>::Type& v) { return (v[0] | v[1]) != 0; }
#if defined(__x86_64__)
[[gnu::target("avx2")]] inline bool any_bit(const Vector<32>::Type& v) {
    return !_mm256_testz_si256(__m256i(v), __m256i(v));
}
[[gnu::target("avx512f")]] inline bool any_bit(const Vector<64>::Type& v) {
    return _mm512_test_epi64_mask(__m512i(v), __m512i(v)) != 0;
}
#endif

#define RELIAB_EACH_PART(i) _Pragma("GCC unroll 4") for (int i = 0; i < kParts; ++i)

template <int Bytes>
struct alignas(64) [[gnu::may_alias]] Word {
    using Part = typename Vector<Bytes>::Type;
    static constexpr int kParts = sizeof(Lanes) / Bytes;

    Part parts[kParts];

    Word() = default;
    // Written out, since compilers copy a plain struct in pieces narrower than the vectors that read it.
    RELIAB_INLINE Word(const Word& other) { *this = other; }
    RELIAB_INLINE Word& operator=(const Word& other) {
        RELIAB_EACH_PART(i) parts[i] = other.parts[i];
        return *this;
    }

    RELIAB_INLINE static Word* at(Lanes* lanes) { return reinterpret_cast<Word*>(lanes); }
    RELIAB_INLINE Lanes* lanes() { return reinterpret_cast<Lanes*>(this); }

    // Each 64 lanes hold this pattern.
    RELIAB_INLINE static Word repeating(uint64_t pattern) {
        Word word;
        RELIAB_EACH_PART(i) word.parts[i] = Part{} + pattern;
        return word;
    }
    RELIAB_INLINE static Word none() { return repeating(0); }
    RELIAB_INLINE static Word all() { return repeating(~uint64_t{0}); }

    RELIAB_INLINE static Word first(uint64_t count) {
        if (count >= kLanes) return all();
        Lanes lanes{};
        for (uint64_t i = 0; i < count / 64; ++i) lanes.bits[i] = ~uint64_t{0};
        lanes.bits[count / 64] = (uint64_t{1} << count % 64) - 1;
        return *at(&lanes);
    }

    RELIAB_INLINE Word& operator&=(const Word& other) {
        RELIAB_EACH_PART(i) parts[i] &= other.parts[i];
        return *this;
    }
    RELIAB_INLINE Word& operator|=(const Word& other) {
        RELIAB_EACH_PART(i) parts[i] |= other.parts[i];
        return *this;
    }
    RELIAB_INLINE Word& operator^=(const Word& other) {
        RELIAB_EACH_PART(i) parts[i] ^= other.parts[i];
        return *this;
    }
    RELIAB_INLINE Word operator&(const Word& other) const { return Word(*this) &= other; }
    RELIAB_INLINE Word operator|(const Word& other) const { return Word(*this) |= other; }
    RELIAB_INLINE Word operator~() const { return all() ^= *this; }

    RELIAB_INLINE bool any() const {
        Part merged{};
        RELIAB_EACH_PART(i) merged |= parts[i];
        return any_bit(merged);
    }

    RELIAB_INLINE int count() const {
        Lanes lanes;
        *at(&lanes) = *this;
        int total = 0;
        for (uint64_t bits : lanes.bits) total += std::popcount(bits);
        return total;
    }
};

}  // namespace reliab
