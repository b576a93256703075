"""The sampling methods, on a whole problem or on what exact methods have left of one."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from reliab._base.errors import LimitError
from reliab._core import Limits, TimeIsUp
from reliab._core.model import Chance, Problem
from reliab._core.sampling import (
    Ranks,
    certain_outcome,
    crude_monte_carlo,
    cuts_and_splitting,
    recursive_variance_reduction,
)
from reliab._engines.sampling.binomial import binomial_result
from reliab._engines.sampling.estimate import within_bounds
from reliab._engines.sampling.weighted import missing_from_rvr, missing_from_splitting, weighted_result
from reliab._run.driver import Blocks, Summary, sample
from reliab._run.effort import ON_DEVICE, Effort
from reliab._run.result import Result, exact_result, with_factor
from reliab._run.tally import Tally

Prepared = TypeVar("Prepared")
_PREPARATION_WORK = 2e9  # in about nanoseconds; set by hand, and few networks need all of it
_MOST_AUDITED = 20_000


def estimate(
    problem: Problem,
    method: str,
    effort: Effort,
    factor: Chance | None = None,
    steps: tuple[str, ...] = (),
    bounds: Result | None = None,
) -> Result:
    """With a `factor`, the answer, its `bounds` and the stopping rule are for it and the problem together."""

    def whole(part: Result) -> Result:
        return part if factor is None else with_factor(part, factor, steps)

    try:
        # First, so that a device that is missing or unfit is always refused.
        crude = _crude(problem, effort) if effort.device != "cpu" else None
        # No number of samples gives a relative error on a probability of 0.
        if (method != "cmc" or not effort.samples) and (
            works := certain_outcome(problem, effort.limits())
        ) is not None:
            step = f"the network {'works' if works else 'fails'} in every state that can occur"
            return whole(exact_result(Chance(works, not works), method, effort.elapsed(), (step,)))
        job, summarize = crude or _ESTIMATORS[method](problem, effort)
    except TimeIsUp:
        raise LimitError(
            f"{method} was not ready to sample within time_limit={effort.time_limit:g}; raise it"
        ) from None
    refine = partial(within_bounds, bounds=bounds)
    return sample(job, effort, lambda tally: whole(summarize(tally)), refine=refine)[0]


def prepared(
    prepare: Callable[[float, Limits, Ranks], Prepared], effort: Effort, work: float | None = None
) -> Prepared:
    """A job of `rare`. `prepare` takes the budget, the limits and the ranks that share the work.

    `work` replaces the usual amount for the budget.
    """
    by_ranks = partial(prepare, effort.budget(work or _PREPARATION_WORK), effort.limits())
    if effort.team is None:
        return by_ranks(Ranks())
    from reliab._run.mpi.preparation import prepared_together

    return prepared_together(by_ranks, effort.team)


def _crude(problem: Problem, effort: Effort) -> tuple[Blocks, Summary]:
    def summarize(tally: Tally) -> Result:
        return binomial_result(tally, "cmc", effort)

    if effort.device == "cpu":
        return crude_monte_carlo(problem), summarize
    from reliab._engines.opencl.crude import CrudeJob

    return CrudeJob(problem, effort), lambda tally: replace(summarize(tally), steps=(ON_DEVICE,))


def _rare(problem: Problem, effort: Effort) -> tuple[Blocks, Summary]:
    job = prepared(partial(cuts_and_splitting, problem), effort)
    return job, lambda tally: weighted_result(tally, job, missing_from_splitting(tally), "rare", effort)


def _rvr(problem: Problem, effort: Effort) -> tuple[Blocks, Summary]:
    budget = effort.budget(_PREPARATION_WORK)
    job = recursive_variance_reduction(problem, budget, effort.limits())
    # Enough states that a share of the failures as large as the error is likely to be among them.
    count = effort.samples or 3 / effort.rel_error
    audit = job.audit(int(min(max(count, 256), _MOST_AUDITED)), budget / 2, effort.limits())
    audit = audit[(-audit[:, 1]).argsort(kind="stable")]
    return job, lambda tally: weighted_result(
        tally, job, missing_from_rvr(tally, audit, effort), "rvr", effort
    )


_ESTIMATORS = {"cmc": _crude, "rare": _rare, "rvr": _rvr}
