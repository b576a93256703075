"""The measures of every part of a network, with its likeliest cuts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from reliab._analyses.cut import Cut
from reliab._analyses.importance.measures import MEASURES, Measures
from reliab._analyses.service.answer import share_facts
from reliab._base.public import public
from reliab._base.text import duration_a_year, with_interval
from reliab._model.chances import Floats
from reliab._model.elements import Elements
from reliab._model.network import Network, link_names, node_position
from reliab._model.wording import node_labels
from reliab._run.answer import Answer, Facts, Rows
from reliab._run.on_map import Layer, Layers, OnMap
from reliab._run.result import Result
from reliab._run.tables import Table

_ROWS_SHOWN = 10


@public
@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Importance(Answer, Measures, OnMap):
    """The `Measures` of the links, in their order. `nodes` has those of the nodes that can fail, and
    `risk_groups` those of the groups.

    `result` is the network's own reliability, or with `demand` the share served. `cuts` are its likeliest
    minimal cuts, in order. `kind`, `samples` and `converged` are for the measures.
    """

    network: Network
    nodes: Measures
    risk_groups: Measures
    result: Result
    cuts: tuple[Cut, ...]
    kind: str
    samples: int
    converged: bool
    _elements: Elements
    _notes: tuple[str, ...]
    _is_by_demand: bool = False

    def _all(self, name: str) -> Floats:
        return np.concatenate([getattr(part, name) for part in (self, self.nodes, self.risk_groups)])

    def _ranking(self) -> list[int]:
        """Places in `_all`, the most critical first."""
        keys = (self._all("birnbaum"), np.nan_to_num(self._all("criticality")))
        # Rounded, so that equals keep the file's order.
        order: list[int] = np.lexsort([-(key / (key.max(initial=0) or 1)).round(10) for key in keys]).tolist()
        return order

    def _table(self) -> Table:
        links, nodes, groups = self.names, self.nodes.names, self.risk_groups.names
        others: list[Any] = [None] * (len(nodes) + len(groups))
        own = link_names(self.network)
        table: dict[str, Any] = {
            "part": ["link"] * len(links) + ["node"] * len(nodes) + ["risk group"] * len(groups),
            "name": [*(own[0] if own else range(len(links))), *nodes, *groups],
            "from": [u for u, _ in links] + others,
            "to": [v for _, v in links] + others,
        }
        table |= self._figures()
        if labels := node_labels(self.network):
            for heading, ends in zip(("from_name", "to_name"), self.network.ends.T.tolist(), strict=True):
                table[heading] = [labels[end] for end in ends] + others
            if nodes:
                named = [labels[position] for position in self._node_positions()]
                table["node_name"] = [None] * len(links) + named + [None] * len(groups)
        return table

    def _figures(self, rows: slice = slice(None)) -> dict[str, list[float]]:
        table = {"q": self._all("q")[rows].tolist()}
        for name in MEASURES:
            table[name] = self._all(name)[rows].tolist()
            if self.kind != "exact":
                table[f"{name}_low"], table[f"{name}_high"] = self._all(f"{name}_interval")[rows].T.tolist()
        return table

    def _node_positions(self) -> list[int]:
        return [node_position(self.network, node) for node in self.nodes.names]

    def _on_map(self) -> Layers:
        links, nodes = len(self.names), self._node_positions()
        return Layers(
            self.network,
            Layer(range(links), self._figures(slice(links))),
            Layer(nodes, self._figures(slice(links, links + len(nodes)))) if nodes else None,
        )

    def _shown(self) -> tuple[Facts, Rows, Rows]:
        facts = share_facts(self.result) if self._is_by_demand else self.result._facts()
        return facts + [("", note) for note in self._notes], self._weakest_rows(), self._cut_rows()

    def _weakest_rows(self) -> Rows:
        rows = [["weakest parts", "q", "criticality", "Birnbaum", "risk achievement", "risk reduction"]]
        for i in self._ranking()[:_ROWS_SHOWN]:
            q, birnbaum, criticality, achievement, reduction = (
                self._all(name)[i] for name in ("q", *MEASURES)
            )
            low, high = 100 * self._all("criticality_interval")[i]
            share = with_interval(f"{100 * criticality:.3g} %", low, high)
            figures = (f"{value:.4g}" for value in (birnbaum, achievement, reduction))
            rows.append([self._elements.in_words(self._elements.listed[i]), f"{q:.3g}", share, *figures])
        return rows

    def _cut_rows(self) -> Rows:
        rows = [[str(cut), f"{cut.probability:.4g}", duration_a_year(cut.probability)] for cut in self.cuts]
        return [["likeliest cuts", "probability", "downtime a year"], *rows] if rows else []
