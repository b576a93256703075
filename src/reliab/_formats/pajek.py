"""Pajek networks. A link's value is its weight, and no probability."""

import re
from collections.abc import Hashable
from typing import Any

from reliab._formats.draft import Draft
from reliab._formats.source import Source
from reliab._formats.words import number

_WORD = re.compile(r'"[^"]*"|\S+')
_LINK_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")

Lines = list[tuple[int, list[str]]]


def read(source: Source) -> Draft:
    draft, count = Draft(source), None
    labels: dict[int, str] = {}
    kinds: dict[bool, int] = {}
    for line, (keyword, *words), body in _sections(source):
        keyword = keyword.lower()
        if keyword == "*network" and count is None:
            draft.name = " ".join(words)
        elif keyword == "*vertices" and count is None:
            count = source.whole_number(line, "".join(words[:1]), "the number of vertices")
            labels = _add_vertices(draft, count, body)
        elif keyword in _LINK_SECTIONS and count is not None:
            if body:
                kinds.setdefault(keyword.startswith("*arcs"), line)
            if keyword == "*matrix":
                _add_matrix(draft, line, count, body)
            else:
                _add_links(draft, count, body, listed=keyword.endswith("list"))
        elif keyword in ("*partition", "*vector", "*permutation", "*cluster") and count is not None:
            source.details.append(f"read up to the {keyword} on line {line}")
            break
        else:
            raise source.error(
                line, f"{keyword[:40]} is out of place: expected one *Vertices, then *Edges or *Arcs"
            )
    if len(kinds) > 1:
        raise source.error(max(kinds.values()), "directed and undirected links are mixed")
    draft.directed |= True in kinds
    names: list[Hashable] = [labels.get(v, v) for v in range(1, (count or 0) + 1)]
    if len(set(map(str, names))) == len(names):
        draft.rename_nodes(names)
    return draft


def _sections(source: Source) -> list[tuple[int, list[str], Lines]]:
    sections: list[tuple[int, list[str], Lines]] = []
    for line, text in source.lines():
        words = _WORD.findall(text)
        if not words or words[0][0] in "%#":
            continue
        if words[0][0] == "*" or not sections:
            sections.append((line, words, []))
        else:
            sections[-1][2].append((line, words))
    return sections


def _add_vertices(draft: Draft, count: int, body: Lines) -> dict[int, str]:
    draft.index = {v + 1: v for v in range(count)}
    labels = {}
    for line, (first, *words) in body:
        v = draft.source.whole_number(line, first, "a vertex", 1, count)
        attributes: dict[str, Any] = {"id": v}
        if words:
            labels[v] = attributes["label"] = words[0].strip('"')
        place = [number(word) for word in words[1:3]]
        if len(place) == 2 and None not in place:
            attributes["x"], attributes["y"] = place
        draft.node_rows.append((v - 1, attributes | _pairs(words[1:])))
    return labels


def _add_links(draft: Draft, count: int, body: Lines, listed: bool) -> None:
    for line, words in body:
        if len(words) < 2 and not listed:
            raise draft.source.error(line, "a link needs two vertices")
        u, *others = (
            draft.source.whole_number(line, word, "a vertex", 1, count)
            for word in (words if listed else words[:2])
        )
        attributes = None if listed or len(words) < 3 else {"weight": number(words[2])} | _pairs(words[2:])
        for v in others:
            draft.add_link(line, u, v, attributes)


def _pairs(words: list[str]) -> dict[str, Any]:
    """Named values after the numbers. Pajek's own p and q are a line's pattern and a vertex's rounding."""
    start = next((i for i, word in enumerate(words) if number(word) is None), len(words))
    start += (len(words) - start) % 2  # a shape has no name
    named = zip(words[start::2], words[start + 1 :: 2], strict=True)
    return {f"pajek_{key}" if key.lower() in ("p", "q") else key: word.strip('"') for key, word in named}


def _add_matrix(draft: Draft, start: int, count: int, body: Lines) -> None:
    entries = [(line, number(word)) for line, words in body for word in words]
    if len(entries) != count * count or any(entry is None for _, entry in entries):
        raise draft.source.error(start, f"expected {count} by {count} numbers in this matrix")
    draft.directed = any(
        entry != entries[i % count * count + i // count][1] for i, (_, entry) in enumerate(entries)
    )
    for i, (line, entry) in enumerate(entries):
        u, v = divmod(i, count)
        if entry and (draft.directed or u <= v):
            draft.add_link(line, u + 1, v + 1, {"weight": entry})
