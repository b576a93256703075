"""Reading networks from files and by name."""

import os

from reliab import generators
from reliab._errors import InputError
from reliab._network import Network


def read(source: str | os.PathLike[str]) -> Network:
    """The network that a generator's name, such as `grid:5x5`, stands for."""
    network = generators._from_name(os.fspath(source))
    if network is None:
        raise InputError(f"{source}: names no generator")
    return network
