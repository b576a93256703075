"""Which links to build, and what they buy."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from reliab._base.public import public
from reliab._base.text import counted, duration_a_year, with_interval
from reliab._model.chances import Floats
from reliab._model.network import Network
from reliab._model.wording import link_in_words
from reliab._run.answer import Answer, Column, Facts, Rows
from reliab._run.on_map import Layer, Layers, OnMap
from reliab._run.result import Result

_LINKS_SHOWN, _POINTS_SHOWN = 30, 12


@public
@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Frontier(Answer):
    """The best design found at each cost, from none to the chosen one. Each is better than all before it.

    `chosen` has each design's positions among the candidates. Intervals have two columns.
    """

    cost: Annotated[Floats, Column()]
    unreliability: Annotated[Floats, Column()]
    unreliability_interval: Annotated[Floats, Column()]
    chosen: tuple[tuple[int, ...], ...]

    def __len__(self) -> int:
        return len(self.cost)

    def _is_exact(self) -> bool:
        return bool((self.unreliability_interval == self.unreliability[:, None]).all())

    def _shown(self) -> tuple[Facts, Rows]:
        rows = [["cost", "links", "unreliability", "downtime a year"]]
        for i in np.unique(np.linspace(0, len(self) - 1, _POINTS_SHOWN).round().astype(int)).tolist():
            value = self.unreliability[i]
            figure = _figure(value, *self.unreliability_interval[i])
            rows.append([f"{self.cost[i]:,.6g}", f"{len(self.chosen[i]):,}", figure, duration_a_year(value)])
        return [], rows


@public
@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Design(Answer, OnMap):
    """The links to build. `network` is the given one with those links at its end.

    `chosen` has their positions among the candidates. A link's `gain` is the unreliability that would return
    if it alone were left out. Where the design `weighs_demand`, every reliability is the expected share
    served. `optimal` says that no design is better, by proof. `converged` is False if the clock ended the
    search, or the sampling of `before` or `after`.
    """

    network: Network
    chosen: Annotated[tuple[int, ...], Column("candidate")]
    edges: Annotated[tuple[tuple[Hashable, Hashable], ...], Column("from", "to")]
    costs: Annotated[Floats, Column("cost")]
    gain: Annotated[Floats, Column()]
    gain_interval: Annotated[Floats, Column()]
    cost: float
    before: Result
    after: Result
    optimal: bool
    frontier: Frontier
    converged: bool
    seed: int
    seconds: float
    steps: tuple[str, ...]
    sources: tuple[Hashable, ...]
    weighs_demand: bool

    @property
    def _new_links(self) -> range:
        """Their positions in `network`."""
        return range(len(self.network.ends) - len(self.chosen), len(self.network.ends))

    def __repr__(self) -> str:
        return (
            f"<Design: {counted(len(self.chosen), 'link')} at a cost of {self.cost:,.10g}, "
            f"unreliability {self.before.unreliability:.4g} to {self.after.unreliability:.4g}>"
        )

    def _is_exact(self) -> bool:
        return bool((self.gain_interval == self.gain[:, None]).all())

    def _on_map(self) -> Layers:
        existing, figures = self._new_links.start, self._table()
        table = {
            name: [None] * existing + list(figures[name]) for name in figures if name not in ("from", "to")
        }
        table["new"] = [False] * existing + [True] * len(self.chosen)
        return Layers(self.network, links=Layer(range(len(self.network.ends)), table))

    def _shown(self) -> tuple[Facts, *tuple[Rows, ...]]:
        verdict = "proved optimal" if self.optimal else "the best found"
        facts = [
            ("design", f"{counted(len(self.chosen), 'new link')} at a cost of {self.cost:,.10g}, {verdict}"),
            ("before", self._in_words(self.before)),
            ("after", self._in_words(self.after)),
            ("search", f"seed {self.seed}, {self.seconds:.2g} s"),
            *(("", step) for step in self.steps),
        ]
        if len(self.chosen) > _LINKS_SHOWN:
            facts.append(("", f"{_LINKS_SHOWN} of the links are shown; CSV and JSON have them all"))
        if not self.chosen:
            return (facts,)
        links = [["new link", "cost", "gain", "downtime saved a year"]]
        for i in np.argsort(-self.gain, kind="stable")[:_LINKS_SHOWN].tolist():
            gain, name = self.gain[i], link_in_words(self.network, self._new_links[i])
            saved = "" if math.isnan(gain) else duration_a_year(gain)
            links.append([name, f"{self.costs[i]:,.6g}", _figure(gain, *self.gain_interval[i]), saved])
        return facts, links, self.frontier._shown()[1]

    def _in_words(self, result: Result) -> str:
        facts = dict(result._facts())
        if not result.interval[1]:
            return "nothing is served" if self.weighs_demand else "it never works"
        name = "not served" if self.weighs_demand else "unreliability"
        figure = f"{result.unreliability:.6g}" if result.kind == "exact" else facts["unreliability"]
        words = [f"{name} {figure.replace('  ', ' ')}"]
        if "nines" in facts:
            words += f"{facts['nines']} nines", f"down {facts['downtime']}"
        return ", ".join(words)


def _figure(value: float, low: float, high: float) -> str:
    return with_interval("not known" if math.isnan(value) else f"{value:.4g}", low, high)
