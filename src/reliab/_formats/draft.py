"""A network while it is being read, and what is done to every one before it is handed over."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import compress, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliab._base.errors import GuessWarning, warn
from reliab._formats import link_states
from reliab._formats.direction import Fold, with_direction, with_opposites_settled
from reliab._formats.roles import Columns, name_roles
from reliab._formats.source import Source
from reliab._formats.words import as_fractions, length_unit_in, truth
from reliab._model.directions import one_way_flags
from reliab._model.distances import LENGTH_UNIT
from reliab._model.network import Network, Origin, columns_of
from reliab._model.tails import ONE_WAY, TAIL, tails_first

Row = Mapping[str, Any]

# The node attribute in which the files that reliab writes mark the terminals.
TERMINAL = "reliab_terminal"

_FEW_NAMES = 200_000


class Draft:
    def __init__(self, source: Source, directed: bool = False, is_table: bool = False) -> None:
        self.source, self.directed, self.is_table = source, directed, is_table
        self.format = self.name = ""
        self.may_list_both_ways = True
        self.is_symmetric = False  # whether each link stands for two entries of a matrix
        self.are_pairs_one_link = False  # whether the format means one link by u, v and v, u
        self.are_nodes_named = True  # and not only numbered by the reader
        self.is_drawn = False  # as lines in a GIS
        self.row_labels: Sequence[Hashable] | None = None
        self.terminals: list[Hashable] | None = None
        self.index: dict[Hashable, int] = {}
        self.node_rows: list[tuple[int, Row]] = []
        self.link_columns: Columns = {}
        self.node_columns: Columns = {}
        self._node_lines: dict[int, int] = {}
        self._links: list[tuple[Hashable, Hashable]] = []
        self._link_rows: list[tuple[int, Row]] = []
        self._ends: NDArray[Any] = np.empty(0)
        self._lines = array("i")

    def add_node(self, line: int, name: Hashable, attributes: Row | None = None) -> None:
        if name in self.index:
            raise self.source.error(line, f"the node {name!r} is defined twice")
        self.index[name] = position = len(self.index)
        self._node_lines[position] = line
        if attributes:
            self.node_rows.append((position, attributes))

    def add_link(self, line: int, u: Hashable, v: Hashable, attributes: Row | None = None) -> None:
        """Its ends must be added as nodes, before or after. Line 0 stands for none."""
        if attributes:
            self._link_rows.append((len(self._links), attributes))
        self._links.append((u, v))
        self._lines.append(line)

    def set_links(self, lines: Iterable[int], us: Sequence[Hashable], vs: Sequence[Hashable]) -> None:
        """All the links at once, and with them their nodes."""
        names: list[Hashable] = [None] * (2 * len(us))
        names[::2], names[1::2] = us, vs
        nodes, ends = _numbered(names)
        self.index = dict(zip(nodes, range(len(nodes)), strict=True))
        self.set_ends(lines, ends)

    def set_ends(self, lines: Iterable[int], ends: NDArray[Any]) -> None:
        """All the links at once, by the positions of their nodes."""
        self._ends, self._lines = ends, array("i", lines)

    def set_directions(self, one_way: list[bool]) -> None:
        """For each link. If all are one-way, the network is directed."""
        self.directed = bool(one_way) and all(one_way)
        if any(one_way) and not self.directed:
            self.link_columns[ONE_WAY] = one_way

    def rename_nodes(self, names: Iterable[Hashable]) -> None:
        self._resolve_links()
        self.index = {name: position for position, name in enumerate(names)}

    def settled_links(self) -> tuple[NDArray[Any], Columns]:
        """Their ends, by position, and all their attributes, which from now on are `link_columns`."""
        self._resolve_links()
        self.link_columns = _columns(self._link_rows, len(self._lines)) | self.link_columns
        self._link_rows = []
        return self._ends.reshape(-1, 2), self.link_columns

    def finish(self, directed: bool | None, fold: Fold, default_name: str) -> Network:
        source = self.source
        if fold is True and self.are_pairs_one_link and not directed:
            fold = "pairs"
        network = link_states.in_service_only(source, self._as_listed(default_name), self.is_table)
        network = link_states.with_directions(source, network)
        had_arcs = one_way_flags(network).any()
        network = with_direction(network, directed, self.is_symmetric)
        if self.may_list_both_ways or fold == "pairs":
            network = with_opposites_settled(source, network, fold, bool(self.is_table or had_arcs))
        network = link_states.with_parallel_links(source, network)
        link_states.note_unused_states(source, network)
        for guess in source.guesses:
            warn(guess, GuessWarning)
        assert network.origin
        origin = replace(network.origin, details=tuple(source.details), guesses=tuple(source.guesses))
        return replace(network, origin=origin)

    def forget_node_lines(self) -> None:
        self._node_lines.clear()

    def _as_listed(self, default_name: str) -> Network:
        source = self.source
        _, links = self.settled_links()
        if not self.index:
            raise source.error(None, "there is no node and no link in it")
        nodes = _columns(self.node_rows, len(self.index))
        for key, cells in self.node_columns.items():
            cells += [None] * (len(self.index) - len(cells))  # a later table may have added nodes
            own = nodes.get(key, cells)
            nodes[key] = [old if new is None else new for old, new in zip(own, cells, strict=True)]
        if tails := links.pop(TAIL, None):
            self._ends = tails_first(tuple(self.index), self._ends, tails)
        if marks := nodes.pop(TERMINAL, None):
            self.terminals = list(compress(self.index, map(truth, marks))) or None
        if unit := length_unit_in(source.options.columns.get("length", "")):
            links[LENGTH_UNIT] = [unit] * len(self._lines)
        name_roles(source, links, nodes)
        node_lines = array("i", self._node_lines.values())
        origin = Origin(
            source.name,
            self.format,
            link_lines=self._lines if all(self._lines) else None,
            node_lines=node_lines if len(node_lines) == len(self.index) and all(node_lines) else None,
        )
        return Network(
            tuple(self.index),
            self._ends,
            links,
            nodes,
            None if self.terminals is None else tuple(self.terminals),
            self.directed,
            self.name or default_name,
            origin,
            _row_labels=None if self.row_labels is None else tuple(self.row_labels),
        )

    def _resolve_links(self) -> None:
        if not self._links:
            return
        ends = [self.index.get(name, -1) for link in self._links for name in link]
        if -1 in ends:
            position, side = divmod(ends.index(-1), 2)
            raise self.source.error(
                self._lines[position],
                f"link {position} ends at {self._links[position][side]!r}, which is no node",
            )
        self._ends, self._links = np.array(ends), []


def _numbered(names: list[Hashable]) -> tuple[list[Hashable], NDArray[Any]]:
    """The names without repeats, in order, and each one's position among them."""
    if len(names) > _FEW_NAMES:
        from reliab._core.formats import numbered  # a short file is read without loading the core

        return numbered(names)
    index: dict[Hashable, int] = defaultdict(count().__next__)
    positions = np.fromiter(map(index.__getitem__, names), np.int32, len(names))
    return list(index), positions


def _columns(rows: list[tuple[int, Row]], count: int) -> Columns:
    return {key: as_fractions(key, cells) for key, cells in columns_of(rows, count).items()}
