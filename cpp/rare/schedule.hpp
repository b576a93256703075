// The stages of splitting, chosen by a pilot run so that about half the states survive each.
#pragma once

#include "rare/population.hpp"

namespace reliab::rare {

// By part, -ln q: 0 for a part that is down, and infinity for one that never fails.
using Strengths = std::vector<double>;

Strengths true_strengths(const Event& event);

// A straight stretch of the way from all down to the true probabilities. After a time t, each part has gained
// t times its speed in strength, but has gone no further than `goal`.
struct Leg {
    std::vector<double> speeds;
    Strengths goal;
};

class Schedule {
public:
    // With no stage yet. The event must outlive it.
    Schedule(const Event& event, size_t memory_limit);

    // Adds stages along the leg, until its goal or until the pilot's estimate is below `stop`. The pilot has
    // passed the earlier stages, and passes these too. Gives the time taken.
    double extend(const Leg& leg, double stop, Population& pilot, WideRandom& random, Pacer& pacer);
    // The same straight to the goal, at which all parts arrive together. The event is known to be at least as
    // likely as `floor`, so a pilot that falls far below that has lost its way, and the rest is one stage.
    void extend_to(const Strengths& goal, double floor, Population& pilot, WideRandom& random, Pacer& pacer);
    // Forgets all but the first so many stages, which ended at these strengths.
    void cut_back(size_t stages, Strengths reached);

    std::span<const Stage> stages() const { return stages_; }
    const Strengths& reached() const { return reached_; }
    // By stage, the pilot's estimate, and the time on its leg.
    struct Mark {
        double estimate, time;
    };
    const std::vector<Mark>& marks() const { return marks_; }

    // In about nanoseconds: one population's run through the stages, and all that `extend` has done.
    double run_work() const;
    double pilot_work() const { return pilot_work_; }

private:
    Strengths after(const Leg& leg, const Strengths& start, double time) const;
    void add_stage(Bernoulli repair, Strengths next, double time, Population& pilot);
    void mix(Population& pilot, WideRandom& random, Pacer& pacer);

    const Event* event_;
    size_t memory_limit_;
    std::vector<Stage> stages_;
    std::vector<Mark> marks_;
    Strengths reached_;
    std::vector<std::shared_ptr<const Bernoulli>> redrawn_;  // by rarity
    int rarity_ = 2;                                         // a move redraws one part in 2^rarity
    double pilot_work_ = 0;
};

// A schedule through these strengths in turn, of which the last are the true ones.
Schedule schedule_through(const Event& event, std::span<const Strengths> waypoints, double floor,
                          Control& control);

}  // namespace reliab::rare
