"""Every state of the network as given."""

from reliab._core import EXACT_SUM_SIZE, Chance, LimitReached, Problem
from reliab._core.states import enumeration
from reliab._effort import Effort
from reliab._errors import LimitError
from reliab._result import Result, exact_result
from reliab._sampling.driver import Run, exact_sum


def solve(problem: Problem, effort: Effort) -> Result:
    try:
        job, words = enumeration(problem)
        run = Run(job, effort)
        for _ in run.advance(words):
            pass
    except LimitReached as error:
        raise LimitError(f"enumeration gave up: {error}. Try method='exact' or method='auto'") from None
    up, down = exact_sum(run.tally), exact_sum(run.tally[EXACT_SUM_SIZE:])
    return exact_result(Chance(float(up), float(down)), "enumerate", effort.elapsed())
