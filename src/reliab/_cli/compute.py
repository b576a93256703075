"""`reliab compute`."""

from typing import Any

import click

from reliab._cli.effort_flags import effort_flags
from reliab._cli.network_flags import network_flags
from reliab._cli.output import json_flag, show
from reliab._cli.question_flags import criterion_flags, criterion_keywords, link_flags, node_flags
from reliab._methods import METHODS
from reliab._network import Network
from reliab._reliability import reliability


@click.command("compute")
@link_flags
@node_flags
@criterion_flags
@click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True)
@effort_flags
@network_flags
@json_flag
def command(
    network: Network,
    links: dict[str, Any],
    nodes: dict[str, Any],
    criterion: dict[str, Any],
    method: str,
    effort: dict[str, Any],
    as_json: bool,
) -> None:
    """The probability that the terminals stay connected.

    NETWORK is a file, - for standard input, a generator (grid:5x5, hypercube:4, dodecahedron) or a real
    topology from the topohub package (topohub:sndlib/germany50).

    \b
    Examples:
      reliab compute topohub:sndlib/germany50 -p 0.99
      reliab compute grid:5x5 -p 0.5 -t 0,24 --max-hops 8 --method cmc --samples 1e9
      reliab compute branches.csv --failure-rate Outages --mttr Hours --json
    """
    asked = criterion_keywords(network, criterion)
    result = reliability(network, method=method, **asked, **links, **nodes, **effort)
    show(result, as_json, _heading(network, asked))


def _heading(network: Network, asked: dict[str, Any]) -> str:
    names = asked["terminals"] or network.terminals or network.nodes
    if len(set(names)) == len(network.nodes):
        who = "all nodes"
    else:
        who = ", ".join(map(str, names)) if len(names) <= 6 else f"{len(names):,} terminals"
    title = f"{network.name}: " if network.name else ""
    goal = "reached from a source" if "sources" in asked else "connected"
    if "max_hops" in asked:
        goal += f" within {asked['max_hops']} hops"
    if "max_length" in asked:
        goal += f" within a length of {asked['max_length']:g}"
    return (
        f"{'network':<15}{title}{len(network.nodes):,} nodes, {len(network._ends):,} links\n"
        f"{'question':<15}{who} {goal}"
    )
