"""From the text of a table to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress, count, repeat

from reliab._formats.gis.shapes import is_line_wkt
from reliab._formats.grid import Grid
from reliab._formats.source import Source
from reliab._formats.words import NO_VALUE

_COMMENT = re.compile(r'\s*(#|"#|%|//)')
_TRAILING_COMMENT = re.compile(r'\s#\s[^"]*$')
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_SPACED_WITH_DECIMAL_COMMA = re.compile(r"\s*[^\s,]+\s+[^\s,]+(\s+\d+(,\d+([eE]-?\d+)?)? ?%?)+\s*")
_TWO_TUPLES = re.compile(r"\s*(\([^()]*\))\s+(\([^()]*\))(\s.*)?")
_BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*,[^()\[\]]*)[)\]],?\s*")
_SPACES = " \t\v\f\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)
_SAMPLE = 200
_MANY_ROWS = 50_000


@dataclass
class Rows:
    """Cells are stripped. No row is empty, and none ends in an empty cell."""

    cells: Sequence[list[str]]
    lines: list[int]
    delimiter: str = ""
    commented_header: list[str] | None = None  # the comment just above the first row
    widths: set[int] = field(default_factory=set)  # with the empty cells, if rows may end in some

    @classmethod
    def of(cls, numbered: Iterable[tuple[int, list[str]]], delimiter: str = "") -> "Rows":
        kept, lines, widths = [], [], set()
        for line, cells in numbered:
            width = len(cells)
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                kept.append(cells)
                lines.append(line)
                widths.add(width)
        return cls(kept, lines, delimiter, widths=widths)


def content_lines(source: Source) -> tuple[list[int], list[str], list[tuple[int, str]]]:
    """The numbers of the lines that hold something, those lines, and the numbered comments."""
    text, comments = source.text, []
    lines = text.split("\n")
    # Only the lines up to the last mark need a look each, and most files have theirs at the top.
    marked = text.count("\n", 0, max(map(text.rfind, ("#", "%", "//"))) + 1) + 1
    for i, line in enumerate(lines[:marked]):
        if _COMMENT.match(line) and not NO_VALUE.match(line.lstrip(' "')):
            comments.append((i + 1, line))
            lines[i] = ""
        elif "#" in line:
            lines[i] = _TRAILING_COMMENT.sub("", line)
    filled = list(map(str.strip, lines))
    return list(compress(count(1), filled)), list(compress(lines, filled)), comments


def split_rows(source: Source, usual: str = "") -> Rows:
    """With the `usual` delimiter of a format, if it has one."""
    numbers, lines, comments = content_lines(source)
    if lines and is_line_wkt(lines[-1]) and all(line.rstrip().endswith(")") for line in lines[1:]):
        return Rows([[line.strip()] for line in lines], numbers)  # geometries alone need no quotes
    lines = _without_python_brackets(lines)
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0])):
        delimiter, numbers, lines = declared[1], numbers[1:], lines[1:]
    else:
        delimiter = usual or _delimiter(lines[:_SAMPLE])
    if (bare := _bare_lines(lines, delimiter)) is not None:  # the usual form of very long lists
        grid = Grid.of(bare, delimiter) if len(bare) > _MANY_ROWS else None
        cells = grid or list(map(str.split, bare, repeat(None if delimiter == " " else delimiter)))
        rows = Rows(cells, numbers, delimiter)
    else:
        rows = Rows.of(_split(source, list(zip(numbers, lines, strict=True)), delimiter), delimiter)
    _allow_for_row_names(rows, lines)
    source.details.append(f"columns split at {'spaces' if delimiter == ' ' else repr(delimiter)}")
    if comments and rows.cells:
        _weigh_comments(source, rows, comments)
    return rows


def _without_python_brackets(lines: list[str]) -> list[str]:
    """Links between nodes such as (0, 1), and links that are themselves typed as ('a', 'b')."""
    if all(map(_TWO_TUPLES.fullmatch, lines)):
        return [_TWO_TUPLES.sub(r'"\1" "\2"\3', line) for line in lines]
    if all(map(_BRACKETED.fullmatch, lines)):
        return [_BRACKETED.sub(r"\1", line).replace("'", '"') for line in lines]
    return lines


def _allow_for_row_names(rows: Rows, lines: list[str]) -> None:
    """R's write.table starts each row with its number in quotes, and has no name for that column."""
    if len(rows.cells) > 1 and all(re.match(r'"\d+"', line) for line in lines[1:]):
        header, *body = rows.cells
        is_short = all(len(row) == len(header) + 1 for row in body) and not header[0].isdecimal()
        if is_short and len({row[0] for row in body}) == len(body):
            header.insert(0, "")


