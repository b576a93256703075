"""Recursive variance reduction."""

from reliab._core import Problem
from reliab._effort import Effort
from reliab._result import Result
from reliab._sampling.estimators import estimate


def solve(problem: Problem, effort: Effort) -> Result:
    return estimate(problem, "rvr", effort)
