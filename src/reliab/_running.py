"""What happens around every analysis: sorting its keywords, and reporting a limit."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from reliab import _core
from reliab._effort import Effort, EffortKeywords, make_effort
from reliab._errors import LimitError, suggestion
from reliab._network import Network
from reliab._problem import NetworkLike, Nodes, QuestionKeywords, as_network, make_problem

Answer = TypeVar("Answer")

_EFFORT, _QUESTION = EffortKeywords.__optional_keys__, QuestionKeywords.__optional_keys__


class Keywords(QuestionKeywords, EffortKeywords, total=False):
    """All that an analysis of terminals takes."""


def run(
    solve: Callable[[Network, _core.Problem, Effort], Answer],
    network: NetworkLike,
    terminals: Nodes | None,
    keywords: Mapping[str, Any],
) -> Answer:
    """Pose the problem and solve it. The clock starts once the network has been read."""
    question, effort = {}, {}
    for keyword, value in keywords.items():
        if keyword in _QUESTION:
            question[keyword] = value
        elif keyword in _EFFORT:
            effort[keyword] = value
        else:
            raise TypeError(
                f"unexpected keyword argument {keyword!r}{suggestion(keyword, _EFFORT | _QUESTION)}"
            )
    net = as_network(network)
    problem = make_problem(net, terminals, **question)
    try:
        return solve(net, problem, make_effort(**effort))
    except _core.LimitReached as error:
        raise LimitError(str(error)) from None
