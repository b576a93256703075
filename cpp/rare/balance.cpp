#include "rare/balance.hpp"

#include <cmath>
#include <numeric>

#include "rare/shrink.hpp"

namespace reliab::rare {
namespace {

constexpr uint64_t kScoutSeed = 0x73636f7574;
constexpr int kScouts = 2;
// The rest were chosen by trial, on the tuning seeds of bench/coverage.py.
constexpr double kLeastDrop = 4, kDropPerDepth = 0.25;  // in the logarithm of the estimate, along one leg
constexpr int kFirstRounds = 10, kLaterRounds = 3;      // of scouting, on the first leg and on each other
constexpr double kGain = 0.5;                           // the share of a measured imbalance that is undone
constexpr double kMostChange = 2;                       // of a speed, in one round
constexpr double kLeastSpeed = 1e-3;                    // as a share of the mean
constexpr double kMostHaste = 0.75;  // the share of its remaining way by which the last waypoint is moved

// What the scouts of one round saw, by part.
struct Sightings {
    std::vector<double> cuts;     // in how many lanes' cuts it was
    std::vector<double> pivotal;  // the pivotal parts of those lanes, summed
};

class Balancer {
public:
    Balancer(const Event& event, double budget, const Crew& crew)
        : event_(event),
          budget_(budget),
          crew_(crew),
          schedule_(event, crew.control().memory_limit()),
          leg_{true_strengths(event), true_strengths(event)},
          missed_(event.chances.size()),
          rounds_unseen_(event.chances.size()),
          cut_sizes_(event.chances.size()),
          pilot_(event) {}

    bool spent() const { return work_ + schedule_.pilot_work() > budget_; }
    const Strengths& reached() const { return schedule_.reached(); }
    bool arrived() const { return reached() == leg_.goal; }
    double estimate() const { return estimate_; }

    // Balances the speeds for the end of one more leg, and goes there.
    void add_leg() {
        const size_t stages = schedule_.stages().size();
        const Strengths start = reached();
        const double stop = estimate_ * std::exp(-std::max(kLeastDrop, -kDropPerDepth * std::log(estimate_)));
        for (int rounds = stages == 0 ? kFirstRounds : kLaterRounds;; --rounds) {
            walk(stop);
            if (rounds == 0 || spent()) break;
            const Sightings seen = scout();
            adjust(seen, start);
            schedule_.cut_back(stages, start);
        }
        estimate_ = pilot_.estimate();
    }

private:
    WideRandom next_random() { return {kScoutSeed, streams_++, event_.width}; }

    // The first scout sets the stages of the leg. Speeds are then scaled so that the leg takes a time of 1.
    void walk(double stop) {
        WideRandom random = next_random();
        Pacer pacer(crew_.control());
        do {
            pilot_.start(kLanes);
            pilot_.advance(schedule_.stages(), random, pacer);
            work_ += schedule_.run_work();
        } while (!pilot_.failing().any() && !spent());
        if (!pilot_.failing().any()) return;
        const double time = schedule_.extend(leg_, stop, pilot_, random, pacer);
        if (arrived()) return;
        for (double& speed : leg_.speeds) speed *= time;
    }

    Sightings scout() {
        std::vector<WideRandom> randoms;
        for (int i = 0; i < kScouts; ++i) randoms.push_back(next_random());
        const auto search = [&](int i, int, Pacer& pacer) {
            if (i == 0) return cuts_of(pilot_, randoms[i], pacer);
            Population scout(event_);
            scout.start(kLanes);
            scout.advance(schedule_.stages(), randoms[i], pacer);
            return cuts_of(scout, randoms[i], pacer);
        };
        const size_t count = event_.chances.size();
        Sightings seen{std::vector<double>(count), std::vector<double>(count)};
        work_ += (kScouts - 1) * schedule_.run_work();
        for (const Finding& finding : crew_.run(kScouts, search)) {
            work_ += finding.work;
            for (size_t i = 0; i < finding.cuts.size(); ++i)
                for (int part : finding.cuts[i]) {
                    seen.cuts[part] += 1;
                    seen.pivotal[part] += std::max(1, finding.pivotal[i]);
                }
        }
        return seen;
    }

    Finding cuts_of(const Population& scout, WideRandom& random, Pacer& pacer) const {
        // A state may hold several cuts, and a fixed order would always blame the same one.
        std::vector<int> order(event_.chances.size());
        std::iota(order.begin(), order.end(), 0);
        for (size_t j = order.size(); j > 1; --j) std::swap(order[j - 1], order[random.scalar().below(j)]);
        FailureTest test = event_.test;
        Shrunk shrunk = shrink(event_, test, scout.states(), scout.failing(), order, budget_ / 4, pacer);
        const std::vector<int> pivotal = count_pivotal(event_, test, scout.states(), shrunk, pacer);
        Finding finding;
        for_lanes(shrunk.finished, [&](int lane) { finding.pivotal.push_back(pivotal[lane]); });
        std::move(shrunk).add_to(finding);
        return finding;
    }

