#include "sliced/width.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

namespace reliab {

std::string_view name_of(Width width) {
    return width == Width::kAvx512 ? "avx512" : width == Width::kAvx2 ? "avx2" : "baseline";
}

std::vector<Width> available_widths() {
    std::vector<Width> widths{Width::kBaseline};
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) {
        widths.push_back(Width::kAvx2);
        if (__builtin_cpu_supports("avx512f")) widths.push_back(Width::kAvx512);
    }
#endif
    return widths;
}

Width chosen_width() {
    const std::vector<Width> widths = available_widths();
    const char* asked = std::getenv("RELIAB_SIMD");
    if (!asked || !*asked) return widths.back();
    std::string offered;
    for (Width width : widths) {
        if (name_of(width) == asked) return width;
        offered.append(offered.empty() ? "" : ", ").append(name_of(width));
    }
    throw std::invalid_argument(std::string("RELIAB_SIMD=") + asked + ": this processor offers " + offered);
}

}  // namespace reliab
