"""Networks that trip estimators of rare failures, and small enough to solve exactly."""

import itertools

import numpy as np

from reliab import generators


def cliques(size, joins):
    """Two cliques tied by a few links: the weakest cut is at no single node."""
    links = [(c + u, c + v) for c in (0, size) for u, v in itertools.combinations(range(size), 2)]
    return links + [(j, size + j) for j in range(joins)]


def mixed(count, seed):
    return 10 ** np.random.default_rng(seed).uniform(-7, -2, count)


def crossing(rows, columns):
    """From one side of a grid to the other: very many cuts, none of which matters much."""
    sides = [("left", r * columns) for r in range(rows)] + [
        ("right", (r + 1) * columns - 1) for r in range(rows)
    ]
    return [*generators.grid(rows, columns).edges, *sides]


CASES = {
    "dodecahedron 0.1": ("dodecahedron", {"terminals": [0, 15], "q": 0.1}),
    "dodecahedron 1e-3": ("dodecahedron", {"terminals": [0, 15], "q": 1e-3}),
    "dodecahedron 1e-6": ("dodecahedron", {"terminals": [0, 15], "q": 1e-6}),
    "dodecahedron mixed": ("dodecahedron", {"q": mixed(30, 1)}),
    "dodecahedron 5 hops": ("dodecahedron", {"terminals": [0, 15], "q": 1e-3, "max_hops": 5}),
    "cube diameter": ("hypercube:3", {"q": 0.01, "max_hops": 3}),
    "grid all": ("grid:5x5", {"q": 0.01}),
    "grid three, mixed": ("grid:5x5", {"terminals": [6, 8, 17], "q": mixed(40, 2)}),
    "grid hops, mixed": ("grid:4x4", {"terminals": [1, 14], "q": mixed(24, 3), "max_hops": 6}),
    "torus nodes": (
        "torus:4x4",
        {"terminals": [0, 10], "q": 1e-3, "node_q": {v: 3e-3 for v in range(1, 16) if v != 10}},
    ),
    "tied cliques": (cliques(6, 3), {"q": 1e-3}),
    "crossing": (crossing(5, 7), {"terminals": ["left", "right"], "q": 0.05}),
}
