"""Run by test_ranks.py on three ranks. A failed assertion aborts them all."""

import os
import signal
import time
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch
from warnings import catch_warnings

import networkx as nx
import numpy as np
import pytest
from mpi4py import MPI

import reliab
from reliab._analyses import curve_points
from reliab._base.errors import warn
from reliab._core import LimitReached, TimeIsUp
from reliab._engines import policy
from reliab._engines.exact import many, pieces
from reliab._engines.flow import sampled as sampled_flow
from reliab._engines.one_value import METHODS, reliability_of
from reliab._run.call import run
from reliab._run.driver import Run
from reliab._run.mpi.sharing import shared_out
from reliab._run.mpi.team import Team

comm = MPI.COMM_WORLD
rank = comm.rank
ASKED = {"network": "grid:4x4", "p": 0.9, "method": "cmc"}
FED = {"sources": [0], "failure_rate": 1, "mttr": 9}


def shared(**keywords):
    result = reliab.reliability(**ASKED | keywords, comm=comm)
    assert comm.allgather(result) == [result] * comm.size
    return replace(result, seconds=0)


def alone(**keywords):
    return replace(reliab.reliability(**ASKED | keywords, threads=1), seconds=0)


def answers_equal_those_of_one_process():
    for keywords in ({"samples": 1}, {"samples": 3_000_017}, {"rel_error": 0.004}):
        assert shared(seed=5, threads=rank + 1, **keywords) == alone(seed=5, **keywords)
    for method in METHODS:
        keywords = {"network": "grid:3x4", "method": method, "seed": 5}
        if method in ("auto", "rvr", "rare"):
            keywords["samples"] = 200_003
        assert shared(**keywords) == alone(**keywords)


def other_analyses_equal_those_of_one_process():
    sampled = {"network": "grid:4x4", "samples": 100_003, "seed": 5}
    few = sampled | {"samples": 2_003}
    for answer in (
        lambda **ranks: reliab.spectrum(**sampled, method="construction", **ranks).path_sets,
        lambda **ranks: reliab.spectrum(**sampled, method="destruction", **ranks).path_sets,
        lambda **ranks: reliab.residual_reliability(**sampled, node_q=0.1, method="cmc", **ranks).interval,
        lambda **ranks: reliab.residual_reliability(**sampled, node_q=0.1, method="rare", **ranks).interval,
        lambda **ranks: reliab.importance(**sampled, q=0.1, method="cmc", **ranks).criticality.tolist(),
        lambda **ranks: reliab.importance(**sampled, q=1e-4, method="rare", **ranks).criticality.tolist(),
        lambda **ranks: reliab.service(**sampled, q=0.1, sources=[0], method="cmc", **ranks).share.interval,
        lambda **ranks: reliab.service(**few, **FED, method="rare", **ranks).unserved.tolist(),
        lambda **ranks: reliab.service(**few, **FED, max_hops=8, method="rare", **ranks).unserved.tolist(),
        lambda **ranks: reliab.service("path:9", **FED, **ranks).outages_per_year.tolist(),
        lambda **ranks: reliab.importance(**few, **FED, demand=1, method="rare", **ranks).birnbaum.tolist(),
        lambda **ranks: reliab.outages(**few, **FED, allowance=1, method="rare", **ranks).breach,
        lambda **ranks: reliab.pairs(**few, q=1e-3, method="rare", **ranks).unreliability.tolist(),
        lambda **ranks: reliab.contingencies("grid:4x4", order=3, **ranks).cuts,
        lambda **ranks: (
            reliab.flow_reliability(**few, **FED, demand=1, capacity=20, method="rare", **ranks).shortfall
        ),
        lambda **ranks: reliab.reliability(**sampled, q=0.1, device="opencl", **ranks).interval,
        lambda **ranks: (
            reliab.reliability("grid:4x4", q=0.1, method="enumerate", device="opencl", **ranks).interval
        ),
        lambda **ranks: reliab.curve(**sampled, q=[0.1, 0.2], method="cmc", **ranks).reliability.tolist(),
    ):
        assert answer(comm=comm) == answer()


def rank_0_draws_the_seed():
    for seed in (None, np.random.default_rng(rank)):
        result = shared(seed=seed)
        assert result == alone(seed=result.seed)


