"""Who is served, how often each is out, and for how long."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from reliab._base.public import public
from reliab._base.text import duration_a_year, with_interval
from reliab._model.chances import Floats
from reliab._model.network import Network, node_position
from reliab._model.wording import node_in_words, node_labels
from reliab._run.answer import Answer, Column, Facts, Rows
from reliab._run.on_map import Layer, Layers, OnMap
from reliab._run.result import Result
from reliab._run.tables import Table

_ROWS_SHOWN = 10

Interval = tuple[float, float]


@public
@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Service(Answer, OnMap):
    """For each of `nodes`, the probability that it is up and reached from a working source, or is not.

    `share` is a `Result` whose reliability is the expected share served; it also says how all this was found.
    `demand_not_served` is the sum of demand times `unserved`, in the demand's own unit; with no demand given,
    it counts nodes.

    If every part that can fail has a rate, `outages_per_year` and `hours_per_year` say how often each node is
    cut off, and for how long in all. `mean_outages_per_year` and `mean_hours_per_year` are their means by
    demand. Otherwise all four are None.

    The intervals of arrays have two columns, and each holds on its own.
    """

    network: Network
    share: Result
    sources: tuple[Hashable, ...]
    nodes: Annotated[tuple[Hashable, ...], Column("node")]
    served: Annotated[Floats, Column()]
    unserved: Annotated[Floats, Column()]
    served_interval: Floats
    unserved_interval: Annotated[Floats, Column()]
    # The defaults are for the first release's pickles.
    demand_not_served: float = math.nan
    demand_not_served_interval: Interval = (math.nan, math.nan)
    outages_per_year: Annotated[Floats | None, Column()] = None
    outages_per_year_interval: Annotated[Floats | None, Column()] = None
    hours_per_year: Annotated[Floats | None, Column()] = None
    hours_per_year_interval: Annotated[Floats | None, Column()] = None
    mean_outages_per_year: float | None = None
    mean_outages_per_year_interval: Interval | None = None
    mean_hours_per_year: float | None = None
    mean_hours_per_year_interval: Interval | None = None
    _has_demand: bool = False

    def _is_exact(self) -> bool:
        return self.share.kind == "exact"

    def _positions(self) -> list[int]:
        return [node_position(self.network, node) for node in self.nodes]

    def _columns(self) -> dict[str, Column]:
        return {name: mark for name, mark in super()._columns().items() if getattr(self, name) is not None}

    def _table(self) -> Table:
        table: dict[str, Sequence[Any]] = dict(super()._table())
        if labels := node_labels(self.network):
            table["node_name"] = [labels[position] for position in self._positions()]
        return table

    def _on_map(self) -> Layers:
        return Layers(self.network, nodes=Layer(self._positions(), super()._table()))

    def _shown(self) -> tuple[Facts, Rows]:
        facts = share_facts(self.share)
        method = [label for label, _ in facts].index("method")
        return facts[:method] + self._means() + facts[method:], self._least_served()

    def _means(self) -> Facts:
        facts = []
        if self.mean_outages_per_year is not None and self.mean_outages_per_year_interval is not None:
            outages = _figure(self.mean_outages_per_year, *self.mean_outages_per_year_interval)
            facts.append(("mean outages", f"{outages} a year"))
        if self._has_demand:
            lost = _figure(self.demand_not_served, *self.demand_not_served_interval)
            facts.append(("demand lost", f"{lost} on average, in the demand's own unit"))
        return facts

    def _least_served(self) -> Rows:
        outages, ends = self.outages_per_year, self.outages_per_year_interval
        rows = [
            ["least served", "not served", "downtime a year"] + ["outages a year"] * (outages is not None)
        ]
        for i in np.argsort(-self.unserved, kind="stable")[:_ROWS_SHOWN].tolist():
            name = node_in_words(self.network, node_position(self.network, self.nodes[i]))
            row = [
                name,
                _figure(self.unserved[i], *self.unserved_interval[i]),
                duration_a_year(self.unserved[i]),
            ]
            rows.append(row if outages is None or ends is None else [*row, _figure(outages[i], *ends[i])])
        return rows


def share_facts(share: Result) -> Facts:
    renamed = {"reliability": "share served", "unreliability": "not served", "downtime": "mean downtime"}
    return [(renamed.get(label, label), text) for label, text in share._facts() if label != "nines"]


def _figure(value: float, low: float, high: float) -> str:
    return with_interval(f"{value:.4g}", low, high)
