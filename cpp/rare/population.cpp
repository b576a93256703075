#include "rare/population.hpp"

#include <numeric>

namespace reliab::rare {
namespace {

struct LaneCopy {
    int from, to;
};

// Transposes eight squares of 64 by 64 bits, one in each column of the 64 words, by swapping ever smaller
// blocks. Word j then holds, in column c, all 64 parts of lane 64 c + j.
template <class W>
RELIAB_INLINE void transpose(W* words) {
    constexpr int kParts = W::kParts;
    uint64_t low = 0xffffffff;
#pragma GCC unroll 6
    for (int half = 32; half > 0; half /= 2, low ^= low << half) {
        for (int row = 0; row < 64; row = (row + half + 1) & ~half) {
            RELIAB_EACH_PART(i) {
                const auto swapped = (words[row].parts[i] >> half ^ words[row + half].parts[i]) & low;
                words[row].parts[i] ^= swapped << half;
                words[row + half].parts[i] ^= swapped;
            }
        }
    }
}

void copy_lanes(States& states, std::span<const LaneCopy> copies, Width width) {
    std::array<Mask, 64> square{};
    for (size_t first = 0; first < states.size(); first += square.size()) {
        const size_t count = std::min(square.size(), states.size() - first);
        with_width(width, [&]<class W>() RELIAB_KERNEL {
            W *words = reinterpret_cast<W*>(square.data()), *own = reinterpret_cast<W*>(&states[first]);
            for (size_t i = 0; i < count; ++i) words[i] = own[i];
            transpose(words);
            for (const auto [from, to] : copies)
                columns(square[to % 64])[to / 64] = columns(square[from % 64])[from / 64];
            transpose(words);
            for (size_t i = 0; i < count; ++i) own[i] = words[i];
        });
    }
}

}  // namespace

Population::Population(const Event& event)
    : width_(event.width),
      test_(event.test),
      far_side_moves_(event.far_side_moves),
      states_(event.chances.size()),
      spare_(states_.size()),
      chosen_(states_.size()) {}

void Population::start(int size) {
    size_ = size;
    stages_passed_ = 0;
    weight_ = 1;
    failing_ = Mask::first(size);
    std::ranges::fill(states_, Mask::none());
    std::iota(ancestors_.begin(), ancestors_.end(), 0);
}

void Population::advance(std::span<const Stage> stages, WideRandom& random, Pacer& pacer) {
    while (stages_passed_ < stages.size() && failing_.any()) {
        if (stages_passed_ > 0) {
            const Stage& last = stages[stages_passed_ - 1];
            resample(random);
            move_far_sides(last, random, pacer);
            for (int i = 0; i < last.moves; ++i) move(last.fresh, *last.redrawn, random, pacer);
        }
        try_repair(stages[stages_passed_].repair, random, pacer);
        keep_repair();
    }
}

double Population::try_repair(const Bernoulli& repair, WideRandom& random, Pacer& pacer) {
    random.draw(repair, spare_);
    for (size_t part = 0; part < states_.size(); ++part) spare_[part] |= states_[part];
    failing_if_repaired_ = test_(spare_, failing_, pacer);
    return static_cast<double>(failing_if_repaired_.count()) / size_;
}

void Population::keep_repair() {
    std::swap(states_, spare_);
    failing_ = failing_if_repaired_;
    ++stages_passed_;
}

// Systematic resampling: each survivor gets size / survivors lanes on average, and keeps its own.
void Population::resample(WideRandom& random) {
    const int survivors = failing_.count();
    if (survivors == size_) return;
    weight_ = estimate();
    std::array<LaneCopy, kLanes> copies;
    size_t count = 0;
    for_lanes(Mask::first(size_) & ~failing_, [&](int lane) { copies[count++].to = lane; });
    LaneCopy* copy = copies.data();
    int credit = random.scalar().below(survivors);
    for_lanes(failing_, [&](int parent) {
        for (credit += size_ - survivors; credit >= survivors; credit -= survivors, ++copy) {
            copy->from = parent;
            ancestors_[copy->to] = ancestors_[parent];
        }
    });
    copy_lanes(states_, {copies.data(), count}, width_);
    failing_ = Mask::first(size_);
}

void Population::move_far_sides(const Stage& stage, WideRandom& random, Pacer& pacer) {
    for (int i = 0; i < stage.far_side_moves; ++i) {
        random.draw(stage.fresh, spare_);
        far_side_moves_[(stages_passed_ * stage.far_side_moves + i) % far_side_moves_.size()](
            states_, spare_, failing_, pacer);
    }
}

double Population::move(const Bernoulli& fresh, const Bernoulli& redrawn, WideRandom& random, Pacer& pacer) {
    random.draw(fresh, spare_);
    random.draw(redrawn, chosen_);
    for (size_t part = 0; part < states_.size(); ++part)
        spare_[part] = (spare_[part] & chosen_[part]) | (states_[part] & ~chosen_[part]);
    const Mask accepted = test_(spare_, failing_, pacer);
    for (size_t part = 0; part < states_.size(); ++part)
        states_[part] = (spare_[part] & accepted) | (states_[part] & ~accepted);
    return static_cast<double>(accepted.count()) / size_;
}

}  // namespace reliab::rare
