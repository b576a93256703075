#include "rare/schedule.hpp"

#include <cmath>
#include <limits>

#include "cuts/finder.hpp"

namespace reliab::rare {
namespace {

constexpr uint64_t kPilotSeed = 0x70696c6f74;
constexpr int kMostRarity = 10, kMostTries = 40;
constexpr int kLeastRarityForFarSides = 3;  // cuts of some six parts, by trial; Metropolis suits smaller ones
// The shares of the pilot that may survive a stage, and of the moves that may be accepted. Set by hand.
constexpr double kLeastShare = 0.3, kMostShare = 0.75, kLeastAccepted = 0.3, kMostAccepted = 0.6;
// In tests, roughly as timed: a move or a repair with its draws, a resampling, and planning one draw.
constexpr double kTestsPerMove = 3, kTestsPerResampling = 2, kTestsPerPlan = 12;

// Draws each part down with probability exp(from - to).
Bernoulli gaining(const Strengths& from, const Strengths& to) {
    std::vector<Chance> chances;
    double last = -1;
    for (size_t i = 0; i < to.size(); ++i) {
        const double gain = std::isinf(to[i]) ? to[i] : std::max(0.0, to[i] - from[i]);
        chances.push_back(gain == last ? chances.back() : Chance{-std::expm1(-gain), std::exp(-gain)});
        last = gain;
    }
    return Bernoulli(chances);
}

// Where many parts are needed for failure, a move can redraw few. Their number then varies slowly and by its
// square root, so the moves grow as that.
int moves_at(int rarity) { return std::max(2, 1 << rarity / 2); }

double tests_in(const Stage& stage) {
    return kTestsPerResampling + kTestsPerMove * (1 + stage.moves + stage.far_side_moves);
}

}  // namespace

Strengths true_strengths(const Event& event) {
    Strengths strengths;
    for (Chance chance : event.chances) strengths.push_back(-cuts::log_down(chance));
    return strengths;
}

Schedule::Schedule(const Event& event, size_t memory_limit)
    : event_(&event),
      memory_limit_(memory_limit),
      reached_(event.chances.size()),
      redrawn_(kMostRarity + 1) {}

Strengths Schedule::after(const Leg& leg, const Strengths& start, double time) const {
    Strengths strengths = leg.goal;
    for (size_t i = 0; i < strengths.size(); ++i)
        if (!std::isinf(strengths[i])) strengths[i] = std::min(strengths[i], start[i] + time * leg.speeds[i]);
    return strengths;
}

double Schedule::extend(const Leg& leg, double stop, Population& pilot, WideRandom& random, Pacer& pacer) {
    const Strengths start = reached_;
    double end = 0;
    for (size_t i = 0; i < start.size(); ++i)
        if (!std::isinf(leg.goal[i]) && leg.goal[i] > start[i])
            end = std::max(end, (leg.goal[i] - start[i]) / leg.speeds[i]);

    double time = 0, step = stages_.empty() ? 1 : 0.125;
    do {
        mix(pilot, random, pacer);
        // Steps known to leave too many states, and too few.
        double too_short = 0, too_long = std::numeric_limits<double>::infinity();
        for (int tries = 1;; ++tries) {
            const bool is_last = time + step >= end;
            step = std::min(step, end - time);
            Strengths next = is_last ? leg.goal : after(leg, start, time + step);
            Bernoulli repair = gaining(reached_, next);
            const double share = pilot.try_repair(repair, random, pacer);
            pilot_work_ += (kTestsPerPlan + kTestsPerMove) * event_->test_work;
            const double aimed = step * std::clamp(std::log(0.5) / std::log(share / 1.001), 0.25, 4.0);
            if (tries < kMostTries && (share < kLeastShare || (share > kMostShare && !is_last))) {
                (share < kLeastShare ? too_long : too_short) = step;
                step = too_short > 0 && !std::isinf(too_long) ? std::sqrt(too_short * too_long) : aimed;
                continue;
            }
            // The first step only finds where failure begins, and says little of the slope there.
            const double next_step = stages_.empty() ? step / 8 : aimed;
            time = is_last ? end : time + step;
            step = next_step;
            add_stage(std::move(repair), std::move(next), time, pilot);
            break;
        }
    } while (time < end && pilot.estimate() > stop);
    return time;
}

void Schedule::extend_to(const Strengths& goal, double floor, Population& pilot, WideRandom& random,
                         Pacer& pacer) {
    Leg leg{goal, goal};
    for (size_t i = 0; i < goal.size(); ++i) leg.speeds[i] = std::isinf(goal[i]) ? 0 : goal[i] - reached_[i];
    if (pilot.failing().any()) extend(leg, std::max(floor / 1000, 1e-305), pilot, random, pacer);
    if (reached_ == goal) return;
    mix(pilot, random, pacer);
    Bernoulli repair = gaining(reached_, goal);
    pilot.try_repair(repair, random, pacer);
    add_stage(std::move(repair), goal, 1, pilot);
}

void Schedule::add_stage(Bernoulli repair, Strengths next, double time, Population& pilot) {
    pilot.keep_repair();
    reached_ = std::move(next);
    stages_.push_back({std::move(repair), gaining(Strengths(reached_.size()), reached_), nullptr});
    marks_.push_back({pilot.estimate(), time});
    pilot_work_ += kTestsPerPlan * event_->test_work;
    if (2 * stages_.back().fresh.bytes() * stages_.size() > memory_limit_)
        throw LimitReached("the stages of splitting need more than memory_limit; raise it");
}

// Passes from the last stage's repairs to the next's, and tunes that stage's moves on the way.
void Schedule::mix(Population& pilot, WideRandom& random, Pacer& pacer) {
    if (stages_.empty()) return;
    const auto redrawn = [&]() -> const std::shared_ptr<const Bernoulli>& {
        const double share = std::ldexp(1, -rarity_);
        if (!redrawn_[rarity_])
            redrawn_[rarity_] =
                std::make_shared<Bernoulli>(std::vector(reached_.size(), Chance{share, 1 - share}));
        return redrawn_[rarity_];
    };
    Stage& stage = stages_.back();
    const bool by_far_sides = !event_->far_side_moves.empty() && rarity_ >= kLeastRarityForFarSides;
    stage.far_side_moves = by_far_sides ? 2 : 0;
    // A few Metropolis moves remain, for what no search frees, such as which terminal is cut off.
    stage.moves = by_far_sides ? stages_.size() % 4 == 0 : moves_at(rarity_);
    if (pilot.failing().any()) {
        pilot.resample(random);
        pilot.move_far_sides(stage, random, pacer);
        for (int i = 0; i < stage.moves; ++i) {
            const double accepted = pilot.move(stage.fresh, *redrawn(), random, pacer);
            rarity_ += (accepted < kLeastAccepted) - (accepted > kMostAccepted);
            rarity_ = std::clamp(rarity_, 0, kMostRarity);
        }
    }
    stage.redrawn = redrawn();
    pilot_work_ += tests_in(stage) * event_->test_work;
}

void Schedule::cut_back(size_t stages, Strengths reached) {
    stages_.erase(stages_.begin() + stages, stages_.end());
    marks_.resize(stages);
    reached_ = std::move(reached);
}

double Schedule::run_work() const {
    double tests = 0;
    for (const Stage& stage : stages_) tests += tests_in(stage);
    return tests * event_->test_work;
}

Schedule schedule_through(const Event& event, std::span<const Strengths> waypoints, double floor,
                          Control& control) {
    Schedule schedule(event, control.memory_limit());
    Pacer pacer(control);
    WideRandom random(kPilotSeed, 0, event.width);
    Population pilot(event);
    for (const Strengths& waypoint : waypoints) {
        // A fresh pilot for each leg, since an old one has lost some kinds of cut by chance.
        pilot.start(kLanes);
        pilot.advance(schedule.stages(), random, pacer);
        schedule.extend_to(waypoint, floor, pilot, random, pacer);
    }
    return schedule;
}

}  // namespace reliab::rare
