// The chance and the mean of a shortfall that is rare although many parts are usually down.
#pragma once

#include "rare/weighted_job.hpp"

namespace reliab::flow {

// Its tally is that of `rare::with_blame` with one count, the share of the demand that is lost. The network
// must be able to fail and to work. The budget, in about nanoseconds, limits the preparation, which the ranks
// share.
std::unique_ptr<rare::WeightedJob> tilts_and_splitting(const Problem& problem, double budget, Width width,
                                                       Control& control, const rare::Ranks& ranks);

}  // namespace reliab::flow
