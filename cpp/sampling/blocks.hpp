// The block driver. A run is cut into numbered blocks of a fixed size, a block depends only on the seed and
// its number, and tallies are integers that add, so the total does not depend on who ran what, or when.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/control.hpp"

namespace reliab {

using Tally = std::vector<uint64_t>;

// A named run of a tally's counters.
struct TallyPart {
    std::string_view name;
    size_t first, size;

    std::span<uint64_t> of(std::span<uint64_t> tally) const { return tally.subspan(first, size); }
    std::span<const uint64_t> of(const Tally& tally) const { return std::span(tally).subspan(first, size); }
};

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

    // Names the estimator and its version. It changes whenever a block's tally would have another
    // distribution, so that a checkpoint never adds up unlike blocks. Other random numbers are no such
    // change.
    virtual std::string identity() const = 0;

    // The tally of samples [begin, end), where begin starts a block. At most 2^31 blocks a call.
    Tally run(uint64_t seed, uint64_t begin, uint64_t end, Control& control);

    // The parts of a tally, in the order of their counters.
    const std::vector<TallyPart>& layout() const { return layout_; }
    // Throws std::invalid_argument if there is none of that name.
    TallyPart part(std::string_view name) const;

protected:
    // Appends a part to the layout. A job keeps each in a member, so the members' order is the counters'.
    // The name is a literal.
    TallyPart declare_part(std::string_view name, size_t counters);

private:
    size_t tally_size() const { return layout_.empty() ? 0 : layout_.back().first + layout_.back().size; }
    virtual size_t worker_bytes() const = 0;
    virtual Worker make_worker() const = 0;
    // Whether a worker may keep a part of a block for later. An empty block then ends its share of a run.
    virtual bool puts_off_work() const { return false; }

    std::vector<TallyPart> layout_;
    std::vector<Worker> workers_;  // kept between calls
};

// A sum of doubles without rounding, held in this many counters of a tally: counter i is in units of
// 2^(32 i - 1074). The value is finite and not negative.
// A double's bits span 2098 binary places, which take 66 counters of 32.
inline constexpr size_t kExactSumSize = 66;
void add_exactly(std::span<uint64_t> sum, double value);

}  // namespace reliab
