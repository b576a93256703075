// Splitting, after Botev, L'Ecuyer, Rubino, Simard and Tuffin (2013), with one state in each of 512 lanes.
//
// States are drawn at inflated failure probabilities, where failure is common. The probabilities then fall to
// the true ones by stages. In each, parts are repaired at random, the states that still fail are copied into
// the lanes of the others, and Metropolis moves mix them. The product of the surviving shares is an unbiased
// estimate of the unreliability, and the states that are left are a weighted sample of the failures.
#pragma once

#include <array>
#include <memory>

#include "rare/event.hpp"
#include "sampling/wide_random.hpp"

namespace reliab::rare {

struct Stage {
    Bernoulli repair;                          // leads from the stage before, or from all down, to this one
    Bernoulli fresh;                           // this stage's own probabilities
    std::shared_ptr<const Bernoulli> redrawn;  // the parts that a move draws afresh
    int moves = 0;
    int far_side_moves = 0;
};

class Population {
public:
    explicit Population(const Event& event);

    // With every part down in the first `size` lanes.
    void start(int size);
    // Goes on through those of the stages that it has not passed yet, unless no state is left.
    void advance(std::span<const Stage> stages, WideRandom& random, Pacer& pacer);

    // The steps of one stage, for a pilot run that is still choosing it.
    void resample(WideRandom& random);
    // The share of the proposed states that were accepted.
    double move(const Bernoulli& fresh, const Bernoulli& redrawn, WideRandom& random, Pacer& pacer);
    void move_far_sides(const Stage& stage, WideRandom& random, Pacer& pacer);
    // The share of the states that would still fail. Nothing changes until `keep_repair`.
    double try_repair(const Bernoulli& repair, WideRandom& random, Pacer& pacer);
    void keep_repair();

    const States& states() const { return states_; }
    const Mask& failing() const { return failing_; }
    // Each failing lane stands for this much probability, times the size.
    double weight() const { return weight_; }
    double estimate() const { return weight_ * failing_.count() / size_; }
    // The first state that a lane descends from. The descendants of different ones are nearly independent.
    int ancestor(int lane) const { return ancestors_[lane]; }

private:
    Width width_;
    FailureTest test_;
    std::vector<FarSideMove> far_side_moves_;
    States states_, spare_, chosen_;
    Mask failing_ = Mask::none(), failing_if_repaired_ = Mask::none();
    int size_ = 0;
    size_t stages_passed_ = 0;
    double weight_ = 1;
    std::array<int, kLanes> ancestors_{};
};

}  // namespace reliab::rare
