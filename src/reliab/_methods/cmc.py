"""Crude Monte Carlo on the network as given."""

from reliab._core import Chance, Problem
from reliab._core.sampling import certain_outcome, crude_monte_carlo
from reliab._effort import Effort
from reliab._result import Result, exact_result
from reliab._sampling.binomial import binomial_result
from reliab._sampling.driver import sample


def solve(problem: Problem, effort: Effort) -> Result:
    # No number of samples gives a relative error on a probability of 0.
    if effort.samples is None and (works := certain_outcome(problem, effort.limits())) is not None:
        step = f"the network {'works' if works else 'fails'} in every state that can occur"
        return exact_result(Chance(works, not works), "cmc", effort.elapsed(), (step,))
    return sample(
        crude_monte_carlo(problem),
        effort,
        lambda tally, samples: binomial_result(tally[0], samples, "cmc", effort),
    )
