from reliab._core import Limits
from reliab._core.model import Chance, Problem
from reliab._core.run import Job
from reliab._core.sampling import Ranks, WeightedJob

class BoxBounds:
    """As in cpp/flow/boxes.hpp. Shortfalls are shares of the demand."""

    working: float
    failing: float
    undecided: float
    open: float
    least_shortfall: float
    doubtful_shortfall: float
    boxes: int
    branches: int
    work: float
    next_threshold: float
    next_work: float

class Outage:
    elements: list[int]
    probability: float
    shortfall: int
    starved_nodes: list[int]

def sweep_cuts(problem: Problem, budget: float, limits: Limits, /) -> tuple[Chance, float]: ...
def box_bounds(problem: Problem, threshold: float, budget: float, limits: Limits, /) -> BoxBounds: ...
def likeliest_outages(
    problem: Problem, count: int, budget: float, limits: Limits, /
) -> tuple[list[Outage], bool]:
    """And whether it is proved that no other is likelier."""

def crude_shortfall(problem: Problem, /) -> Job: ...
def shortfall_in_open_boxes(problem: Problem, threshold: float, limits: Limits, /) -> Job: ...
def tilts_and_splitting(problem: Problem, budget: float, limits: Limits, ranks: Ranks, /) -> WeightedJob: ...