def different_calls_are_refused():
    for keywords in ({"p": 0.8}, {"seed": 1}, {"network": "grid:3x3"}, {"method": "exact"}, {"samples": 9}):
        with pytest.raises(reliab.InputError, match="ranks 0 and 2 were given different"):
            shared(**keywords if rank == 2 else {})


def failures_reach_every_rank():
    with pytest.raises(reliab.InputError, match=r"1\.5"):
        shared(p=1.5 if rank == 1 else 0.9)
    with pytest.raises(reliab.InputError, match=r"absent\.csv"):
        shared(network="absent.csv")
    with pytest.raises(reliab.LimitError):
        shared(network="grid:7x7", method="exact", time_limit=1e-9 if rank == 1 else 60)
    with pytest.raises(ZeroDivisionError):
        shared(samples=1e15, progress=lambda _: 1 / (rank - 2))
    with pytest.raises(KeyboardInterrupt):
        shared(samples=1e15, progress=lambda _: rank == 1 and os.kill(os.getpid(), signal.SIGINT))


def one_time_limit_stops_all():
    with pytest.warns(reliab.LimitWarning):
        result = shared(samples=1e15, seed=2, time_limit=0.5 if rank == 1 else 50)
    assert result.unreliability == alone(samples=result.samples, seed=2).unreliability


def a_curve_goes_on_when_a_limit_stops_one_rank():
    def late_at_one_point(problem, method, effort):
        if rank == 1 and problem.link_chances[0, 1] == 0.2:
            raise reliab.LimitError("too slow")
        return reliability_of(problem, method, effort)

    with patch.object(curve_points, "reliability_of", late_at_one_point), catch_warnings(action="ignore"):
        found = reliab.curve("grid:4x4", q=[0.1, 0.2, 0.3, 0.4], method="cmc", samples=1e5, comm=comm)
    assert [result.converged for result in found.results] == [True, False, True, True]


def a_checkpoint_moves_between_rank_counts():
    if not rank:
        alone(samples=1_000_003, seed=8, checkpoint="run")
    assert shared(samples=3_000_001, checkpoint="run") == alone(samples=3_000_001, seed=8)
    with pytest.raises(reliab.InputError, match="another problem"):
        shared(p=0.5, checkpoint="run")
    assert [path.name for path in Path().iterdir()] == ["run"]


class Sleeper:
    """A job that counts each rank's blocks, and takes ten times as long over them on rank 0."""

    block_size, identity, layout = 1, "sleeper", (("blocks", comm.size),)

    def run(self, seed, begin, end, limits):
        time.sleep((end - begin) * (0.001 if rank else 0.01))
        return [(end - begin) * (rank == other) for other in range(comm.size)]


def a_slow_rank_gets_less():
    def solve(question, effort):
        sleeping = Run(Sleeper(), effort)
        list(sleeping.advance(1500))
        return sleeping.tally().counts("blocks")

    tally = run(solve, "grid:2x2", None, {"p": 0.5, "comm": comm})
    assert sum(tally) == 1500
    assert 0 < tally[0] < 300


def dealt(items, work, costs=None):
    def solve(question, effort):
        try:
            outcome = shared_out("test", items, work, effort, costs)
        except (LimitReached, reliab.LimitError) as error:
            outcome = type(error).__name__, str(error)
        assert comm.allgather(outcome) == [outcome] * comm.size
        return outcome

    return run(solve, "grid:2x2", None, {"p": 0.5, "comm": comm})


def items_are_dealt_by_cost():
    def own(item, effort):
        return item, rank, effort.team

    assert dealt([], own) == []
    assert dealt("ab", own) == [("a", 0, None), ("b", 1, None)]
    assert [owner for _, owner, _ in dealt(range(6), own, [1, 1, 9, 2, 4, 1])] == [2, 2, 0, 2, 1, 1]
    with pytest.raises(reliab.LimitError, match="different ways"):
        run(
            lambda _, effort: shared_out("test", range(rank), own, effort),
            "grid:2x2",
            None,
            {"p": 0.5, "comm": comm},
        )


