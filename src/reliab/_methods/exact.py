"""Reductions, then dynamic programming over a decomposition."""

import math

from reliab._core import Problem
from reliab._effort import Effort
from reliab._errors import LimitError
from reliab._exact import attempt
from reliab._result import Result, exact_result


def solve(problem: Problem, effort: Effort) -> Result:
    found = attempt(problem, effort, math.inf)
    if found.pieces:
        raise LimitError(
            f"no exact answer: {found.obstacle}. Raise time_limit or memory_limit, "
            "or try method='bounds' or method='auto'"
        )
    return exact_result(found.factor, "exact", effort.elapsed(), found.steps)
