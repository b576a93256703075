"""The preparation of `rare`, whose searches for cuts the ranks share."""

from collections.abc import Callable
from typing import TypeVar

from reliab._core import LimitReached, TimeIsUp
from reliab._core.sampling import Ranks
from reliab._run.mpi.team import Team

Job = TypeVar("Job")


def prepared_together(prepare: Callable[[Ranks], Job], team: Team) -> Job:
    """What `prepare` gives. A limit that stops it on one rank stops it on all, at their next exchange."""
    all_know = False

    def exchange(findings: bytes, limit: LimitReached | None = None) -> list[bytes]:
        nonlocal all_know
        told = limit and (isinstance(limit, TimeIsUp), str(limit))
        by_rank = team.from_each("preparation", (findings, told))
        for _, told in by_rank:
            if told:
                all_know = True
                time_is_up, message = told
                raise (TimeIsUp if time_is_up else LimitReached)(message)
        return [findings for findings, _ in by_rank]

    try:
        job = prepare(Ranks(team.rank, team.size, exchange))
    except LimitReached as limit:
        if not all_know:
            exchange(b"", limit)
        raise
    exchange(b"")
    return job
