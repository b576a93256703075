// Crude Monte Carlo: draw states of the network, and count those that fail. This is the estimator of
// Lapinski, Lin and McHugh under a hop limit, and of Pascual, Otero and Rocco for all terminals
// (docs/papers.md).
//
// The states are bit-sliced. Each part that can fail has one word of 512 bits, and bit i says whether the
// part is up in sample i. One run of the criterion's check over those words therefore decides 512 samples.
#include "sampling/crude.hpp"

#include "residual/survivors.hpp"
#include "sampling/sieve.hpp"
#include "sampling/wide_random.hpp"
#include "sliced/criterion.hpp"

namespace reliab {
namespace {

// Where a few parts share one probability, several words of each are drawn at once, since every run of equal
// parts has a fixed cost. This many words stay in the nearest cache.
constexpr size_t kWordsInBatch = 256;

std::vector<Chance> batch_of(std::span<const Chance> chances) {
    const auto differ = [](Chance a, Chance b) { return a.up != b.up || a.down != b.down; };
    if (chances.empty() || std::ranges::adjacent_find(chances, differ) != chances.end())
        return {chances.begin(), chances.end()};
    return std::vector(chances.size() * std::max<size_t>(kWordsInBatch / chances.size(), 1), chances[0]);
}

// `Check` is a criterion's check, or a `Sieve`.
template <class Check>
class Crude final : public Job {
public:
    Crude(const Problem& problem, Width width)
        : width_(width),
          size_((problem.asks<Residual>() ? 0 : problem.link_count()) + problem.node_count()),
          parts_(problem),
          bernoulli_(batch_of(parts_.chances())),
          check_(problem) {}

    std::string identity() const override { return "cmc 1"; }
    // Some 2^14 words of state, a round number for the least work that a block should have.
    uint64_t block_size() const override { return kLanes * std::clamp<uint64_t>((1 << 14) / size_, 1, 256); }

private:
    static constexpr bool kSifts = std::is_same_v<Check, Sieve>;

    size_t worker_bytes() const override { return (kSifts ? 3 : 2) * size_ * sizeof(Lanes); }
    bool puts_off_work() const override { return kSifts; }

    Worker make_worker() const override {
        return
            [this, state = std::vector<Lanes>(bernoulli_.words()), scratch = typename Check::Scratch(check_)](
                const Block& block, std::span<uint64_t> tally, Control& control) mutable {
                failures_.of(tally)[0] += count_failures(block, state.data(), scratch, control);
            };
    }

    uint64_t count_failures(const Block& block, Lanes* lanes, typename Check::Scratch& scratch,
                            Control& control) const {
        Pacer pacer(control);
        if constexpr (kSifts)
            if (block.samples == 0) return check_.clear_backlog(scratch, width_, pacer);
        uint64_t failures = 0;
        WideRandom random(block.seed, block.number, width_);
        with_width(width_, [&]<class W>() RELIAB_KERNEL {
            W *const batch = W::at(lanes), *const end = batch + bernoulli_.words(), *state = end;
            for (uint64_t done = 0; done < block.samples; done += kLanes, state += parts_.chances().size()) {
                if (state == end) {
                    random.draw(bernoulli_, lanes);
                    state = batch;
                }
                const W drawn = W::first(block.samples - done);
                W left = parts_.fold(state) & drawn;
                if constexpr (kSifts)
                    failures += check_.count_failures(state->lanes(), *left.lanes(), scratch, width_, pacer);
                else
                    left = check_(state, left, scratch, pacer);
                failures += (drawn & ~left).count();
            }
        });
        return failures;
    }

    Width width_;
    size_t size_;
    Parts parts_;
    Bernoulli bernoulli_;
    Check check_;
    TallyPart failures_ = declare_part("failures", 1);
};

}  // namespace

std::unique_ptr<Job> crude_monte_carlo(const Problem& problem, Width width) {
    if (!std::ranges::is_sorted(problem.link_chances, {}, &Chance::down))
        return crude_monte_carlo(grouped_by_chance(problem), width);
    if (Sieve::suits(problem)) return std::make_unique<Crude<Sieve>>(problem, width);
    return with_criterion(problem, [&]<class Check>(std::type_identity<Check>) -> std::unique_ptr<Job> {
        return std::make_unique<Crude<Check>>(problem, width);
    });
}

std::optional<bool> certain_outcome(const Problem& problem, Control& control) {
    if (problem.asks<Residual>()) return residual::certain_outcome(problem);
    return with_criterion(problem, [&]<class Check>(std::type_identity<Check>) -> std::optional<bool> {
        using W = Word<16>;
        const Parts parts(problem);
        const Check check(problem);
        typename Check::Scratch scratch(check);
        Pacer pacer(control);
        // Lane 0 is the best state that can occur, and lane 1 the worst.
        std::vector<Lanes> lanes;
        for (Chance chance : parts.chances())
            lanes.push_back({{(chance.up > 0 ? 1u : 0u) | (chance.down > 0 ? 0u : 2u)}});
        W* state = W::at(lanes.data());
        const int working = check(state, parts.fold(state) & W::first(2), scratch, pacer).count();
        return working == 1 ? std::nullopt : std::optional(working == 2);
    });
}

}  // namespace reliab
