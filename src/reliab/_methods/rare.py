"""The likeliest cuts by Karp and Luby's method, and every other failure by splitting."""

from reliab._core import Problem
from reliab._effort import Effort
from reliab._result import Result
from reliab._sampling.estimators import estimate


def solve(problem: Problem, effort: Effort) -> Result:
    return estimate(problem, "rare", effort)
