// The block driver. A run is cut into numbered blocks of a fixed size, a block depends only on the seed and
// its number, and tallies are integers that add, so the total does not depend on who ran what, or when.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/control.hpp"

namespace reliab {

using Tally = std::vector<uint64_t>;

struct Block {
    uint64_t seed;
    uint64_t number;
    uint64_t samples;  // fewer than the block size only at the end of a run
};

// Adds a block to a tally. It owns one thread's working memory.
using Worker = std::function<void(const Block&, std::span<uint64_t> tally, Control&)>;

class Job {
public:
    virtual ~Job() = default;

    // A function of the problem alone, and worth at least some 100 microseconds.
    virtual uint64_t block_size() const = 0;

    // Names the estimator and the version of its random stream. It changes whenever a block's tally would,
    // so that a checkpoint is never continued with other blocks.
    virtual std::string identity() const = 0;

    // The tally of samples [begin, end), where begin starts a block. At most 2^31 blocks a call.
    Tally run(uint64_t seed, uint64_t begin, uint64_t end, Control& control);

private:
    virtual size_t tally_size() const = 0;
    virtual size_t worker_bytes() const = 0;
    virtual Worker make_worker() const = 0;

    std::vector<Worker> workers_;  // kept between calls
};

// A sum of doubles without rounding, held in this many counters of a tally: counter i is in units of
// 2^(32 i - 1074). The value is finite and not negative.
inline constexpr size_t kExactSumSize = 66;
void add_exactly(std::span<uint64_t> sum, double value);

}  // namespace reliab
