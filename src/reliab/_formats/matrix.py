"""Adjacency and probability matrices, with or without the nodes' names along their sides."""

from collections.abc import Hashable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from reliab._formats.delimited import Rows, split_rows
from reliab._formats.draft import Draft
from reliab._formats.header import end_columns
from reliab._formats.source import Source
from reliab._formats.words import number

_TITLE_ROWS = 5


def read(source: Source) -> Draft:
    draft = recognised(source, split_rows(source), certain=True)
    if not draft:
        raise source.error(
            1, "expected a square matrix of numbers, with the same names along both sides if it has any"
        )
    return draft


def recognised(source: Source, rows: Rows, certain: bool = False) -> Draft | None:
    """None if the rows are not a matrix, or could as well be a short list of links."""
    start = next((i for i, cells in enumerate(rows.cells[:_TITLE_ROWS]) if len(cells) > 1), 0)
    cells, lines = rows.cells[start:], rows.lines[start:]
    if not cells or len(cells) > len(cells[0]) + 1 or (end_columns(cells[0]) and not certain):
        return None
    top, side = cells[0], [row[0] for row in cells[1:]]
    names: Sequence[Hashable]
    if len(side) > 1 and side in (top, top[1:]) and (len(side) > 2 or not top[0] or side == top):
        names, cells, lines, certain = side, [row[1:] for row in cells[1:]], lines[1:], True
    elif len(side) == len(top) and all(number(name) is None for name in top):
        names, cells, lines = top, cells[1:], lines[1:]
    elif all(len(row) == len(cells) for row in cells):
        names = range(len(cells))
    else:
        return None
    entries = _entries(source, cells, lines, rows.delimiter == ";", certain)
    if entries is None:
        return None
    symmetric, fractions = np.array_equal(entries, entries.T), entries.min() >= 0 and entries.max() <= 1
    if (
        certain
        or (fractions and symmetric)
        or (len(cells) > 3 and (fractions or symmetric or not entries.trace()))
    ):
        return _draft(source, names, entries, lines)
    return None


def _entries(
    source: Source, cells: list[list[str]], lines: list[int], commas: bool, certain: bool
) -> NDArray[np.float64] | None:
    entry = cache(lambda cell: 0 if cell in ("", "-") else number(cell, commas))
    entries = np.zeros((len(cells), len(cells)))
    for i, row in enumerate(cells):
        found = list(map(entry, row))
        if len(row) > len(cells) or None in found:
            if certain:
                raise source.error(
                    lines[i], f"expected {len(cells)} numbers in this row of the matrix, not {row[:8]}"
                )
            return None
        entries[i, : len(row)] = found
    return entries


def _draft(
    source: Source, names: Sequence[Hashable], entries: NDArray[np.float64], lines: list[int]
) -> Draft:
    if entries.diagonal().any():
        source.guess(None, "the diagonal of the matrix was left out")
        np.fill_diagonal(entries, 0)
    if np.array_equal(entries, entries.T):
        entries = np.triu(entries)
    draft = Draft(source, directed=bool(np.triu(entries).any() and np.tril(entries).any()))
    draft.format = "matrix"
    for line, name in zip(lines, names, strict=True):
        draft.add_node(line, name)
    us, vs = (side.tolist() for side in np.nonzero(entries))
    draft.set_links((lines[u] for u in us), [names[u] for u in us], [names[v] for v in vs])
    found = entries[us, vs]
    if (found == 1).all():
        source.details.append("an adjacency matrix of 0 and 1, with no probabilities")
    elif ((found >= 0) & (found <= 1)).all():
        draft.link_columns["p"] = found.tolist()
        source.guess(None, "the matrix's entries were read as p, the probability that a link works")
    else:
        draft.link_columns["weight"] = found.tolist()
        source.guess(
            None, "the matrix's entries are not all within [0, 1]; each was read as the weight of one link"
        )
    return draft
