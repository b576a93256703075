"""Every minimal cut of a few parts, with who is cut off and the demand lost."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Unpack

import numpy as np

from reliab._analyses.cut import Cut, cut_fields
from reliab._base.arguments import whole_number
from reliab._base.errors import LimitWarning, warn
from reliab._base.public import defaults, public
from reliab._base.text import counted, first_few
from reliab._engines.cuts.listing import Listing, minimal_cuts
from reliab._formats.arguments import NetworkLike
from reliab._model.chances import Floats, Values, node_amounts
from reliab._model.keywords import LinkKeywords, Nodes
from reliab._model.network import Network, node_position
from reliab._model.question import ABOUT_TERMINALS, Question
from reliab._model.wording import node_in_words, node_labels
from reliab._run.answer import Answer, Facts, Rows
from reliab._run.call import Keywords, run
from reliab._run.effort import Effort
from reliab._run.tables import Table

_ROWS_SHOWN, _NAMES_SHOWN = 20, 4
_STAND_IN = 0.5  # for a probability that was not given: the part can both work and fail


@public
@dataclass(frozen=True, kw_only=True)
class Contingency(Cut):
    """A `Cut`, with the terminals that it leaves `cut_off` and the sum of their demands.

    `probability` is None if one of its parts was given none.
    """

    probability: float | None  # type: ignore[assignment]
    cut_off: tuple[Hashable, ...]
    demand_lost: float


def part_count(cut: Cut) -> int:
    return len(cut.links) + len(cut.nodes) + len(cut.risk_groups)


@public
@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Contingencies(Answer):
    """`cuts` has the minimal cuts of at most `order` parts: the smallest first, and then by the demand lost.

    None of up to `complete_to` parts is missing. That equals `order` unless a limit cut the list short.
    `demand` is that of all the terminals.
    """

    network: Network
    cuts: tuple[Contingency, ...]
    order: int
    complete_to: int
    demand: float
    seconds: float
    steps: tuple[str, ...]

    _DERIVED = ("converged",)

    @property
    def converged(self) -> bool:
        return self.complete_to == self.order

    def __repr__(self) -> str:
        return f"<Contingencies: {counted(len(self.cuts), 'cut')}{'' if self.converged else ', cut short'}>"

    def _table(self) -> Table:
        def listed(cells: Any) -> str:
            return "; ".join(map(str, cells))

        cuts, nodes = self.cuts, self.network.nodes
        table: dict[str, list[Any]] = {
            "order": [part_count(cut) for cut in cuts],
            "parts": list(map(str, cuts)),
            "links": [listed(cut.links) for cut in cuts],
            "edges": [listed(f"{u} - {v}" for u, v in cut.edges) for cut in cuts],
            "nodes": [listed(cut.nodes) for cut in cuts],
            "risk_groups": [listed(cut.risk_groups) for cut in cuts],
            "probability": [cut.probability for cut in cuts],
            "demand_lost": [cut.demand_lost for cut in cuts],
            "cut_off_count": [len(cut.cut_off) for cut in cuts],
            "cut_off": [listed(cut.cut_off) for cut in cuts],
        }
        if labels := node_labels(self.network):
            label_of = {node: label or node for node, label in zip(nodes, labels, strict=True)}
            table["cut_off_names"] = [listed(map(label_of.get, cut.cut_off)) for cut in cuts]
        return table

    def _shown(self) -> tuple[Facts, *tuple[Rows, ...]]:
        sizes = Counter(part_count(cut) for cut in self.cuts)
        facts = [(f"N-{size}", counted(sizes[size], "cut")) for size in sorted({*sizes} - {0})]
        none = f"none of up to {counted(self.complete_to, 'part')}"
        facts = facts or [("cuts", "the empty one" if self.cuts else none)]
        facts += [("demand", f"{self.demand:.6g} in all"), ("time", f"{self.seconds:.2g} s")]
        facts += [("", step) for step in self.steps]
        if max(sizes.values(), default=0) > _ROWS_SHOWN:
            facts.append(("", f"the worst {_ROWS_SHOWN} of each order are shown; CSV and JSON have them all"))
        tables, start = [], 0
        for size, count in sorted(sizes.items()):
            tables.append(self._rows(size, self.cuts[start : start + min(count, _ROWS_SHOWN)]))
            start += count
        return facts, *tables

    def _rows(self, size: int, cuts: tuple[Contingency, ...]) -> Rows:
        rows = [[f"N-{size}", "demand lost", "probability", "cut off"]]
        for cut in cuts:
            names = [
                node_in_words(self.network, node_position(self.network, v))
                for v in cut.cut_off[:_NAMES_SHOWN]
            ]
            chance = "" if cut.probability is None else f"{cut.probability:.3g}"
            rows.append([str(cut), f"{cut.demand_lost:.6g}", chance, first_few(names, len(cut.cut_off))])
        return rows if any(row[2] for row in rows[1:]) else [[*row[:2], row[3]] for row in rows]


@public
def contingencies(
    network: NetworkLike,
    terminals: Nodes | None = None,
    *,
    order: int = 2,
    demand: Values | None = None,
    **keywords: Unpack[Keywords],
) -> Contingencies:
    """The N-1 and N-2 lists: every minimal set of up to `order` parts whose loss fails the network.

    The parts are the links, the nodes that can fail, and the risk groups. They need no probabilities. One
    whose probability of failing is 0 or 1 keeps its state, and is in no cut.

    Parameters
    ----------
    order
        The most parts in a cut.
    demand
        What each node counts for in the demand lost, in the forms that `node_q` takes. Default: 1 for each.
    time_limit
        Seconds; 60 by default. At the limit you get the cuts found so far, and a warning.

    Returns
    -------
    Contingencies
        The cuts, each with the terminals that it cuts off and their demand. Without `sources`, those are the
        terminals outside the component that keeps the most, and any two in it that are beyond the limit.

    Examples
    --------
    >>> found = contingencies([("plant", "a"), ("plant", "a"), ("a", "b")], sources=["plant"])
    >>> [(cut.links, cut.cut_off) for cut in found.cuts]
    [((2,), ('b',)), ((0, 1), ('a', 'b'))]
    """
    order = whole_number(order, "order", least=1)
    not_given: set[str] = set()

    def ask(network: Network, terminals: Nodes | None, asked: Mapping[str, Any]) -> Question:
        stand_ins = _stand_ins(network, asked)
        not_given.update(stand_ins)
        return ABOUT_TERMINALS.make(network, terminals, {**asked, **stand_ins})

    def solve(question: Question, effort: Effort) -> Contingencies:
        net = question.network
        demands = np.ones(len(net.nodes)) if demand is None else node_amounts(net, demand, "demand")
        cuts: list[Contingency] = []
        for listing in minimal_cuts(question.problem, order, effort):
            cuts += _named(listing, question, demands, not_given)
        wanted = slice(None) if question.terminals is None else question.terminals
        return Contingencies(
            network=net,
            cuts=tuple(cuts),
            order=order,
            complete_to=max(listing.size - 1, 0) if listing.obstacle else order,
            demand=math.fsum(demands[wanted].tolist()),
            seconds=effort.elapsed(),
            steps=_steps(listing, question),
        )

    return run(
        solve, network, terminals, keywords, ("contingencies", order), ABOUT_TERMINALS._replace(make=ask)
    )


def _stand_ins(network: Network, asked: Mapping[str, Any]) -> dict[str, float]:
    """Keywords that give a probability to the kinds of part that have none."""
    stand_ins = {}
    if all(asked[keyword] is None for keyword in defaults(LinkKeywords)) and not {"p", "q"} & {
        *network.link_attributes
    }:
        stand_ins["q"] = _STAND_IN
    if isinstance(asked["risk_groups"], str) and asked["risk_q"] is None:
        stand_ins["risk_q"] = _STAND_IN
    return stand_ins


def _named(
    listing: Listing, question: Question, demands: Floats, not_given: set[str]
) -> Iterator[Contingency]:
    """The greatest loss first."""
    elements = question.elements()
    in_words = cache(elements.in_words)
    names = np.fromiter(question.network.nodes, dtype=object)
    lost = [math.fsum(demands[nodes].tolist()) for nodes in listing.cut_off]

    def contingency(index: int) -> Contingency:
        fields = cut_fields(listing.cuts[index], elements, in_words)
        if ("q" in not_given and fields["links"]) or ("risk_q" in not_given and fields["risk_groups"]):
            fields["probability"] = None
        return Contingency(**fields, cut_off=tuple(names[listing.cut_off[index]]), demand_lost=lost[index])

    return map(contingency, sorted(range(len(lost)), key=lambda i: (-lost[i], listing.cuts[i])))


def _steps(listing: Listing, question: Question) -> tuple[str, ...]:
    """What a reader must know, given the last size that was listed. Warns of a list that is cut short."""
    steps = []
    if listing.obstacle:
        steps.append(
            f"the list is cut short, as {listing.obstacle}: "
            f"cuts of {counted(listing.size, 'part')} or more may be missing"
        )
        warn(f"{steps[0]}; raise the limit, or lower order", LimitWarning)
    if listing.cuts == [[]]:
        steps.append(
            "the network fails as it is: leave those cut off out of the terminals, to list the others' cuts"
        )
    up, down = question.problem.link_chances[: question.link_count].T
    for count, state in ((np.count_nonzero(down == 0), "never"), (np.count_nonzero(up == 0), "always")):
        if count:
            steps.append(f"in no cut, being {state} down: {counted(int(count), 'link')}")
    return tuple(steps)
