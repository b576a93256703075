"""Numbers and names as a reader sees them."""

import re
import unicodedata
from collections.abc import Sequence

HOURS_PER_YEAR = 8760.0

_DURATIONS = (("days", 24 * 60), ("hours", 60), ("minutes", 1))
_FORMULA = re.compile(r"(?!-\d+(\.\d+)?\Z)([\t\r\n]|\s*[=+\-@])")  # but no negative number
_JOINERS = "\u200c\u200d"  # Persian and Indic names are spelt with them


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def first_few(names: Sequence[str], total: int) -> str:
    """The names, and how many more there are."""
    return ", ".join(names) + (f" and {total - len(names):,} more" if total > len(names) else "")


def with_interval(figure: str, low: float, high: float, digits: int = 3) -> str:
    """The figure alone, if it is exact."""
    return f"{figure} ({low:.{digits}g} to {high:.{digits}g})" if low < high else figure


def duration_a_year(unreliability: float) -> str:
    minutes = unreliability * (HOURS_PER_YEAR * 60)
    for unit, size in _DURATIONS:
        if minutes >= 2 * size:
            return f"{minutes / size:.3g} {unit}"
    return f"{minutes * 60:.3g} seconds"


def one_line(text: str) -> str:
    """Control characters are shown escaped, so that a name can neither drive a terminal nor forge a line."""
    return text if text.isprintable() else "".join(map(_shown, text))


def printable(text: str) -> str:
    """The same for text whose line ends are its own."""
    return "\n".join(map(one_line, text.split("\n")))


def spreadsheet_text(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def _shown(character: str) -> str:
    is_spelling = character in _JOINERS or unicodedata.category(character) == "Zs"
    return character if character.isprintable() or is_spelling else ascii(character)[1:-1]
