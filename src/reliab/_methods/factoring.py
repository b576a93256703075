"""The factoring theorem."""

from reliab._core import LimitReached, Problem
from reliab._core.states import solve_by_factoring
from reliab._effort import Effort
from reliab._errors import LimitError
from reliab._result import Result, exact_result


def solve(problem: Problem, effort: Effort) -> Result:
    try:
        chance = solve_by_factoring(problem, effort.limits())
    except LimitReached as error:
        raise LimitError(f"factoring gave up: {error}. Try method='exact' or method='auto'") from None
    return exact_result(chance, "factoring", effort.elapsed())
