"""Finding a table's header, and the two columns that hold the ends of its links."""

from dataclasses import dataclass

from reliab._formats.delimited import Rows
from reliab._formats.source import Source
from reliab._formats.words import END_PAIRS, number, plain

_TITLE_ROWS = 30


@dataclass
class Header:
    names: list[str] | None
    first_row: int  # of links
    ends: tuple[int, int] = (0, 1)


def find_header(source: Source, rows: Rows) -> Header:
    options = source.options
    if options.header is False:
        return Header(None, 0)
    named = [plain(options.columns[role]) for role in ("source", "target") if role in options.columns]
    if len(named) == 1:
        raise source.error(None, "name both the source and the target column, or neither")
    pairs = [(named[0], named[1])] if named else END_PAIRS
    for position, cells in enumerate(rows.cells[:_TITLE_ROWS]):
        ends = end_columns(cells, pairs)
        if ends and (named or options.header or _is_header(source, rows, position, ends)):
            _note_title(source, rows, position)
            return Header(cells, position + 1, ends)
    commented = rows.commented_header or []
    if len(commented) == len(rows.cells[0]) and (ends := end_columns(commented, pairs)):
        return Header(commented, 0, ends)
    if named:
        wanted = f"{options.columns['source']!r} and {options.columns['target']!r}"
        raise source.error(rows.lines[0], f"no header has the columns {wanted}; this row is {rows.cells[0]}")
    return _unknown_header(source, rows)


def end_columns(cells: list[str], pairs: list[tuple[str, str]] = END_PAIRS) -> tuple[int, int] | None:
    columns = {plain(cell): i for i, cell in reversed(list(enumerate(cells)))}
    return next(((columns[a], columns[b]) for a, b in pairs if a in columns and b in columns), None)


def _is_header(source: Source, rows: Rows, position: int, ends: tuple[int, int]) -> bool:
    """Nodes can be called u and v, or source and target, too."""
    cells = rows.cells[position]
    if len(cells) > 2:
        return any(cell and number(cell) is None for i, cell in enumerate(cells) if i not in ends)
    if not _recurs(rows, position):
        return True
    if position == 0:
        raise source.error(
            rows.lines[0],
            f"{cells} could be a header or a link; say header=True or False (--header, --no-header)",
        )
    return False


def _recurs(rows: Rows, position: int) -> bool:
    names = set(rows.cells[position][:2])
    return any(not names.isdisjoint(cells[:2]) for i, cells in enumerate(rows.cells) if i != position)


def _unknown_header(source: Source, rows: Rows) -> Header:
    start = next((i for i, cells in enumerate(rows.cells[:_TITLE_ROWS]) if len(cells) > 1), 0)
    if start:
        source.guess(rows.lines[0], f"{rows.cells[0][0][:60]!r} was read as a title")
    first, below = rows.cells[start], rows.cells[start + 1 : start + 50]

    def words_over_numbers(column: int) -> bool:
        under = [cells[column] for cells in below if column < len(cells)]
        return (
            bool(under)
            and number(first[column], True) is None
            and all(number(cell, True) is not None for cell in under)
        )

    alone = len(below) > 1 and not _recurs(rows, start)
    typed = any(map(words_over_numbers, range(2, len(first)))) or (
        len(first) == 2 and all(map(words_over_numbers, (0, 1)))
    )
    # In a table of links, a header's "A" and "B" can be nodes too; its other words settle it.
    if source.options.header or (typed and (alone or all(number(cell) is None for cell in first))):
        if len(first) > 1:
            source.guess(
                rows.lines[start],
                f"this row was read as a header, with the links' ends under {first[0]!r} and "
                f"{first[1]!r}; name the source and target columns if they are others",
            )
        return Header(first, start + 1)
    if alone and len(below) > 2 and all(number(cell) is None for cell in first):
        source.guess(
            rows.lines[start],
            f"{first} was read as a link, though no other meets it; "
            "if it is a header, say header=True (--header)",
        )
    return Header(None, start)


def _note_title(source: Source, rows: Rows, position: int) -> None:
    if not position:
        return
    source.details.append(f"header on line {rows.lines[position]}, under a title")
    names = {cell for cells in rows.cells[position + 1 :][:10_000] for cell in cells[:2]}
    for line, cells in zip(rows.lines[:position], rows.cells, strict=False):
        if len(cells) > 1 and names.issuperset(cells[:2]):
            raise source.error(
                line, f"this looks like a link, but the header comes later, on line {rows.lines[position]}"
            )
