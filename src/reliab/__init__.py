"""How likely a network is to keep working when its links and nodes fail at random."""

from reliab import generators
from reliab._curve import Curve, curve
from reliab._errors import GuessWarning, InputError, LimitError, LimitWarning, ReliabWarning
from reliab._formats import read
from reliab._network import Network
from reliab._reliability import reliability
from reliab._result import Result

__all__ = [
    "Curve",
    "GuessWarning",
    "InputError",
    "LimitError",
    "LimitWarning",
    "Network",
    "ReliabWarning",
    "Result",
    "curve",
    "generators",
    "read",
    "reliability",
]
