#include "rare/event.hpp"

#include "rare/population.hpp"

namespace reliab::rare {
namespace {

constexpr uint64_t kOutcomeSeed = 0x7461696c;
// Rough figures, from timing splitting on networks of 100 to 2,000 links with AVX2.
constexpr double kWorkPerPart = 10, kWorkPerTest = 1000;
constexpr double kWorkPerPartOfFlow = 1000;  // at inflated probabilities, most lanes take a flow of their own

}  // namespace

Event Event::failure(const Problem& problem, Width width) {
    const Parts parts(problem);
    const bool is_residual = problem.asks<Residual>();
    const int searches = is_residual ? 1 : std::max(1, problem.start_count());
    const double work_per_part = problem.asks<EnoughFlow>() ? kWorkPerPartOfFlow : kWorkPerPart;
    return {false,
            width,
            parts.chances(),
            make_monotone_test(problem, width),
            is_residual ? make_failure_test(problem, width) : nullptr,
            rare::far_side_moves(problem, width),
            searches,
            kWorkPerTest + work_per_part * parts.chances().size() * searches};
}

Event Event::rarer_outcome(const Problem& problem, Width width, Control& control) {
    Event event = failure(problem, width);
    if (event.true_test) return event;
    States states(event.chances.size());
    WideRandom(kOutcomeSeed, 0, width).draw(Bernoulli(event.chances), states);
    Pacer pacer(control);
    if (event.test(states, Mask::all(), pacer).count() <= kLanes / 2) return event;

    event.is_success = true;
    event.far_side_moves.clear();
    for (Chance& chance : event.chances) std::swap(chance.up, chance.down);
    event.test = [fails = std::move(event.test), actual = std::move(states)](
                     const States& exchanged, const Mask& candidates, Pacer& pacer) mutable {
        std::ranges::transform(exchanged, actual.begin(), [](const Mask& lanes) { return ~lanes; });
        return candidates & ~fails(actual, candidates, pacer);
    };
    return event;
}

}  // namespace reliab::rare
