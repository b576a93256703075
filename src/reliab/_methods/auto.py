"""The choice of method: reduce, be exact where that is cheap, and bound or sample what is left.

Every decision rests on counted work or on a pilot with a fixed seed, so a call repeats on any machine.
"""

from contextlib import suppress
from dataclasses import replace
from statistics import NormalDist

from reliab._core import LimitReached, Problem, TimeIsUp
from reliab._core.reduce import join
from reliab._core.sampling import crude_monte_carlo
from reliab._effort import Effort
from reliab._errors import LimitError, LimitWarning, warn
from reliab._exact import Attempt, attempt
from reliab._methods import bounds
from reliab._result import Result, exact_result, with_factor
from reliab._sampling.estimators import estimate

# In units of about a nanosecond.
_EXACT_WORK, _BOUNDS_WORK = 1.5e9, 3e8
_SHARE_OF_TIME_LIMIT = 0.2

_PILOT_SEED, _PILOT_SAMPLES, _PILOT_WORK = 0x6175746F, 2**16, 2**28
# Both scale with the network, and `rare` costs about as much as this many crude samples.
_MOST_CRUDE_SAMPLES = 2e7


def solve(problem: Problem, effort: Effort) -> Result:
    try:
        found = attempt(problem, effort, _budget(_EXACT_WORK, effort))
        if not found.pieces:
            return exact_result(found.factor, "exact", effort.elapsed(), found.steps)
        rest = found.pieces[0] if len(found.pieces) == 1 else join(found.pieces)
        failing = _pilot(rest, effort)
    except TimeIsUp:
        raise LimitError(f"no method could start within time_limit={effort.time_limit:g}; raise it") from None
    found.steps += (f"{rest.link_count:,} links were left, too costly to solve exactly",)
    if _crude_samples(found, failing, effort) <= _MOST_CRUDE_SAMPLES:
        return estimate(rest, "cmc", effort, found.factor, found.steps)
    # Splitting is for rare failures; it does nothing for a network that hardly ever works.
    method = "rare" if failing < 0.5 else "cmc"
    if effort.samples:
        return estimate(rest, method, effort, found.factor, found.steps)
    return _bounds_or_estimate(rest, method, found, effort)


def _budget(work: float, effort: Effort) -> float:
    return min(work, effort.time_limit * _SHARE_OF_TIME_LIMIT * 1e9)


def _pilot(problem: Problem, effort: Effort) -> float:
    """A rough unreliability."""
    searches = 1 if problem.connectivity_only or problem.rooted else len(problem.terminals)
    samples = max(512, min(_PILOT_SAMPLES, _PILOT_WORK // (1 + problem.link_count * searches)))
    return crude_monte_carlo(problem).run(_PILOT_SEED, 0, samples, effort.limits())[0] / samples


def _crude_samples(found: Attempt, failing: float, effort: Effort) -> float:
    """How many it would take to reach `rel_error` on the whole."""
    up = found.factor.up
    half_width = effort.rel_error * min(found.factor.down + up * failing, up * (1 - failing))
    if half_width == 0:
        return float("inf")
    # A pilot that saw no failure does not show that there is none.
    variance = max(failing * (1 - failing), 1 / _PILOT_SAMPLES)
    spread = NormalDist().inv_cdf((1 - effort.confidence) / 2) * up / half_width
    return spread * spread * variance


def _bounds_or_estimate(rest: Problem, method: str, found: Attempt, effort: Effort) -> Result:
    enclosed = bounds.attempt(rest, replace(effort, progress=False), _budget(_BOUNDS_WORK, effort))
    enclosed = with_factor(enclosed, found.factor, found.steps)
    if enclosed.converged or enclosed.rel_error <= effort.rel_error:
        return replace(enclosed, converged=True)
    with suppress(LimitError, LimitReached):
        sampled = estimate(rest, method, effort, found.factor, found.steps)
        if sampled.converged or sampled.rel_error <= enclosed.rel_error:
            return sampled
        return replace(enclosed, seconds=effort.elapsed())
    warn("a limit left only loose bounds; raise time_limit or memory_limit", LimitWarning)
    return replace(enclosed, seconds=effort.elapsed())
