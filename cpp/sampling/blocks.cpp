#include "sampling/blocks.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <string>
#include <utility>

namespace reliab {

TallyPart Job::declare_part(std::string_view name, size_t counters) {
    layout_.push_back({name, tally_size(), counters});
    return layout_.back();
}

TallyPart Job::part(std::string_view name) const {
    const auto found = std::ranges::find(layout_, name, &TallyPart::name);
    if (found == layout_.end())
        throw std::invalid_argument(std::string("the tally has no part named ").append(name));
    return *found;
}

Tally Job::run(uint64_t seed, uint64_t begin, uint64_t end, Control& control) {
    const uint64_t size = block_size();
    if (begin % size != 0 || begin >= end) throw std::invalid_argument("a run must start at a block");
    const uint64_t end_block = (end - 1) / size + 1;
    const uint64_t affordable = control.memory_limit() / std::max<size_t>(worker_bytes(), 1);
    if (affordable == 0)
        throw LimitReached("one thread needs " + std::to_string(worker_bytes()) +
                           " bytes: raise memory_limit");
    const int threads = static_cast<int>(
        std::min<uint64_t>({uint64_t(control.threads()), end_block - begin / size, affordable}));
    if (std::ssize(workers_) < threads) workers_.resize(threads);

    std::atomic<uint64_t> next = begin / size;
    std::vector<Tally> tallies(threads);
    control.parallel(threads, [&](int thread) {
        // Taken out while it runs, so that one that is interrupted is never used again.
        Worker worker = workers_[thread] ? std::exchange(workers_[thread], nullptr) : make_worker();
        Tally tally(tally_size());
        for (uint64_t number; (number = next++) < end_block;) {
            control.check();
            worker({seed, number, std::min(size, end - number * size)}, tally, control);
        }
        if (puts_off_work()) worker({seed, end_block, 0}, tally, control);
        tallies[thread] = std::move(tally);
        workers_[thread] = std::move(worker);
    });
    for (int thread = 1; thread < threads; ++thread)
        std::ranges::transform(tallies[0], tallies[thread], tallies[0].begin(), std::plus<>());
    return std::move(tallies[0]);
}

void add_exactly(std::span<uint64_t> sum, double value) {
    if (value == 0) return;
    const uint64_t bits = std::bit_cast<uint64_t>(value), exponent = bits >> 52;
    const uint64_t mantissa = (bits & ((uint64_t{1} << 52) - 1)) | uint64_t{exponent > 0} << 52;
    const uint64_t shift = std::max<uint64_t>(exponent, 1) - 1;
    const unsigned __int128 aligned = static_cast<unsigned __int128>(mantissa) << shift % 32;
    for (int i = 0; i < 3; ++i) sum[shift / 32 + i] += static_cast<uint32_t>(aligned >> 32 * i);
}

}  // namespace reliab
