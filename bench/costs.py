"""Fits the constants that turn counted work into nanoseconds: python bench/costs.py

Budgets are in counted work, so that every machine takes the same decisions. They mean what they say only if
a unit takes about a nanosecond. Each row gives a constant, its value in the source, the value that fits this
machine's CPU time on one thread, and the factor by which the worst case misses the fit. The last table shows
how far the predictions for plans are from their counted work, which is the same on every machine.
"""

import math
import re
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from reliab._core import Limits
from reliab._core.bounds import beam_bounds
from reliab._core.exact import Solution, reduce, solve
from reliab._core.model import Problem
from reliab._core.residual import in_one_piece
from reliab._core.sampling import crude_monte_carlo
from reliab._formats.arguments import as_network
from reliab._model.question import ABOUT_TERMINALS
from reliab._model.residual_question import ABOUT_SURVIVORS

ROOT = Path(__file__).parents[1]
LIMITS = Limits(1, 600, 4 * 2**30)


def grid(*sides: int, periodic: bool = False) -> "nx.Graph[int]":
    return nx.convert_node_labels_to_integers(nx.grid_graph(sides, periodic))


def piece(graph: "nx.Graph[int]", terminals: list[int] | None = None, **keywords: Any) -> Problem:
    problem = ABOUT_TERMINALS.ask(as_network(graph), terminals, **{"q": 0.1} | keywords).problem
    return max(reduce(problem, LIMITS)[1], key=lambda part: part.link_count)


def survivors(graph: "nx.Graph[int]") -> Problem:
    return in_one_piece(ABOUT_SURVIVORS.ask(as_network(graph), None, node_q=0.1).problem)


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """The nanoseconds of the quicker of two runs, and the answer."""
    taken = []
    for _ in range(2):
        started = time.process_time()
        answer = call()
        taken.append(1e9 * (time.process_time() - started))
    return min(taken), answer


def solved(*problems: Problem) -> tuple[float, Solution]:
    return timed(partial(solve, problems, math.inf, LIMITS))


def in_source(file: str, name: str) -> float:
    found = re.search(rf"\b{name} = ([\d.e]+)", (ROOT / file).read_text())
    if found is None:
        raise SystemExit(f"{file} no longer sets {name}")
    return float(found[1])


def fit(what: str, file: str, names: Sequence[str], cases: Sequence[tuple[Sequence[float], float]]) -> None:
    """Least squares of the relative errors. A case is a count for each constant, and the nanoseconds."""
    counts = np.array([np.divide(counts, taken) for counts, taken in cases])
    fitted = np.linalg.lstsq(counts, np.ones(len(cases)), rcond=None)[0]
    worst = math.exp(np.abs(np.log(counts @ fitted)).max())
    for name, value in zip(names, fitted, strict=True):
        print(
            f"| {what} | {file}: {name} | {in_source(file, name):g} | {value:.2g} | {worst:.1f} |", flush=True
        )


def fit_scale(what: str, file: str, name: str, cases: Sequence[tuple[float, float]]) -> None:
    """For a constant that accounts for nearly all counted work. A case is that, and the nanoseconds."""
    fit(what, file, [name], [([work / in_source(file, name)], taken) for work, taken in cases])


def fit_sweeps() -> None:
    """Each link that makes a strip longer is passed at the strip's full width."""
    cases = []
    for width, length in ((8, 400), (9, 200), (10, 100), (11, 40), (12, 16), (13, 6)):
        (short, first), (long, second) = (solved(piece(grid(width, width + n))) for n in (2, 2 + length))
        if first.planar and second.planar:
            states = math.comb(2 * width, width) / (width + 1)
            cases.append(([states, 2**width], (long - short) / (length * (2 * width - 1))))
    fit("a sweep's link", "cpp/planar/transfer.cpp", ["kStateWork", "kHalfWork"], cases)


def planned() -> Iterator[tuple[str, Problem]]:
    yield "torus 6x6", piece(grid(6, 6, periodic=True))
    yield "solid 3x3x12", piece(grid(3, 3, 12))
    yield "complete 12", piece(nx.complete_graph(12))
    yield "cubic, 70 nodes", piece(nx.random_regular_graph(3, 70, seed=1))
    yield "small world, 90 nodes", piece(nx.watts_strogatz_graph(90, 4, 0.12, seed=1))
    for side in (8, 9, 10):
        yield f"grid {side}, three terminals", piece(grid(side, side), [0, side * side // 2, side * side - 1])
    for side in (7, 8, 9):
        yield f"grid {side}, failing nodes", piece(grid(side, side), [0, side * side - 1], node_q=0.01)
    for side in (9, 11):
        yield f"grid {side}, residual", survivors(grid(side, side))


def fit_beams() -> None:
    budget, networks = 1e8, (grid(20, 20), grid(40, 40), grid(5, 5, 10))
    cases = [(budget, timed(partial(beam_bounds, piece(graph), budget, LIMITS))[0]) for graph in networks]
    fit_scale("a beam's state", "cpp/exact/beam_bounds.cpp", "kBeamWork", cases)


def fit_crude_sampling() -> None:
    cases = []
    for graph in (grid(10, 10), grid(30, 30), nx.hypercube_graph(8)):
        for q in (0.1, 0.001):
            problem = piece(graph, q=q)
            samples = int(5e8 / problem.link_count)
            taken, _ = timed(partial(crude_monte_carlo(problem).run, 1, 0, samples, LIMITS))
            cases.append(([samples * problem.link_count], taken))
    fit("a crude sample's link", "src/reliab/_engines/policy.py", ["_CRUDE_WORK_PER_LINK"], cases)


def main() -> None:
    print("| Cost of | Constant | In the source | Fitted | Worst miss |\n|---|---|---|---|---|")
    fit_sweeps()
    runs = {name: solved(problem) for name, problem in planned()}
    counted = [(solution.work, taken) for taken, solution in runs.values()]
    fit_scale("a table's entry", "cpp/exact/partition_dp.hpp", "kPlainEntryWork", counted)
    predicted = [(solution.predicted_work, solution.work) for _, solution in runs.values()]
    fit_scale("a predicted state", "cpp/exact/plan.cpp", "kLinkWork", predicted)
    fit_beams()
    fit_crude_sampling()
    print("\n| Network | Width | Predicted / counted | Nanoseconds / counted |\n|---|---|---|---|")
    for name, (taken, solution) in runs.items():
        predicted_share, pace = solution.predicted_work / solution.work, taken / solution.work
        print(f"| {name} | {solution.width} | {predicted_share:.2f} | {pace:.2f} |")


if __name__ == "__main__":
    main()
