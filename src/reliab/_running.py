"""What happens around every analysis: sorting its keywords, and reporting a limit."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from reliab import _core
from reliab._effort import Effort, EffortKeywords, make_effort
from reliab._errors import LimitError, suggestion
from reliab._network import Network
from reliab._problem import NetworkLike, Nodes, QuestionKeywords, as_network, make_problem

if TYPE_CHECKING:
    from reliab._mpi.team import Team

Answer = TypeVar("Answer")

_EFFORT, _QUESTION = EffortKeywords.__optional_keys__, QuestionKeywords.__optional_keys__


class Keywords(QuestionKeywords, EffortKeywords, total=False):
    """All that an analysis of terminals takes."""


def run(
    solve: Callable[[Network, _core.Problem, Effort], Answer],
    network: NetworkLike,
    terminals: Nodes | None,
    keywords: Mapping[str, Any],
    asked: object = None,
) -> Answer:
    """Pose the problem and solve it. The clock starts once the network has been read.

    The repr of `asked` holds whatever else decides the answer, for ranks and checkpoints to compare.
    """
    if keywords.get("comm") is None:
        return _run(solve, as_network(network), terminals, keywords, asked, None)
    from reliab._mpi.call import as_team, shared_network

    team = as_team(keywords["comm"])
    with team.together():
        answer = _run(solve, shared_network(team, network), terminals, keywords, asked, team)
        return team.from_first("answer", lambda: answer)


def _run(
    solve: Callable[[Network, _core.Problem, Effort], Answer],
    network: Network,
    terminals: Nodes | None,
    keywords: Mapping[str, Any],
    asked: object,
    team: "Team | None",
) -> Answer:
    question, spending = _sorted(keywords)
    problem = make_problem(network, terminals, **question)
    effort = make_effort(**spending)
    if team:
        from reliab._mpi.call import enlist

        enlist(team, problem, asked, effort, keywords)
    try:
        if keywords.get("checkpoint") is None:
            return solve(network, problem, effort)
        from reliab._fingerprint import fingerprint
        from reliab._sampling.checkpoint import checkpointing

        with checkpointing(keywords["checkpoint"], fingerprint(problem, asked), effort):
            return solve(network, problem, effort)
    except _core.LimitReached as error:
        raise LimitError(str(error)) from None


def _sorted(keywords: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keywords of `make_problem`, and those of `make_effort`."""
    question, effort = {}, {}
    for keyword, value in keywords.items():
        if keyword in _QUESTION:
            question[keyword] = value
        elif keyword not in _EFFORT:
            raise TypeError(
                f"unexpected keyword argument {keyword!r}{suggestion(keyword, _EFFORT | _QUESTION)}"
            )
        elif keyword not in ("comm", "checkpoint"):
            effort[keyword] = value
    return question, effort
