"""The likeliest outages that leave demand unmet, each with the cut that is then full, by name."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from reliab._base.public import public
from reliab._base.text import first_few, one_line
from reliab._core import LimitReached
from reliab._core.flow import Outage, likeliest_outages
from reliab._model.flow_question import FlowQuestion, Rise
from reliab._model.wording import link_in_words, node_in_words
from reliab._run.answer import Record, Rows
from reliab._run.effort import Effort

_COUNT = 10
_WORK = 1e8  # in about nanoseconds; set by hand, to be short beside an answer that takes any time
_NAMES_SHOWN = 4


@public
@dataclass(frozen=True, kw_only=True)
class Bottleneck(Record):
    """An outage that leaves `shortfall` unmet with all else working, and of which no part can be spared.

    The outage has `probability`. It takes down `links` (positions in the network; `edges` are their ends),
    `nodes` and `risk_groups`. A link with levels need only fall to its entry in `capacities`, and `supplies`
    pairs each source that must fall with the supply that it has left.

    The demand of `short_nodes` then cannot all be met. The links that still lead to them are full:
    `full_links`, with the ends `full_edges`. So are the sources on their side of that cut, `full_sources`.
    """

    probability: float
    shortfall: float
    links: tuple[int, ...]
    edges: tuple[tuple[Hashable, Hashable], ...]
    capacities: tuple[float, ...]
    nodes: tuple[Hashable, ...]
    risk_groups: tuple[Hashable, ...]
    supplies: tuple[tuple[Hashable, float], ...]
    short_nodes: tuple[Hashable, ...]
    full_links: tuple[int, ...]
    full_edges: tuple[tuple[Hashable, Hashable], ...]
    full_sources: tuple[Hashable, ...]
    _words: tuple[str, str, str] = field(repr=False)  # the outage, the nodes that are short, what is full

    def __str__(self) -> str:
        outage, short, full = self._words
        return one_line(f"out: {outage}; {self.shortfall:.6g} is not met at {short}; full: {full}")


def bottleneck_rows(bottlenecks: tuple[Bottleneck, ...]) -> Rows:
    rows = [[f"{one.probability:.3g}", f"{one.shortfall:.6g}", *one._words] for one in bottlenecks]
    return [["probability", "short by", "out", "short at", "full"], *rows] if rows else []


def likeliest_bottlenecks(
    question: FlowQuestion, effort: Effort
) -> tuple[tuple[Bottleneck, ...], tuple[str, ...]]:
    """And what a reader must know about the list."""
    try:
        outages, is_proved = likeliest_outages(
            question.problem, _COUNT, effort.budget(_WORK), effort.limits()
        )
    except LimitReached as error:
        return (), (f"no bottlenecks were sought, as {error}",)
    bottlenecks = tuple(_named(outage, question) for outage in outages)
    if outages and not outages[0].elements:
        return bottlenecks, (f"the network falls short even with everything working ({bottlenecks[0]})",)
    unproved = "the search for bottlenecks was not exhaustive, and may have missed likelier ones"
    return bottlenecks, () if is_proved else (unproved,)


def _named(outage: Outage, question: FlowQuestion) -> Bottleneck:
    network, elements = question.network, question.elements()
    rises = [question.rises[i] for i in outage.elements if i < elements.first_node]
    others = [i for i in outage.elements if i >= elements.first_node]
    links = sorted((rise.link, rise.without) for rise in rises if rise.link is not None)
    supplies = sorted((rise.source, rise.without) for rise in rises if rise.source is not None)
    short, full_links, full_sources = _full_cut(outage, question)

    out = [_rise_in_words(rise, question) for rise in rises] + [elements.in_words(i) for i in others]
    full = [link_in_words(network, link) for link in full_links]
    full += [f"the supply at {node_in_words(network, source)}" for source in full_sources]
    return Bottleneck(
        probability=outage.probability,
        shortfall=question.units.amount(outage.shortfall),
        links=tuple(link for link, _ in links),
        edges=tuple(network.edges[link] for link, _ in links),
        capacities=tuple(float(left) for _, left in links),
        nodes=tuple(network.nodes[i - elements.first_node] for i in others if i < elements.first_group),
        risk_groups=tuple(
            elements.groups[i - elements.first_group] for i in others if i >= elements.first_group
        ),
        supplies=tuple((network.nodes[source], float(left)) for source, left in supplies),
        short_nodes=tuple(network.nodes[v] for v in short),
        full_links=tuple(full_links),
        full_edges=tuple(network.edges[link] for link in full_links),
        full_sources=tuple(network.nodes[v] for v in full_sources),
        _words=(
            _listed(out, 2 * _NAMES_SHOWN),
            _listed([node_in_words(network, v) for v in short]),
            _listed(full),
        ),
    )


def _full_cut(outage: Outage, question: FlowQuestion) -> tuple[list[int], list[int], list[int]]:
    """The loads beyond the cut, the working links across it, and the working sources beyond it."""
    problem, elements = question.problem, question.elements()
    is_up = elements.chances[:, 0] > 0
    is_up[outage.elements] = False
    node_is_up = is_up[elements.first_node : elements.first_group]
    us, vs = problem.ends.T
    link_is_up = is_up[: elements.first_node] & node_is_up[us] & node_is_up[vs]
    for group, group_is_up in zip(problem.risk_groups, is_up[elements.first_group :], strict=True):
        link_is_up[group.links] &= group_is_up

    is_beyond = np.zeros(problem.node_count, bool)
    is_beyond[outage.starved_nodes] = True
    enters = (is_beyond[vs] & ~is_beyond[us]) | (is_beyond[us] & ~is_beyond[vs] & ~problem.one_way)
    # The lowest link of each stack comes first: the network's own, and then one for each source.
    is_full, sources = (link_is_up & enters)[: len(question.rises)], question.sources or []
    short = np.flatnonzero((is_beyond | ~node_is_up)[: len(question.demands)] & (question.demands > 0))
    full_sources = [source for i, source in enumerate(sources) if is_full[question.link_count + i]]
    return short.tolist(), np.flatnonzero(is_full[: question.link_count]).tolist(), full_sources


def _rise_in_words(rise: Rise, question: FlowQuestion) -> str:
    if rise.link is not None:
        name = link_in_words(question.network, rise.link)
    else:
        name = f"the supply at {node_in_words(question.network, rise.source or 0)}"
    return f"{name} (down to {rise.without:.6g})" if rise.without else name


def _listed(names: list[str], most: int = _NAMES_SHOWN) -> str:
    return first_few(names[: most - 1] if len(names) > most else names, len(names)) or "nothing"
