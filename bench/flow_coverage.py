"""How often the nominal 95 % intervals of `flow_reliability` hold, on networks that are built to mislead.

    python bench/flow_coverage.py [--first SEED] [--networks N] [--runs N] [--families A,B]

Each family of tests/flow_families.py gives a network for each seed. The estimators were tried on seeds below
1000, so report on others. Each of the three is run on its own, with no bounds to cut its interval back:
with 500 samples, and then to a relative error of 10 % unless that is out of its reach. A row has the shares
of the intervals that held, for the probability and for the shortfall.
"""

import argparse
import statistics
import sys
from pathlib import Path
from unittest import mock

from reliab._core.flow import box_bounds, shortfall_in_open_boxes, tilts_and_splitting
from reliab._core.sampling import Ranks
from reliab._engines.flow import sampled
from reliab._engines.flow.boxes import Round
from reliab._formats.arguments import as_network
from reliab._model.flow_question import ABOUT_FLOW
from reliab._run.effort import make_effort

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import flow_families

THRESHOLD = 1e-4  # of the boxes that are split
MOST_DILUTION = 300  # beyond which the samplers of plain states are not run to a precision


def estimators(case):
    """By name: a function of the effort, and whether it can reach a precision. Each is prepared once."""
    problem, limits = ABOUT_FLOW.ask(as_network(case.links), **case.asked).problem, make_effort().limits()
    rarer, is_success = min(case.failing, case.working), case.working < case.failing
    yield "cmc", lambda effort: sampled.by_crude(problem, effort, None), MOST_DILUTION * rarer > 1

    kept = Round(THRESHOLD, box_bounds(problem, THRESHOLD, 1e10, limits))
    job = shortfall_in_open_boxes(problem, THRESHOLD, limits)
    can_converge = MOST_DILUTION * rarer > kept.sums.open
    yield "boxes", lambda effort: sampled.in_open_boxes(job, kept, is_success, effort, None), can_converge

    if not is_success:
        prepared = tilts_and_splitting(problem, 2e9, limits, Ranks())
        with mock.patch.object(sampled, "tilts_and_splitting", return_value=prepared):
            yield "tilts", lambda effort: sampled.by_splitting(problem, effort, None), True


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--first", type=int, default=1000)
    parser.add_argument("--networks", type=int, default=4)
    parser.add_argument("--runs", type=int, default=8, help="with 500 samples; a quarter as many go to 10 %%")
    parser.add_argument("--families", default=",".join(flow_families.FAMILIES))
    options = parser.parse_args()
    print("family        estimator  runs  probability  shortfall")
    for family in options.families.split(","):
        held = {}
        for seed in range(options.first, options.first + options.networks):
            case = flow_families.case(family, seed)
            demand = sum(case.asked["demand"].values())
            for name, estimate, can_converge in estimators(case):
                efforts = [{"samples": 500}] * options.runs
                efforts += [{"rel_error": 0.1}] * (options.runs // 4 if can_converge else 0)
                for i, effort in enumerate(efforts):
                    result, lost = estimate(make_effort(seed=100 * seed + i, **effort))
                    holds = case.holds(result, (demand * lost.low, demand * lost.high))
                    held.setdefault(name, []).append(holds)
        for name, runs in held.items():
            probability, shortfall = map(statistics.fmean, zip(*runs, strict=True))
            print(f"{family:<14}{name:<10}{len(runs):>5}{probability:>13.1%}{shortfall:>11.1%}", flush=True)


if __name__ == "__main__":
    main()
