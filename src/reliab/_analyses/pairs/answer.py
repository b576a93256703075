"""The answer of `pairs`."""

import sys
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from reliab._base.public import public
from reliab._base.text import counted, duration_a_year, with_interval
from reliab._engines.pairs.piece import pair_flags
from reliab._model.chances import Floats, probability
from reliab._model.network import Network, node_position
from reliab._model.wording import node_in_words, node_labels
from reliab._run.answer import Answer, Facts, Rows
from reliab._run.result import run_in_words
from reliab._run.tables import Table

_ROWS_SHOWN, _MISSES_SHOWN = 10, 60

_Places = tuple[NDArray[np.intp], NDArray[np.intp]]  # of some pairs: their rows, and their columns


@public
@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Pairs(Answer):
    """`unreliability[i, j]` is the probability that `nodes[i]` does not reach `nodes[j]`, or one is down.

    The diagonal has each node's own probability of being down. `unreliability_interval[i, j]` has two ends,
    and holds on its own. The other fields are those of a `Result`. The table has a row for each pair, the
    worst first.
    """

    network: Network
    nodes: tuple[Hashable, ...]
    unreliability: Floats
    unreliability_interval: Floats
    kind: Literal["exact", "estimate", "bounds"]
    method: str
    confidence: float
    converged: bool
    samples: int
    seed: int | None
    seconds: float
    steps: tuple[str, ...]
    _target: float | None = None  # the command's: only the pairs below it are listed

    def below(self, availability: float) -> list[tuple[Hashable, Hashable]]:
        """The pairs that miss this availability, the worst first. A sampled one counts by its estimate."""
        rows, columns = self._worst_first(probability(availability, "availability"))
        return [(self.nodes[i], self.nodes[j]) for i, j in zip(rows.tolist(), columns.tolist(), strict=True)]

    def __repr__(self) -> str:
        return f"<Pairs: {counted(len(self.nodes), 'node')}, {self.kind}>"

    def _places(self) -> _Places:
        rows, columns = np.nonzero(pair_flags(len(self.nodes), self.network.directed))
        return rows, columns

    def _worst_first(self, target: float | None, most: int | None = None) -> _Places:
        rows, columns = self._places()
        values = self.unreliability[rows, columns]
        kept = np.arange(len(values)) if target is None else np.flatnonzero(values > _allowed(target))
        if most and len(kept) > most:  # far quicker than sorting millions
            kept = kept[values[kept] >= np.partition(values[kept], -most)[-most]]
        order = kept[np.argsort(-values[kept], kind="stable")[:most]]
        return rows[order], columns[order]

    def _entries(self) -> dict[str, Any]:
        return super()._entries() | ({} if self._target is None else {"below": self.below(self._target)})

    def _table(self) -> Table:
        places = self._worst_first(self._target)
        labels = node_labels(self.network)
        labels = labels and [labels[node_position(self.network, node)] for node in self.nodes]
        table: dict[str, list[Any]] = {}
        for heading, cells in (("", self.nodes), ("_name", labels)):
            for end, which in zip(("from", "to"), places, strict=True):
                if cells:
                    table[end + heading] = [cells[i] for i in which.tolist()]
        table["availability"] = (1 - self.unreliability[places]).tolist()
        table["unreliability"] = self.unreliability[places].tolist()
        if self.kind != "exact":
            low, high = self.unreliability_interval[places].T.tolist()
            table |= {"unreliability_low": low, "unreliability_high": high}
        return table

    def _shown(self) -> tuple[Facts, Rows]:
        values = self.unreliability[self._places()]
        facts = [
            ("pairs", f"{len(values):,}, of {len(self.nodes):,} nodes"),
            ("mean", f"unreliability {values.mean():.4g}, or {duration_a_year(values.mean())} a year"),
            *self._target_facts(),
            ("method", run_in_words(self)),
            *(("", step) for step in self.steps),
        ]
        rows = [["worst pairs", "", "unreliability", "downtime a year"]]
        most = _ROWS_SHOWN if self._target is None else _MISSES_SHOWN
        for i, j in zip(*self._worst_first(self._target, most), strict=True):
            value, (low, high) = self.unreliability[i, j], self.unreliability_interval[i, j]
            figure = with_interval(f"{value:.4g}", low, high, 4)
            rows.append([self._in_words(i), self._in_words(j), figure, duration_a_year(value)])
        return facts, rows if len(rows) > 1 else []

    def _target_facts(self) -> Facts:
        if self._target is None:
            return []
        places, allowed = self._places(), _allowed(self._target)
        misses = np.count_nonzero(self.unreliability[places] > allowed)
        facts = [("target", f"{counted(int(misses), 'pair')} below an availability of {self._target}")]
        low, high = self.unreliability_interval[places].T
        if undecided := int(np.count_nonzero((low <= allowed) & (allowed < high))):
            facts.append(("", f"for {counted(undecided, 'pair')} the target lies within the interval"))
        if misses > _MISSES_SHOWN:
            facts.append(("", f"the worst {_MISSES_SHOWN} are shown; CSV and JSON have them all"))
        return facts

    def _in_words(self, place: int) -> str:
        return node_in_words(self.network, node_position(self.network, self.nodes[place]))


def _allowed(availability: float) -> float:
    """The most unreliability that meets a target. A pair that only rounding puts past it does not miss it."""
    return (1 - availability) * (1 + 1e-12) + (sys.float_info.epsilon if 0 < availability < 1 else 0)
