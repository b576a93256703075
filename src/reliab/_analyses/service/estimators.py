"""The samplers of service. Each gives, for every outlet of a piece, its supply from the piece's entry."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from reliab._core.model import Problem
from reliab._core.run import Job
from reliab._core.service import (
    ContractionJob,
    contraction_service,
    crude_service,
    crude_service_with_outages,
    rare_service,
)
from reliab._engines.sampling.binomial import binomial_rows
from reliab._engines.sampling.bounded import bounded_interval
from reliab._engines.sampling.estimators import prepared
from reliab._engines.sampling.sums import Sums, mean_rows, normal_margin, std_error, unseen_margin
from reliab._engines.sampling.weighted import blamed, caveats, missing_from_splitting
from reliab._model.chances import Floats
from reliab._run.effort import Effort
from reliab._run.tally import Tally

# Both set by hand, and tried by bench/planning_coverage.py.
_CLUMP = 2  # how many cuts that no sample has shown may come in one, since they share parts
_PARTS_OF_A_CUT = 3  # that could each end an outage which no sample has shown
_LISTING_WORK = 6e9  # in about nanoseconds; set by hand, and few networks need all of it
# `blamed` cuts its figures off at 1, as probabilities. Outages are scaled by this to stay clear of that.
_HEADROOM = 2.0**-20


class Sampled(NamedTuple):
    """What is asked of a sampler. The arrays are by outlet, but `cycles` is by element, or None."""

    problem: Problem
    shares: Floats  # they add up to at most 1
    floors: Floats  # each one's chance of not being served anyway
    cycles: Floats | None
    is_whole: bool  # whether this is the user's problem as it stands


class Rows(NamedTuple):
    """Rows of an estimate, its interval and its standard error: one for each outlet, and then their mean."""

    unserved: Floats
    outages: Floats | None = None
    caveats: tuple[str, ...] = ()


class Estimator(NamedTuple):
    job: Job
    rows: Callable[[Tally], Rows]


def crude(asked: Sampled, effort: Effort) -> Estimator:
    count, confidence = len(asked.shares), effort.confidence

    def unserved(counts: list[int], lost: float, spread: float, samples: int) -> Floats:
        """`spread` is the sum of the squared deviations of the share lost."""
        nodes = binomial_rows(counts, samples, confidence)
        errors = np.sqrt(nodes[:, 0] * (1 - nodes[:, 0]) / samples)
        total = min(lost, samples)
        low, high = bounded_interval(total, spread + lost**2 / samples, samples, confidence)
        mean = (total / samples, low, high, math.sqrt(max(spread, 0)) / samples)
        return np.vstack((np.column_stack((nodes, errors)), mean))

    def from_counts(tally: Tally) -> Rows:
        lost, squares, samples = tally.exact_sum("lost"), tally.exact_sum("lost_squares"), tally.samples
        return Rows(
            unserved(tally.counts("unserved"), float(lost), float(squares - lost**2 / samples), samples)
        )

    def from_blame(tally: Tally) -> Rows:
        sums, samples = Sums.of(tally), tally.samples
        counts, lost = sums.totals[:count].astype(int).tolist(), float(sums.totals[count])
        return Rows(
            unserved(counts, lost, float(sums.squares[count]) - lost**2 / samples, samples),
            unit * mean_rows(sums.at(slice(count + 1, None)), samples, confidence),
        )

    if asked.cycles is None:
        return Estimator(crude_service(asked.problem, asked.shares.tolist(), asked.is_whole), from_counts)
    repairs, unit = _repairs(asked)
    return Estimator(crude_service_with_outages(asked.problem, asked.shares.tolist(), repairs), from_blame)


def rare(asked: Sampled, effort: Effort) -> Estimator:
    cycles = [] if asked.cycles is None else asked.cycles.tolist()
    prepare = partial(
        contraction_service, asked.problem, asked.shares.tolist(), asked.floors.tolist(), cycles
    )
    job = prepared(prepare, effort, _LISTING_WORK)
    return _by_splitting(asked, effort) if job is None else _by_contraction(job, len(asked.shares), effort)


def _by_contraction(job: ContractionJob, count: int, effort: Effort) -> Estimator:
    listed, unit, largest_gain, largest_loss, most_overlap = job.figures.T

    def rows(tally: Tally) -> Rows:
        sums, samples = Sums.of(tally), tally.samples
        gains, losses = sums.at(slice(0, None, 2)), sums.at(slice(1, None, 2))
        net = gains.totals - losses.totals
        error = unit * std_error(net, gains.squares + losses.squares, samples)
        margin = normal_margin(error, effort.confidence)
        above, below = (
            unseen_margin(np.maximum(_CLUMP * largest, unit * seen.typical()), samples, effort.confidence)
            for largest, seen in ((largest_gain, gains), (largest_loss, losses))
        )
        least = np.maximum(listed - most_overlap, 0)
        mean = np.maximum(listed + unit * net / samples, least)
        found = np.column_stack(
            (mean, np.maximum(mean - margin - below, least), mean + margin + above, error)
        )
        return Rows(np.minimum(found[: count + 1], 1), found[count + 1 :] if len(found) > count + 1 else None)

    return Estimator(job, rows)


def _by_splitting(asked: Sampled, effort: Effort) -> Estimator:
    def rows(tally: Tally) -> Rows:
        unserved, outages = blamed(tally, job.scale, effort, slice(figures)), None
        if repairs:
            outages = unit / _HEADROOM * blamed(tally, job.scale * _HEADROOM, effort, slice(figures, None))
        return Rows(unserved, outages, caveats(missing_from_splitting(tally)))

    figures = len(asked.shares) + 1
    repairs, unit = _repairs(asked)
    job = prepared(partial(rare_service, asked.problem, asked.shares.tolist(), repairs), effort)
    return Estimator(job, rows)


def _repairs(asked: Sampled) -> tuple[list[float], float]:
    """By element, its repairs for each year that it is down. Their unit is about the most for one outage."""
    if asked.cycles is None:
        return [], 1.0
    problem = asked.problem
    groups = [group.chance.down for group in problem.risk_groups]
    down = np.concatenate((problem.link_chances[:, 1], problem.node_chances[:, 1], groups))
    rates = np.divide(asked.cycles, down, out=np.zeros(len(down)), where=down > 0)
    unit = _PARTS_OF_A_CUT * float(rates.max()) or 1.0
    return (rates / unit).tolist(), unit