def _quote_mark(lines: list[str], delimiter: str) -> str:
    """A single one, if only that gives every row the same number of cells."""
    if not any("'" in line for line in lines) or any('"' in line for line in lines):
        return '"'
    mark = re.escape(delimiter)
    quoted = re.compile(rf"(?<![^{mark}]) *'[^']*' *(?![^{mark}])")
    before, after = (
        {line.count(delimiter) for line in side} for side in (lines, map(quoted.sub, repeat(""), lines))
    )
    return "'" if len(before) > 1 and len(after) == 1 else '"'


def _bare_lines(lines: list[str], delimiter: str) -> list[str] | None:
    """Without needless quotes. None if a cell needs its quotes, or is padded, or is empty and ends a row."""
    text = "\n".join(["", *lines, ""])
    if delimiter == " ":
        return None if '"' in text or "%" in text else lines
    if "'" in text and _quote_mark(lines, delimiter) == "'":
        return None
    if '"' in text:
        if not _has_only_needless_quotes(text, delimiter):
            return None
        text = text.replace('"', "")
        lines = text.split("\n")[1:-1]
    spaces = [space for space in _SPACES if space != delimiter and space in text]
    padded = (pair for space in spaces for edge in (delimiter, "\n") for pair in (space + edge, edge + space))
    return None if any(mark in text for mark in (f"{delimiter}\n", *padded)) else lines


def _has_only_needless_quotes(text: str, delimiter: str) -> bool:
    """Whether each pair encloses a whole cell that is not empty. The text has a line feed at each end."""
    opening = text.count(f'{delimiter}"') + text.count('\n"')
    edge = re.escape(delimiter) + r"\n"
    not_closed_in_its_cell = rf'"(?<=[{edge}]")(?![^"{edge}]+"[{edge}])'
    return 2 * opening == text.count('"') and not re.search(not_closed_in_its_cell, text)


def _weigh_comments(source: Source, rows: Rows, comments: list[tuple[int, str]]) -> None:
    def cells(text: str) -> list[str]:
        return [cell.strip(' "') for cell in text.split(rows.delimiter.strip() or None)]

    source.details.append(f"{len(comments):,} comment lines")
    above = [line for number, line in comments if number < rows.lines[0]]
    rows.commented_header = cells(above[-1].lstrip('#%/ "\t')) if above else None
    names = {cell for row in rows.cells[:10_000] for cell in row[:2]}
    for number, line in comments:
        if re.match(r'\s*"?#\w', line) and names.intersection(cells(line)[1:2]):
            source.guess(number, "this line starts with #, and was read as a comment and not as a link")
            break


def _delimiter(sample: list[str]) -> str:
    def splits(delimiter: str) -> int:
        return sum(delimiter in re.sub(r'"[^"]*"', "quoted", line).strip() for line in sample)

    best = max("\t;|,", key=splits)
    if splits(best) < len(sample) / 2 and not (splits(best) and best in sample[-1]):
        return " "
    if best == "," and all(_SPACED_WITH_DECIMAL_COMMA.fullmatch(line) for line in sample if "," in line):
        return " "
    # Tabs and spaces mixed, or tabs repeated to line the columns up.
    if best == "\t" and '"' not in "".join(sample) and len({len(line.split()) for line in sample}) == 1:
        uneven = len({line.strip().count("\t") for line in sample}) > 1
        return " " if uneven or all("\t\t" in line or line[0] == "\t" for line in sample) else best
    return best


def _split(source: Source, content: list[tuple[int, str]], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        for number, line in content:
            if '"' in line:
                yield number, [quoted or bare for quoted, bare in _QUOTED_OR_BARE.findall(line)]
            else:
                yield number, (re.sub(r"(?<=\d)\s%", "%", line) if "%" in line else line).split()
        return
    # Spaces after a closing quote are harmless, but a quote that never closes would swallow links.
    quoted = re.compile(r'("(?:[^"]|"")*+") *')
    lines = (quoted.sub(r"\1", line) + "\n" if '"' in line else line for _, line in content)
    quote, start = _quote_mark([line for _, line in content], delimiter), 0
    # The limit is the whole process's, so it is only ever raised. A geometry can be a very long cell.
    csv.field_size_limit(max(csv.field_size_limit(), *(len(line) for _, line in content), 0))
    try:
        reader = csv.reader(lines, delimiter=delimiter, quotechar=quote, skipinitialspace=True, strict=True)
        for cells in reader:
            yield content[start][0], list(map(str.strip, cells))
            start = reader.line_num
    except (csv.Error, ValueError) as error:
        raise source.error(
            content[start][0], f"a quotation mark is out of place or never closed ({error})"
        ) from None
