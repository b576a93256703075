"""The sections that a report has when they are asked for. Each gives nothing if its part is missing."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from reliab import plot
from reliab._analyses.contingencies import part_count
from reliab._base.text import counted, first_few
from reliab._model.network import Network, node_position
from reliab._model.wording import link_in_words, node_in_words
from reliab._report.figures import Figure, amount, availability, downtime, number
from reliab._report.findings import Findings
from reliab._report.map import link_id, node_id
from reliab._report.markup import MOST_ROWS, Cell, Row, aside, sentence, table, tag, tiles
from reliab._report.sections import cut_on_map, first_place, image, notes, probability_cells
from reliab._report.ties import ranking
from reliab.plot._figures import CHART, off_screen

_MOST_PAIRS, _NAMES_SHOWN = 1000, 6


def worst_pairs(found: Findings) -> Iterator[str]:
    if not (pairs := found.pairs):
        return
    network, places = found.network, pairs._worst_first(None, _MOST_PAIRS)
    values, intervals = pairs.unreliability[places], pairs.unreliability_interval[places]
    ranked, total = ranking(values, intervals), len(pairs._places()[0])
    rows = []
    for at, i in enumerate(ranked.order):
        ends = [node_position(network, pairs.nodes[end[i]]) for end in places]
        figure, names = Figure.of(values[i], intervals[i]), (node_in_words(network, end) for end in ends)
        cells: list[str | Cell] = [
            ranked.place(at, total > len(values)),
            *names,
            figure.cell(downtime),
            figure.cell(number),
        ]
        rows.append(Row(cells, list(map(node_id, ends))))
    yield tag("p", "Each pair of nodes on its own: the time in which one cannot reach the other.")
    yield from first_place(ranked, "pair", pairs.kind)
    yield table(("place", "from", "to", "downtime a year", "unreliability"), rows, total, "pairs")
    yield from notes(pairs.steps if pairs.kind != "exact" else ())


def contingency_list(found: Findings) -> Iterator[str]:
    if not (listed := found.contingencies):
        return
    network, cuts = found.network, listed.cuts
    sizes = list(map(part_count, cuts))
    counts = Counter(sizes)
    # Each order gets its share of the rows, so that very many N-1 cuts do not hide the N-2.
    most = MOST_ROWS // max(len(counts), 1)
    shown = [i for i, size in enumerate(sizes) if i < most or sizes[i - most] != size]
    rows = []
    for i in shown:
        cut = cuts[i]
        cells: list[str | Cell] = [
            Cell(f"N-{sizes[i]}", i),
            str(cut),
            Cell(amount(cut.demand_lost), cut.demand_lost),
        ]
        cells += _names(network, cut.cut_off), probability_cells(cut.probability or 0)[1]
        rows.append(Row(cells, cut_on_map(network, cut)))
    tally = ", ".join(f"{counts[size]:,} with {counted(size, 'part')}" for size in sorted(counts))
    yield tag(
        "p",
        f"These are the sets of up to {counted(listed.complete_to, 'part')} that cut some node off, and of "
        f"which none can be spared. There are {tally or 'none'}.",
    )
    if rows:
        lost = "nodes lost" if found.demands is None else "demand lost"
        yield table(("order", "parts", lost, "cut off", "time a year"), rows, len(cuts), "contingencies")
    yield from notes(listed.steps)


def capacity(found: Findings) -> Iterator[str]:
    if not (flow := found.flow):
        return
    short, shortfall = Figure.unreliability(flow.result), Figure.of(flow.shortfall, flow.shortfall_interval)
    yield tag(
        "p",
        "After a failure, the links that are left may be too small. Here every load, those at sources "
        "included, must be carried at once, by paths of any length. There is no power flow and no "
        "hydraulics, so these figures err on the hopeful side.",
    )
    yield tiles(
        (
            (availability(flow.result), "of the time, all demand is met"),
            (short.whole(downtime), "a year, some is not"),
            (shortfall.whole(number), f"demand not met on average, of {amount(flow.demand)}"),
        )
    )
    if flow.bottlenecks:
        ranked = ranking(np.array([one.probability for one in flow.bottlenecks]))
        rows = []
        for at, one in enumerate(flow.bottlenecks[i] for i in ranked.order):
            out, short_at, full = one._words
            cells: list[str | Cell] = [
                ranked.place(at, may_go_on=True),
                out,
                probability_cells(one.probability)[1],
            ]
            cells += Cell(amount(one.shortfall), one.shortfall), short_at, full
            rows.append(Row(cells, list(map(link_id, (*one.links, *one.full_links)))))
        headings = ("place", "likeliest outages", "time a year", "short by", "short at", "what is then full")
        yield table(headings, rows, len(rows), "flow")
    yield from notes(flow.result.steps)


def proposed_links(found: Findings) -> Iterator[str]:
    if not (design := found.design):
        return
    verdict = (
        "No other choice is better" if design.optimal else "It is the best choice found, and not proved so"
    )
    yield tag(
        "p", f"Build {counted(len(design.chosen), 'link')}, at a cost of {amount(design.cost)}. {verdict}."
    )
    what = "out a year on average" if found.weighs_service else "of downtime a year"
    yield tiles(
        (Figure.unreliability(result).whole(downtime), f"{what}, {when}")
        for result, when in ((design.before, "as it is"), (design.after, "with the new links"))
    )
    if design.chosen:
        ranked, rows = ranking(design.gain, design.gain_interval), []
        for at, i in enumerate(ranked.order):
            link, cost = design._new_links[i], float(design.costs[i])
            gain = Figure.of(np.nan_to_num(design.gain[i]), design.gain_interval[i])
            name = link_in_words(design.network, link)
            rows.append(
                Row([ranked.place(at), name, Cell(amount(cost), cost), gain.cell(downtime)], [link_id(link)])
            )
        yield table(("place", "new link", "cost", "downtime saved a year"), rows, len(rows), "design")
        yield aside(
            "What a link saves is what would return if it alone were left out, so savings do not add up."
        )
        yield image(plot.frontier(design, off_screen(CHART)), "The least downtime found at each cost")
    yield aside(sentence("; ".join(design.steps)))


def _names(network: Network, nodes: Sequence[Hashable]) -> str:
    names = [node_in_words(network, node_position(network, node)) for node in nodes[:_NAMES_SHOWN]]
    return first_few(names, len(nodes))
