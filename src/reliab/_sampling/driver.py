"""Runs a job's blocks until the samples, the precision or the time asked for is reached.

The stopping rule is consulted at sample counts that follow from the tally alone. The work between two of
them is cut into slices by the clock, for progress and the time limit, which cannot change the total.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from reliab._core import EXACT_SUM_SIZE, Job, TimeIsUp
from reliab._effort import MAX_SAMPLES, Effort
from reliab._errors import LimitError, LimitWarning, warn
from reliab._result import Result
from reliab._sampling.progress import reporter

_SLICE_SECONDS = 0.2
_MOST_GROWTH = 8


class Run:
    """A job's tally over its first `done` samples."""

    def __init__(self, job: Job, effort: Effort) -> None:
        self.job, self.effort = job, effort
        self.block_size = job.block_size
        self.done = 0
        self.tally: list[int] = []
        self._slice_blocks = effort.threads

    def advance(self, goal: int) -> Iterator[None]:
        """Go on to `goal` samples, pausing after each slice. Raises TimeIsUp, and keeps the whole slices."""
        effort = self.effort
        while self.done < goal:
            end, started = min(goal, self.done + self._slice_blocks * self.block_size), time.perf_counter()
            counts = self.job.run(effort.seed, self.done, end, effort.limits())
            self.tally = [a + b for a, b in zip(self.tally, counts, strict=True)] if self.done else counts
            blocks, self.done = math.ceil((end - self.done) / self.block_size), end
            # A slice that the time limit cuts short is lost, so they shrink towards it.
            seconds = min(_SLICE_SECONDS, (effort.time_limit - effort.elapsed()) / 2)
            fitting = int(blocks * seconds / max(time.perf_counter() - started, 1e-6))
            self._slice_blocks = max(effort.threads, fitting - fitting % effort.threads)
            yield


def sample(job: Job, effort: Effort, summarize: Callable[[list[int], int], Result]) -> Result:
    """`summarize` makes a Result from a tally and its number of samples."""
    run = Run(job, effort)
    goal = effort.samples or run.block_size
    try:
        with reporter(effort) as report:
            while True:
                for _ in run.advance(goal):
                    if report:
                        report(replace(summarize(run.tally, run.done), converged=False))
                result = summarize(run.tally, run.done)
                if effort.samples or result.rel_error <= effort.rel_error:
                    return result
                goal = _next_goal(run, result.rel_error / effort.rel_error)
    except TimeIsUp:
        if not run.done:
            raise LimitError(
                f"no sample was finished within time_limit={effort.time_limit:g}; raise it"
            ) from None
    result = replace(summarize(run.tally, run.done), converged=False)
    warn(
        f"stopped at the time limit of {effort.time_limit:g} s after {run.done:,} samples, short of "
        + (f"the {effort.samples:,} asked for" if effort.samples else f"rel_error={effort.rel_error:g}")
        + "; raise time_limit, or try another method",
        LimitWarning,
    )
    return result


def exact_sum(counters: list[int]) -> Fraction:
    """The number that the core's `add_exactly` left in the first counters of a tally."""
    return Fraction(sum(count << 32 * i for i, count in enumerate(counters[:EXACT_SUM_SIZE])), 2**1074)


def _next_goal(run: Run, excess: float) -> int:
    """Where an error that falls as 1 / sqrt(samples) would be small enough, or a step on the way there."""
    growth = min(1.01 * excess * excess, _MOST_GROWTH)
    return min(math.ceil(run.done * growth / run.block_size) * run.block_size, MAX_SAMPLES)
