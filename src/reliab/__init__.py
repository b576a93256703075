"""How likely a network is to keep working when its links and nodes fail at random."""

from importlib import import_module

from reliab import generators
from reliab._errors import GuessWarning, InputError, LimitError, LimitWarning, ReliabWarning
from reliab._formats import read
from reliab._network import Network
from reliab._reliability import reliability
from reliab._result import Result

__all__ = [
    "GuessWarning",
    "InputError",
    "LimitError",
    "LimitWarning",
    "Network",
    "ReliabWarning",
    "Result",
    "generators",
    "read",
    "reliability",
]

_HOMES = {
    "curve": "_curve",
    "Curve": "_curve",
    "spectrum": "_spectrum",
    "Spectrum": "_spectrum",
    "min_cut": "_min_cut",
    "MinCut": "_min_cut",
    "residual_reliability": "_residual",
    "importance": "_importance",
    "Importance": "_importance",
    "service": "_service",
    "Service": "_service",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'reliab' has no attribute {name!r}")
    return getattr(import_module(f"reliab.{_HOMES[name]}"), name)
