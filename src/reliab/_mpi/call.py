"""One analysis on every rank of a communicator."""

import os
from collections.abc import Mapping
from typing import Any

from reliab._core import Problem
from reliab._effort import Effort
from reliab._fingerprint import fingerprint
from reliab._mpi.hosts import share_host
from reliab._mpi.team import Team
from reliab._network import Network
from reliab._problem import NetworkLike, as_network


def as_team(comm: Any) -> Team:
    return comm if isinstance(comm, Team) else Team(comm)


def shared_network(team: Team, network: NetworkLike) -> Network:
    """A file is read by rank 0 alone."""
    path = os.fspath(network) if isinstance(network, (str, os.PathLike)) else None
    team.meet(("network", path), differing="networks")
    return as_network(network) if path is None else team.from_first("read", lambda: as_network(network))


def enlist(team: Team, problem: Problem, asked: object, effort: Effort, given: Mapping[str, Any]) -> None:
    """Check that all ranks were asked the same, and make their efforts one."""
    team.meet(fingerprint(problem, asked), differing="problems")
    target = (effort.samples, effort.rel_error, effort.confidence, effort.seed_is_given and effort.seed)
    team.meet(
        (target, given.get("checkpoint") is None),
        differing="values of samples, rel_error, confidence, seed or checkpoint",
    )
    effort.team = team
    effort.seed = team.from_first("seed", lambda: effort.seed)
    if team.rank and not callable(effort.progress):
        effort.progress = False
    share_host(team, effort, given)
