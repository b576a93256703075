"""The sampling methods, on a whole problem or on what exact methods have left of one."""

from reliab._core import Chance, Job, Problem, TimeIsUp
from reliab._core.rare import WeightedJob, cuts_and_splitting, recursive_variance_reduction
from reliab._core.sampling import certain_outcome, crude_monte_carlo
from reliab._effort import Effort
from reliab._errors import LimitError
from reliab._result import Result, exact_result, with_factor
from reliab._sampling.binomial import binomial_result
from reliab._sampling.driver import sample
from reliab._sampling.weighted import weighted_result


def estimate(
    problem: Problem, method: str, effort: Effort, factor: Chance | None = None, steps: tuple[str, ...] = ()
) -> Result:
    """With a `factor`, the answer and the stopping rule are for it and the problem together."""

    def whole(part: Result) -> Result:
        return part if factor is None else with_factor(part, factor, steps)

    try:
        # No number of samples gives a relative error on a probability of 0.
        if (method != "cmc" or not effort.samples) and (
            works := certain_outcome(problem, effort.limits())
        ) is not None:
            step = f"the network {'works' if works else 'fails'} in every state that can occur"
            return whole(exact_result(Chance(works, not works), method, effort.elapsed(), (step,)))
        job = _job(problem, method, effort)
    except TimeIsUp:
        raise LimitError(
            f"{method} was not ready to sample within time_limit={effort.time_limit:g}; raise it"
        ) from None

    def summarize(tally: list[int], samples: int) -> Result:
        if isinstance(job, WeightedJob):
            return whole(weighted_result(tally, samples, job.scale, method, effort))
        return whole(binomial_result(tally[0], samples, method, effort))

    return sample(job, effort, summarize)


def _job(problem: Problem, method: str, effort: Effort) -> Job:
    if method == "cmc":
        return crude_monte_carlo(problem)
    return (recursive_variance_reduction if method == "rvr" else cuts_and_splitting)(problem, effort.limits())
