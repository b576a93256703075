"""Printing an answer, for people or as JSON."""

import json
from typing import Any, Protocol

import click

json_flag = click.option("--json", "as_json", is_flag=True, help="Print only JSON on standard output.")


class Answer(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


def show(answer: Answer, as_json: bool, heading: str = "") -> None:
    if as_json:
        click.echo(json.dumps(answer.to_dict(), indent=2, allow_nan=False))
    else:
        click.echo(printable(f"{heading}\n{answer}" if heading else str(answer)))


def printable(text: str) -> str:
    """Control characters in names from a file are shown escaped, so that they cannot drive the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
