"""The sampling methods for a flow. Each goes on until both the probability and the shortfall are precise."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from reliab._base.errors import LimitError, LimitWarning, warn
from reliab._core import LimitReached
from reliab._core.flow import crude_shortfall, shortfall_in_open_boxes, tilts_and_splitting
from reliab._core.model import Problem
from reliab._core.run import Job
from reliab._engines.flow.boxes import Boxes, Round
from reliab._engines.flow.found import Found, Shortfall
from reliab._engines.sampling.binomial import binomial_interval, binomial_result
from reliab._engines.sampling.bounded import bounded_interval
from reliab._engines.sampling.estimate import estimate_result
from reliab._engines.sampling.estimators import estimate, prepared
from reliab._engines.sampling.weighted import (
    Missing,
    blamed,
    missing_from_splitting,
    weighted_result,
)
from reliab._run.driver import sample
from reliab._run.effort import Effort
from reliab._run.tally import Tally

_PILOT_SEED, _PILOT_SAMPLES = 0x666C6F77, 4096
# Splitting costs about as much as sampling open boxes this many times as likely as the rarer outcome.
# Rough figures, from cubes and power grids. A rare success has no tilts to help it.
_MOST_DILUTION_OF_FAILURE, _MOST_DILUTION_OF_SUCCESS = 50, 2000
_BYTES_PER_BOX, _BYTES_PER_BRANCH = 200, 16  # with the copies that are made while the tree is put together
_MOST_TREE_BYTES = 5e8


def by_crude(problem: Problem, effort: Effort, bounds: Found | None) -> Found:
    def summarize(tally: Tally) -> Found:
        return Found(binomial_result(tally, "cmc", effort), _mean_lost(tally, effort))

    return _sample(crude_shortfall(problem), effort, summarize, bounds)


def by_rare(boxes: Boxes, effort: Effort) -> Found:
    """In the open boxes, unless the rarer outcome is rare even there. Then it is found by splitting."""
    problem, bounds = boxes.problem, boxes.found(effort)
    kept = _last_that_fits(boxes.rounds, effort)
    sums, job = kept.sums, shortfall_in_open_boxes(problem, kept.threshold, effort.limits())
    pilot = Tally(job.layout, job.run(_PILOT_SEED, 0, _PILOT_SAMPLES, effort.limits()), _PILOT_SAMPLES)
    failing = sums.failing + sums.open * pilot.count("failures") / pilot.samples
    working = sums.working + sums.open * pilot.count("working") / pilot.samples
    if sums.open > _MOST_DILUTION_OF_FAILURE * failing:
        return by_splitting(problem, effort, bounds)
    if sums.open <= _MOST_DILUTION_OF_SUCCESS * working or bounds.result.rel_error <= effort.rel_error:
        return in_open_boxes(job, kept, failing > working, effort, bounds)

    # Success is rare, so a shortfall is not, and each needs a run of its own.
    def summarize(tally: Tally) -> Found:
        return _of_open_boxes(tally, kept, True, effort)

    lost = _sample(job, effort, summarize, bounds, lambda found: found.shortfall.rel_error)
    try:
        result = estimate(problem, "rare", effort, bounds=bounds.result)
    except (LimitError, LimitReached) as error:
        warn(f"the reliability is not known to rel_error={effort.rel_error:g}, as {error}", LimitWarning)
        result = replace(lost.result, converged=False)
    return Found(replace(result, converged=result.converged and lost.result.converged), lost.shortfall)


def in_open_boxes(
    job: Job, kept: Round, is_success_rarer: bool, effort: Effort, bounds: Found | None
) -> Found:
    return _sample(job, effort, lambda tally: _of_open_boxes(tally, kept, is_success_rarer, effort), bounds)


def by_splitting(problem: Problem, effort: Effort, bounds: Found | None) -> Found:
    job = prepared(partial(tilts_and_splitting, problem), effort)

    def summarize(tally: Tally) -> Found:
        missing = missing_from_splitting(tally)
        result = weighted_result(tally, job, missing, "rare", effort)
        return Found(result, _lost_in_splitting(tally, missing, job.scale, effort))

    return _sample(job, effort, summarize, bounds)


def _sample(
    job: Job,
    effort: Effort,
    summarize: Callable[[Tally], Found],
    bounds: Found | None,
    rel_error: Callable[[Found], float] = lambda found: found.rel_error,
) -> Found:
    result, tally = sample(
        job,
        effort,
        lambda tally: summarize(tally).result,
        lambda tally: rel_error(summarize(tally).within(bounds)),
        lambda result: Found(result, Shortfall(0, 0, 1)).within(bounds).result,
    )
    return Found(result, summarize(tally).within(bounds).shortfall)


def _last_that_fits(rounds: list[Round], effort: Effort) -> Round:
    room = min(effort.memory_limit / 2, _MOST_TREE_BYTES)
    fitting = (
        one
        for one in rounds
        if _BYTES_PER_BOX * one.sums.boxes + _BYTES_PER_BRANCH * one.sums.branches <= room
    )
    return [rounds[0], *fitting][-1]


def _mean_lost(tally: Tally, effort: Effort) -> Shortfall:
    total, squares = (
        min(float(tally.exact_sum("lost")), tally.samples),
        float(tally.exact_sum("lost_squares")),
    )
    return Shortfall(
        total / tally.samples, *bounded_interval(total, squares, tally.samples, effort.confidence)
    )


def _of_open_boxes(tally: Tally, kept: Round, is_success_rarer: bool, effort: Effort) -> Found:
    """What the split boxes hold exactly, and the open ones' probability times the mean of their samples."""
    sums, samples = kept.sums, tally.samples
    known, count = (
        (sums.working, tally.count("working"))
        if is_success_rarer
        else (sums.failing, tally.count("failures"))
    )
    share = count / samples
    value, low, high = (
        min(known + sums.open * x, 1.0)
        for x in (share, *binomial_interval(count, samples, effort.confidence))
    )
    error = sums.open * math.sqrt(share * (1 - share) / samples)
    step = f"the likelier states were solved exactly, and the rest, of probability {sums.open:.2g}, sampled"
    return Found(
        estimate_result(value, low, high, error, "rare", samples, effort, is_success_rarer, (step,)),
        Shortfall(*(min(sums.least_shortfall + sums.open * x, 1.0) for x in _mean_lost(tally, effort))),
    )


def _lost_in_splitting(tally: Tally, missing: Missing, scale: float, effort: Effort) -> Shortfall:
    """With room for an unseen lineage that has the usual loss, and for one state that loses everything."""
    weights = float(tally.exact_sum("values")) / tally.samples
    if weights and missing.one_term < math.inf:
        usual_share = blamed(tally, scale, effort)[0, 0] / scale / weights
        missing = missing._replace(one_term=missing.one_term * usual_share + weights / tally.samples)
    return Shortfall(*blamed(tally, scale, effort, missing=missing)[0, :3].tolist())
