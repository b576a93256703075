"""The methods of `reliability`: a module each, named after it, with `solve(problem, effort) -> Result`."""

from collections.abc import Callable
from functools import cache
from importlib import import_module

from reliab._core import Problem
from reliab._effort import Effort
from reliab._result import Result

METHODS = ("auto", "exact", "factoring", "enumerate", "bounds", "cmc", "rvr", "rare")

Solver = Callable[[Problem, Effort], Result]


@cache
def solver(method: str) -> Solver:
    solve: Solver = import_module(f"{__name__}.{method}").solve
    return solve
