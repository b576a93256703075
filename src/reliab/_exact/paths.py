"""Exact values and bounds for problems with a limit or with directed links."""

from reliab._core import Chance, Problem
from reliab._core.exact import widened
from reliab._core.states import factoring_bounds, solve_by_diagram
from reliab._effort import Effort


def evaluate(problem: Problem, effort: Effort, budget: float) -> Chance | None:
    chances = solve_by_diagram(problem, [], budget, effort.limits())
    return chances[0] if chances else None


def curve(problem: Problem, chances: list[Chance], effort: Effort, budget: float) -> list[Chance] | None:
    """Each of `chances` goes to every link that is uncertain in the problem."""
    return solve_by_diagram(problem, chances, budget, effort.limits())


def bounds(problem: Problem, effort: Effort, budget: float) -> tuple[Chance, Chance]:
    # A term is rounded once or twice for each part that is decided on the way to it.
    parts = problem.link_count + problem.node_count + len(problem.risk_groups)
    return widened(factoring_bounds(problem, budget, effort.limits()), 8 * parts)
