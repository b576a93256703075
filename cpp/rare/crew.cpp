#include "rare/crew.hpp"

#include <algorithm>

namespace reliab::rare {

void Crew::among_threads(int count, const std::function<void(int, int, Pacer&)>& work) const {
    std::atomic<int> next = 0;
    control_.parallel(std::clamp(count, 1, control_.threads()), [&](int thread) {
        Pacer pacer(control_);
        for (int i = next++; i < count; i = next++) work(i, thread, pacer);
    });
}

int batch_size(double work_left, double work_of_one, int most) {
    return static_cast<int>(std::clamp<double>(work_left / std::max(work_of_one, 1.0), 1, most));
}

}  // namespace reliab::rare