    // If each of the k pivotal parts of a family's cuts gains d / k in strength, the family becomes e^d times
    // rarer. That gives Newton's step for each part.
    void adjust(const Sightings& seen, const Strengths& start) {
        std::vector<int> moving;
        double cuts = 0, pivotal = 0, speed = 0;
        for (int part = 0; part < std::ssize(start); ++part) {
            if (std::isinf(leg_.goal[part]) || start[part] >= leg_.goal[part]) continue;
            moving.push_back(part);
            cuts += seen.cuts[part];
            pivotal += seen.pivotal[part];
            speed += leg_.speeds[part] = std::min(leg_.speeds[part], leg_.goal[part] - start[part]);
        }
        if (cuts == 0) return;
        const double usual = cuts / moving.size(), least_speed = kLeastSpeed * speed / moving.size();
        for (int part : moving) {
            double excess = std::log((seen.cuts[part] + 1) / (usual + 1));
            if (seen.cuts[part] > 0) {
                cut_sizes_[part] = seen.pivotal[part] / seen.cuts[part];
                missed_[part] = rounds_unseen_[part] = 0;
            } else {
                // How far out of sight it is cannot be told, so the steps grow until it is back.
                missed_[part] += usual;
                excess = -std::log1p(missed_[part]) * ++rounds_unseen_[part];
            }
            const double change = kGain * excess / (cut_sizes_[part] ? cut_sizes_[part] : pivotal / cuts);
            double& own = leg_.speeds[part];
            own = std::max(std::clamp(own + change, own / kMostChange, own * kMostChange), least_speed);
        }
    }

    const Event& event_;
    double budget_, work_ = 0, estimate_ = 1;
    const Crew& crew_;
    Schedule schedule_;
    Leg leg_;
    // By part: the sightings that it should have had since its last, the rounds since then, and the pivotal
    // parts of a cut that held it.
    std::vector<double> missed_, rounds_unseen_, cut_sizes_;
    Population pilot_;  // the first scout
    uint64_t streams_ = 0;
};

struct BalancedWay {
    std::vector<Strengths> waypoints;  // the last are the true strengths
    double estimate;                   // the scouts' own, or 0 if the budget ended their work early
};

BalancedWay balanced_way(const Event& event, double budget, const Crew& crew) {
    Balancer balancer(event, budget, crew);
    BalancedWay way{{}, 0};
    std::vector<double> depths;
    while (!balancer.spent() && balancer.estimate() > 1e-300) {
        balancer.add_leg();
        if (balancer.arrived()) {
            way.estimate = balancer.estimate();
            break;
        }
        way.waypoints.push_back(balancer.reached());
        depths.push_back(-std::log(balancer.estimate()));
    }
    // Families that will not matter in the end need not keep their share to the last. Each waypoint is moved
    // a part of the way towards the truth, which lowers a family in proportion to how far it has yet to fall.
    const Strengths truth = true_strengths(event);
    for (size_t k = 0; k < depths.size() && way.estimate > 0; ++k) {
        const double haste = kMostHaste * std::min(1.0, depths[k] / -std::log(way.estimate));
        for (size_t i = 0; i < truth.size(); ++i) {
            double& strength = way.waypoints[k][i];
            if (!std::isinf(truth[i]))
                strength = std::min(truth[i], strength + haste * (truth[i] - strength));
            if (k > 0) strength = std::max(strength, way.waypoints[k - 1][i]);
        }
    }
    way.waypoints.push_back(truth);
    return way;
}

// At most how many times smaller its share of the population can be, on the plain way, for a family of cuts
// that holds all of `estimate`. With every q raised to a power t below 1, a monotone event is at least as
// likely as its true probability raised to t (Birnbaum, Esary and Marshall).
double worst_thinning(const Schedule& plain, double estimate) {
    double worst = 1;
    for (const Schedule::Mark& mark : plain.marks())
        worst = std::max(worst, mark.estimate / std::pow(estimate, mark.time));
    return worst;
}

}  // namespace

SafeSchedule safe_schedule(const Event& event, double listed, bool has_all_light_cuts, double budget,
                           const Crew& crew) {
    Control& control = crew.control();
    const Strengths truth = true_strengths(event);
    const double known = std::min(listed, 1.0);
    Schedule plain = schedule_through(event, {&truth, 1}, known, control);
    const double by_pilot = plain.marks().back().estimate, estimate = std::max(by_pilot, known);
    // Even on a balanced way, a family is one of up to about this many.
    const double families = std::max(32.0, event.chances.size() / 2.0);
    const bool pilot_is_lost = !has_all_light_cuts && by_pilot < known / 10;
    if (!pilot_is_lost && worst_thinning(plain, estimate) <= families)
        return {std::move(plain), true, estimate};

    const BalancedWay way = balanced_way(event, budget, crew);
    const double floor = std::max(estimate, way.estimate);
    Schedule balanced = schedule_through(event, way.waypoints, floor, control);
    const double last = balanced.marks().back().estimate;
    return {std::move(balanced), false, std::max(floor, last)};
}

}  // namespace reliab::rare