def an_items_trouble_reaches_every_rank():
    def stopped_by(kind):
        def work(item, effort):
            if item in (4, 5):
                raise kind(f"at {item}")

        return work

    for kind in (TimeIsUp, LimitReached, reliab.LimitError):
        assert dealt(range(7), stopped_by(kind)) == (kind.__name__, "at 4")
    with pytest.raises(KeyError, match="at"):
        dealt(range(7), stopped_by(KeyError))
    with pytest.warns(reliab.LimitWarning, match="only roughly"):
        dealt(range(3), lambda item, effort: item == 1 and warn("only roughly", reliab.LimitWarning))


def chained(*graphs):
    """Each shares one node with the one before."""
    links, first = [], 0
    for graph in graphs:
        links += nx.convert_node_labels_to_integers(graph, first).edges
        first += len(graph) - 1
    return links


def solved_by_each(module, call):
    """The call's answer, and how many pieces each rank solved for it."""
    with patch.object(module, "solve", wraps=module.solve) as solve:
        answer = call()
    return answer, comm.allgather(sum(len(each.args[0]) for each in solve.call_args_list))


def ranks_share_pieces():
    network = chained(nx.grid_2d_graph(9, 9), *(nx.random_regular_graph(3, 30 + 2 * n, n) for n in range(5)))
    for method, counts in (("exact", [1, 2, 3]), ("auto", [2, 3, 3])):
        answer, solved = solved_by_each(pieces, lambda method=method: shared(network=network, method=method))
        assert answer == alone(network=network, method=method)
        assert sorted(solved) == counts
    too_wide = {
        "network": chained(nx.hypercube_graph(7), nx.petersen_graph(), nx.complete_graph(5)),
        "p": 0.5,
    }
    assert shared(**too_wide, method="auto", seed=1) == alone(**too_wide, method="auto", seed=1)
    with pytest.raises(reliab.LimitError, match="piece of 448 links"):
        shared(**too_wide, method="exact")


def ranks_share_a_curve():
    for network, values, keywords in (
        (nx.random_regular_graph(3, 40, 1), 4, {}),
        (nx.random_regular_graph(3, 40, 1), 100, {"terminals": [0, 1, 2], "node_q": 0.01}),
        ("grid:10x10", 3, {}),
    ):
        asked = {"network": network, "q": np.linspace(0.01, 0.6, values), **keywords}
        found, solved = solved_by_each(many, lambda asked=asked: reliab.curve(**asked, comm=comm))
        assert found.unreliability.tolist() == reliab.curve(**asked).unreliability.tolist()
        assert sum(solved) == values
        assert max(solved) - min(solved) <= 1
    limited = {"network": "grid:3x3", "terminals": [0, 8], "max_hops": 4, "q": [0, 0.1, 0.2, 1]}
    assert (
        reliab.curve(**limited, comm=comm).reliability.tolist()
        == reliab.curve(**limited).reliability.tolist()
    )


def ranks_share_preparations():
    def service(**ranks):
        asked = {"q": 1e-3, "sources": [362, 1653], "method": "rare", "samples": 100, "seed": 5}
        return reliab.service("topohub:backbone/europe", **asked, **ranks).unserved.tolist()

    def shortfall(**ranks):
        asked = {"q": 0.02, "sources": [0], "demand": {31: 2}, "capacity": 1, "method": "rare"}
        with (
            patch.object(sampled_flow, "_MOST_DILUTION_OF_FAILURE", 0),
            patch.object(policy, "bounds_budget", lambda _: 1e5),
        ):
            return reliab.flow_reliability("hypercube:5", **asked, samples=512, seed=5, **ranks).shortfall

    for answer in (service, shortfall):
        with patch.object(Team, "from_each", autospec=True, side_effect=Team.from_each) as from_each:
            together = answer(comm=comm)
        sent = [call.args[2][0] for call in from_each.call_args_list if call.args[1] == "preparation"]
        assert sum(size > 1000 for size in comm.allgather(sum(map(len, sent)))) >= 2
        assert together == answer(threads=1)


answers_equal_those_of_one_process()
other_analyses_equal_those_of_one_process()
rank_0_draws_the_seed()
different_calls_are_refused()
failures_reach_every_rank()
one_time_limit_stops_all()
a_curve_goes_on_when_a_limit_stops_one_rank()
a_checkpoint_moves_between_rank_counts()
a_slow_rank_gets_less()
items_are_dealt_by_cost()
an_items_trouble_reaches_every_rank()
ranks_share_pieces()
ranks_share_a_curve()
ranks_share_preparations()
print("passed")
