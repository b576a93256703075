"""Links that fail together: from a mapping, from the links' attributes or from a file of their own."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from reliab._chances import link_positions, probability
from reliab._core import Chance, RiskGroup
from reliab._errors import InputError
from reliab._network import Network

RiskGroups = Mapping[Any, tuple[float, Iterable[Any]]]


def make_risk_groups(network: Network, given: RiskGroups) -> list[RiskGroup]:
    if not isinstance(given, Mapping):
        raise InputError(f"risk_groups={given!r}: expected {{name: (q, links)}}")
    return [_group(network, f"risk group {name!r}", group) for name, group in given.items()]


def _group(network: Network, where: str, group: Any) -> RiskGroup:
    try:
        q, links = group
        links = list(links)
    except (TypeError, ValueError):
        raise InputError(f"{where} is {group!r}; expected (q, links)") from None
    q = probability(q, f"{where}: q")
    return RiskGroup(Chance(1 - q, q), link_positions(network, links, where))
