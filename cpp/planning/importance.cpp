// Birnbaum's measure of each element, sampled: the probability that its state alone decides whether the
// network works.
//
// Crude sampling flips one part at a time in 512 bit-sliced states, and counts the lanes whose outcome
// changes. For rare failures, each weighted failing state is credited to the parts whose repair alone would
// end it.
#include "planning/importance.hpp"

#include "planning/attribution.hpp"
#include "sampling/wide_random.hpp"
#include "sliced/criterion.hpp"
#include "sliced/states.hpp"

namespace reliab::planning {
namespace {

class Pivots final : public Job {
public:
    Pivots(const Problem& problem, Width width, bool is_whole)
        : is_whole_(is_whole),
          elements_(problem.element_count()),
          parts_(problem),
          bernoulli_(parts_.chances()),
          test_(make_failure_test(problem, width)),
          width_(width) {}

    std::string identity() const override { return is_whole_ ? "pivots 1" : "pivots-in-blocks 1"; }
    uint64_t block_size() const override { return kLanes; }

private:
    size_t worker_bytes() const override { return 4 * elements_ * sizeof(Mask); }

    Worker make_worker() const override {
        return [this, test = test_, states = States(parts_.chances().size())](
                   const Block& block, std::span<uint64_t> tally, Control& control) mutable {
            WideRandom random(block.seed, block.number, width_);
            Pacer pacer(control);
            random.draw(bernoulli_, states);
            const Mask lanes = Mask::first(block.samples), failing = test(states, lanes, pacer);
            for (int part = 0; part < std::ssize(states); ++part) {
                const Mask up = states[part];
                // A repair cannot break a network, nor a failure mend one.
                const Mask could = lanes & (Mask(failing) ^= up);
                if (!could.any()) continue;
                states[part] = ~up;
                pivotal_.of(tally)[parts_.element(part)] +=
                    ((test(states, could, pacer) ^= failing) & could).count();
                states[part] = up;
            }
        };
    }

    bool is_whole_;
    size_t elements_;
    Parts parts_;
    Bernoulli bernoulli_;
    FailureTest test_;
    Width width_;
    TallyPart pivotal_ = declare_part("pivotal", elements_);
};

}  // namespace

std::unique_ptr<Job> pivots(const Problem& problem, Width width, bool is_whole) {
    require_one_of<Connected, WithinHops, WithinLength>(problem, "sampled importance");
    return std::make_unique<Pivots>(problem, width, is_whole);
}

// Few parts are down, so every lane tries its first, then its second, and so on.
std::unique_ptr<rare::WeightedJob> rare_pivots(const Problem& problem, double budget, Width width,
                                               Control& control, const rare::Ranks& ranks) {
    require_one_of<Connected, WithinHops, WithinLength>(problem, "importance for rare failures");
    rare::Event event = rare::Event::rarer_outcome(problem, width, control);
    const auto attribute = [parts = std::make_shared<const Parts>(problem), test = event.test](
                               States states, const Mask& failing, Pacer& pacer,
                               std::vector<rare::Blame>& blames) {
        std::vector<std::vector<int>> down(kLanes);
        for (int part = 0; part < std::ssize(states); ++part)
            for_lanes(failing & ~states[part], [&](int lane) { down[lane].push_back(part); });
        for (Mask open = failing; open.any();) {
            for_lanes(Mask(open), [&](int lane) {
                if (down[lane].empty())
                    clear_lane(open, lane);
                else
                    set_lane(states[down[lane].back()], lane);
            });
            for_lanes(open & ~test(states, open, pacer),
                      [&](int lane) { blames.push_back({parts->element(down[lane].back()), lane, 1}); });
            for_lanes(open, [&](int lane) {
                clear_lane(states[down[lane].back()], lane);
                down[lane].pop_back();
            });
        }
    };
    return rare::with_blame(problem, std::move(event), problem.element_count(), attribute, budget, control,
                            ranks);
}

std::unique_ptr<Job> pivots_by_demand(const Problem& problem, std::vector<double> shares) {
    require_one_of<Connected, WithinHops, WithinLength>(problem, "sampled importance");
    return crude_blame(problem, "pivots-by-demand 1", problem.element_count(),
                       blame_pivots_by_demand(problem, std::move(shares)));
}

std::unique_ptr<rare::WeightedJob> rare_pivots_by_demand(const Problem& problem, std::vector<double> shares,
                                                         double budget, Width width, Control& control,
                                                         const rare::Ranks& ranks) {
    require_one_of<Connected, WithinHops, WithinLength>(problem, "importance for rare failures");
    return rare::with_blame(problem, rare::Event::failure(problem, width), problem.element_count(),
                            blame_repairs_by_demand(problem, std::move(shares)), budget, control, ranks);
}

}  // namespace reliab::planning
