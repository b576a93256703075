// Every terminal's own chance of not being served, where that is rare and the network is wide.
#pragma once

#include <memory>

#include "base/problem.hpp"
#include "rare/crew.hpp"
#include "sampling/blocks.hpp"

namespace reliab::planning {

// A figure is a terminal's chance of not being served, or its outages, or the sum of either by the terminals'
// stakes. The job samples what the listed cuts leave of each.
struct KnownFigure {
    double listed = 0;  // the sum over the listed cuts
    double unit = 0;    // of its tally
    // The most that one cut which is not listed adds to a sample, and that two which overlap take from it.
    double largest_gain = 0, largest_loss = 0;
    double most_overlap = 0;  // the figure is not less than `listed` by more than this
};

// Its tally has the part "blame", of rare::BlameSums with two counts for each figure: the samples above the
// listed sum, and those below.
class ContractionJob : public Job {
public:
    // By terminal after the first, and then their sum. With cycles, the same follows for outages.
    virtual const std::vector<KnownFigure>& figures() const = 0;
};

// Whether the problem has no limit, no risk group and no link whose direction matters.
bool can_contract(Problem problem);

// `stakes` and `floors` are by terminal after the first; a floor is a chance of not being served that comes
// on top, so that less need be known. `cycles` is by element, or empty. The budget limits the list of cuts.
// Gives null unless can_contract(problem), and for a problem in which so many parts fail that the others do
// not join up.
std::unique_ptr<ContractionJob> contraction_service(Problem problem, std::vector<double> stakes,
                                                    std::span<const double> floors,
                                                    std::vector<double> cycles, double budget,
                                                    Control& control, const rare::Ranks& ranks);

}  // namespace reliab::planning
