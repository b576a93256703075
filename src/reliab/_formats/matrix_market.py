"""Matrix Market. An entry off the diagonal is a link, and its value is no probability."""

from collections.abc import Iterator

from reliab._formats.draft import Draft
from reliab._formats.source import MAX_BYTES, Source
from reliab._formats.words import number

_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def read(source: Source) -> Draft:
    banner = source.text.lstrip().partition("\n")[0].lower().split()
    if (
        len(banner) != 5
        or banner[1] != "matrix"
        or banner[2] not in ("coordinate", "array")
        or banner[4] not in _SYMMETRIES
    ):
        raise source.error(1, "expected a line such as %%MatrixMarket matrix coordinate real symmetric")
    sparse, symmetry = banner[2] == "coordinate", banner[4]
    rows = [(line, words) for line, text in source.lines() if (words := text.split()) and words[0][0] != "%"]
    line, sizes = rows.pop(0) if rows else (1, [])
    if len(sizes) != 2 + sparse or sizes[0] != sizes[1]:
        raise source.error(line, f"expected the size of a square matrix, not {' '.join(sizes)[:60]!r}")
    n = source.whole_number(line, sizes[0], "the number of rows")
    if sparse:
        declared = source.whole_number(line, sizes[2], "the number of entries", most=MAX_BYTES)
    else:
        declared = {"general": n * n, "skew-symmetric": n * (n - 1) // 2}.get(symmetry, n * (n + 1) // 2)
    if declared != len(rows):
        raise source.error(line, f"{declared:,} entries are declared, and {len(rows):,} follow")

    draft = Draft(source)
    draft.index = {v + 1: v for v in range(n)}
    places, arcs, zeros = _places(n, symmetry), set(), 0
    for line, words in rows:
        if len(words) < 2 * sparse + (banner[3] != "pattern"):
            raise source.error(line, "this entry is cut short")
        u, v = (
            (source.whole_number(line, word, "an index", 1, n) for word in words[:2])
            if sparse
            else next(places)
        )
        parts = [number(word) for word in words[2 * sparse :]]
        if None in parts:
            raise source.error(line, f"{' '.join(words)[:60]!r} is no entry")
        if u != v and (not parts or any(parts)):
            draft.add_link(line, u, v, {"value": parts[0]} if parts else None)
            arcs.add((u, v))
        else:
            zeros += sparse and u != v
    if zeros:
        source.guess(None, f"{zeros:,} entries are 0, and were read as no link")
    draft.directed = symmetry == "general" and any((v, u) not in arcs for u, v in arcs)
    source.details.append("the diagonal is no link, and the values are no probabilities")
    return draft


def _places(n: int, symmetry: str) -> Iterator[tuple[int, int]]:
    """Of an array's entries, column by column."""
    for column in range(1, n + 1):
        first = 1 if symmetry == "general" else column + (symmetry == "skew-symmetric")
        yield from ((row, column) for row in range(first, n + 1))
