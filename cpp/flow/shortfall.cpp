// Sampling within the open boxes is Fishman and Shaw's idea. The boxes that were split are known exactly, so
// the samples are spent on the rest alone, and the error shrinks with the probability that is left. Each
// sample is an ordinary state, drawn for 512 lanes at once, on which the parts that its box decides are then
// imposed. Its value lies between 0 and 1, so the intervals need no assumption about a tail.
#include "flow/shortfall.hpp"

#include <optional>

#include "rare/population.hpp"
#include "sliced/sliced_flow.hpp"

namespace reliab::flow {
namespace {

class OpenBoxes {
public:
    explicit OpenBoxes(BoxTree tree) : tree_(std::move(tree)) {
        double total = 0;
        for (int i = 0; const BoxTree::Box& box : tree_.boxes) {
            if (box.open > 0) {
                cumulative_.push_back(total += box.open);
                with_open_branches_.push_back(i);
            }
            ++i;
        }
        if (cumulative_.empty()) throw std::invalid_argument("no box is left open to sample");
    }

    // Puts the lane's state into a box that is drawn by its probability. Returns that box's least shortfall.
    Amount impose(States& states, int lane, std::span<const Chance> chances, Random& random,
                  Pacer& pacer) const {
        const auto chosen = std::upper_bound(cumulative_.begin(), cumulative_.end() - 1,
                                             random.uniform() * cumulative_.back());
        const BoxTree::Box& split = tree_.boxes[with_open_branches_[chosen - cumulative_.begin()]];
        int place = open_branch(split, chances, random.uniform() * split.open);
        for (const BoxTree::Box* box = &split;; box = &tree_.boxes[box->parent]) {
            const int* const parts = &tree_.parts[box->first];
            for (int i = 0; i < place; ++i) set_lane(states[parts[i]], lane);
            clear_lane(states[parts[place]], lane);
            pacer.spend(place + 1);
            if (box->parent < 0) return split.shortfall;
            place = box->place;
        }
    }

private:
    // The one at which the open branches' probabilities add up to `mass`.
    int open_branch(const BoxTree::Box& box, std::span<const Chance> chances, double mass) const {
        int last = 0;
        double all_up = box.probability;
        for (int i = 0; i < box.branches && mass >= 0; ++i) {
            const Chance chance = chances[tree_.parts[box.first + i]];
            if (const double own = all_up * chance.down; !tree_.splits(own) && own > 0) {
                last = i;
                mass -= own;
            }
            all_up *= chance.up;
        }
        return last;
    }

    BoxTree tree_;
    std::vector<int> with_open_branches_;
    std::vector<double> cumulative_;
};

class ShortfallJob final : public Job {
public:
    ShortfallJob(Problem problem, std::optional<OpenBoxes> boxes, Width width)
        : problem_(std::make_shared<const Problem>(std::move(problem))),
          boxes_(std::move(boxes)),
          width_(width),
          parts_(*problem_),
          bernoulli_(parts_.chances()),
          demand_(static_cast<double>(total_demand(*problem_))) {}

    std::string identity() const override { return boxes_ ? "open boxes 1" : "shortfall 1"; }
    // As for `crude_monte_carlo`, but a state in a box takes some ten times as long.
    uint64_t block_size() const override {
        return kLanes * std::clamp<uint64_t>((boxes_ ? 1 << 10 : 1 << 14) / parts_.chances().size(), 1, 256);
    }

private:
    size_t worker_bytes() const override {
        return parts_.chances().size() * sizeof(Mask) + SlicedFlow::bytes_for(*problem_);
    }

    Worker make_worker() const override {
        return [this, states = States(parts_.chances().size()),
                flow = SlicedFlow(problem_, MaxFlow::Need::kShortfall)](
                   const Block& block, std::span<uint64_t> tally, Control& control) mutable {
            WideRandom random(block.seed, block.number, width_);
            Pacer pacer(control);
            std::array<Amount, kLanes> counted{};
            uint64_t short_states = 0, failures = 0;
            double lost = 0, squares = 0;
            for (uint64_t done = 0; done < block.samples; done += kLanes) {
                const Mask lanes = Mask::first(block.samples - done);
                random.draw(bernoulli_, states);
                if (boxes_)
                    for_lanes(lanes, [&](int lane) {
                        counted[lane] =
                            boxes_->impose(states, lane, parts_.chances(), random.scalar(), pacer);
                    });
                parts_.fold(states.data());
                for_lanes(flow.short_lanes(states.data(), lanes, pacer), [&](int lane) {
                    const double share = static_cast<double>(flow.shortfall(lane) - counted[lane]) / demand_;
                    ++short_states;
                    failures += counted[lane] == 0;
                    lost += share;
                    squares += share * share;
                });
            }
            working_.of(tally)[0] += block.samples - short_states;
            failures_.of(tally)[0] += failures;
            add_exactly(lost_.of(tally), lost);
            add_exactly(lost_squares_.of(tally), squares);
        };
    }

    std::shared_ptr<const Problem> problem_;
    std::optional<OpenBoxes> boxes_;
    Width width_;
    Parts parts_;
    Bernoulli bernoulli_;
    double demand_;
    TallyPart working_ = declare_part("working", 1);
    TallyPart failures_ = declare_part("failures", 1);
    TallyPart lost_ = declare_part("lost", kExactSumSize);
    TallyPart lost_squares_ = declare_part("lost_squares", kExactSumSize);
};

}  // namespace

std::unique_ptr<Job> crude_shortfall(const Problem& problem, Width width) {
    require_one_of<EnoughFlow>(problem, "the sampled shortfall");
    return std::make_unique<ShortfallJob>(grouped_by_chance(problem), std::nullopt, width);
}

std::unique_ptr<Job> shortfall_in_open_boxes(const Problem& problem, double threshold, Width width,
                                             Control& control) {
    return std::make_unique<ShortfallJob>(problem, OpenBoxes(box_tree(problem, threshold, control)), width);
}

}  // namespace reliab::flow
