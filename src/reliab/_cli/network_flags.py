"""The NETWORK argument, and the flags that say how to read it."""

from typing import Any

import click

from reliab._cli.groups import flag_group
from reliab._formats import read
from reliab._network import Network


def _load(network: str, undirected: bool = False, **options: Any) -> Network:
    loaded = read(network, **options)
    return loaded.to_undirected() if undirected else loaded


network_flags = flag_group(
    "network",
    click.Argument(["network"]),
    click.Option(
        ["--undirected"], is_flag=True, help="Take each arc of a directed network as a two-way link."
    ),
    build=_load,
)
