import numpy as np
from numpy.typing import NDArray

from reliab._core import Limits
from reliab._core.model import Problem
from reliab._core.run import Job
from reliab._core.sampling import Ranks, WeightedJob

_Floats = NDArray[np.float64]

class Piece:
    """Some blocks as one problem. Its first terminal stands for their entries, and the others are outlets."""

    @property
    def problem(self) -> Problem: ...
    @property
    def elements(self) -> NDArray[np.int32]:
        """By element, the whole problem's; -1 for the entries."""
    @property
    def outlets(self) -> NDArray[np.int32]:
        """By terminal after the first, the whole problem's node."""

class BlockTree:
    """A supply is a row (served, unserved, outages). `own` has, by node, that from its block's entry."""

    def __init__(self, problem: Problem, open_links: int, split: bool, /) -> None: ...
    @property
    def is_split(self) -> bool: ...
    @property
    def link_counts(self) -> list[int]: ...
    def piece(self, blocks: list[int], /) -> Piece: ...
    def at_nodes(self, own: _Floats, /) -> _Floats: ...
    def at_terminals(self, own: _Floats, /) -> _Floats: ...
    def stakes(self, own: _Floats, demand: _Floats, /) -> _Floats: ...

class ContractionJob(Job):
    @property
    def figures(self) -> _Floats:
        """Rows (listed, unit, largest gain, largest loss, most overlap)."""

def solve_supply(
    tree: BlockTree, cycles: list[float], blocks: list[int], work_per_link: float, limits: Limits, /
) -> list[list[float] | str]: ...
def own_supply(tree: BlockTree, by_block: list[list[float] | None], /) -> _Floats: ...
def served_at_extreme(problem: Problem, is_best: bool, /) -> NDArray[np.bool_]: ...
def crude_service(problem: Problem, shares: list[float], is_whole: bool, /) -> Job: ...
def crude_service_with_outages(problem: Problem, shares: list[float], repairs: list[float], /) -> Job: ...
def rare_service(
    problem: Problem,
    shares: list[float],
    repairs: list[float],
    budget: float,
    limits: Limits,
    ranks: Ranks,
    /,
) -> WeightedJob: ...
def can_contract(problem: Problem, /) -> bool: ...
def contraction_service(
    problem: Problem,
    stakes: list[float],
    floors: list[float],
    cycles: list[float],
    budget: float,
    limits: Limits,
    ranks: Ranks,
    /,
) -> ContractionJob | None: ...
