// The choice of vector instructions, made at run time.
//
// No file is compiled with wider flags. Only the two functions below are marked for AVX2 and AVX-512, and a
// kernel is inlined into them, so whatever stays a function of its own is baseline code and safe to share.
// All that a kernel calls is inlined with it, unless marked `gnu::noinline`, which a large function should
// be.
#pragma once

#include <string_view>
#include <vector>

#include "sliced/word.hpp"

#if defined(__x86_64__) && !defined(RELIAB_BASELINE_ONLY)
#define RELIAB_WIDE
#endif

namespace reliab {

enum class Width { kBaseline, kAvx2, kAvx512 };

std::string_view name_of(Width width);

// What this processor can run, narrowest first.
std::vector<Width> available_widths();

// Throws std::invalid_argument unless it is available.
Width width_named(std::string_view name);

// RELIAB_SIMD if it is set, else the widest.
Width chosen_width();

#if defined(RELIAB_WIDE)
template <class Kernel>
[[gnu::target("avx2,bmi,bmi2,popcnt"), gnu::flatten]] void with_avx2(Kernel& kernel) {
    kernel.template operator()<Word<32>>();
}

template <class Kernel>
[[gnu::target("avx512f,avx2,bmi,bmi2,popcnt"), gnu::flatten]] void with_avx512(Kernel& kernel) {
    kernel.template operator()<Word<64>>();
}
#endif

// Runs a lambda of the form [&]<class W>() RELIAB_KERNEL { ... } with W the Word of that width.
#define RELIAB_KERNEL __attribute__((always_inline))
template <class Kernel>
void with_width([[maybe_unused]] Width width, Kernel kernel) {
#if defined(RELIAB_WIDE)
    if (width == Width::kAvx512) return with_avx512(kernel);
    if (width == Width::kAvx2) return with_avx2(kernel);
#endif
    kernel.template operator()<Word<16>>();
}

}  // namespace reliab
