"""A spectrum, and all that follows from it."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from reliab._base.errors import InputError, LimitError
from reliab._base.machine import default_memory_limit
from reliab._base.public import public
from reliab._base.text import with_interval
from reliab._core.model import Chance
from reliab._engines.sampling.binomial import binomial_interval
from reliab._engines.sampling.bounded import bounded_interval
from reliab._model.chances import Floats, probability
from reliab._run.answer import Answer, Facts, Rows, plain
from reliab._run.result import Result, exact_result, run_in_words
from reliab._run.tables import Table

_MOST_LINKS_IN_FULL = 10_000  # beyond that a count has more digits than Python prints
_ROWS_SHOWN = 60
_Ranges = tuple[tuple[int, int], ...]


def binomials(count: int) -> tuple[int, ...]:
    if count**2 / 2 > default_memory_limit():  # they take count**2 / 10 bytes, and several such rows are made
        raise LimitError(
            f"the counts for {count:,} links do not fit in memory as integers; a sampled spectrum has "
            "them as "
            "log10_path_sets and log10_cut_sets"
        )
    return tuple(accumulate(range(count), lambda last, j: last * (count - j) // (j + 1), initial=1))


@public
@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Spectrum(Answer):
    """Counts of sets of links by their size j, from 0 to `link_count`.

    `path_sets[j]` sets of j links keep the network working on their own, and `cut_sets[j]` fail it when they
    are lost. Both are Python ints of any size, rounded if `kind` is "estimate". Each interval holds on its
    own with probability `confidence`.
    """

    link_count: int
    kind: Literal["exact", "estimate"]
    method: str
    confidence: float = 1.0
    converged: bool = True
    samples: int = 0
    seed: int | None = None
    seconds: float = 0.0
    _counts: tuple[int, ...]  # of path sets if exact, else of orders by their critical number
    _support: tuple[int, int] = (0, 0)  # the critical numbers that can occur lie within these

    _DERIVED = (
        "min_cut_upper_bound",
        "c_spectrum",
        "d_spectrum",
        "cumulative",
        "cumulative_interval",
        "log10_path_sets",
        "log10_cut_sets",
    )

    @cached_property
    def path_sets(self) -> tuple[int, ...]:
        return self._counts if self.kind == "exact" else self._scaled(self._working, self.samples)

    @cached_property
    def cut_sets(self) -> tuple[int, ...]:
        return tuple(map(int.__sub__, self._binomials, self.path_sets))[::-1]

    @cached_property
    def log10_path_sets(self) -> Floats:
        """Minus infinity for none."""
        return self._log_counts(self._working) / math.log(10)

    @cached_property
    def log10_cut_sets(self) -> Floats:
        return self._log_counts(self._failing)[::-1] / math.log(10)

    @cached_property
    def cumulative(self) -> Floats:
        """The share of the sets of j links that are path sets."""
        return self._shares(self._working)

    @cached_property
    def c_spectrum(self) -> Floats:
        """The probability that the network starts to work at the j-th link, as they are added at random."""
        before = [0, *self._working[:-1]]
        if self.kind == "exact":
            before = [count * (self.link_count - j + 1) for j, count in enumerate(before)]
            steps = zip(self._working, before, self._binomials, strict=True)
            return np.array([(max(j, 1) * a - b) / (max(j, 1) * n) for j, (a, b, n) in enumerate(steps)])
        return self._shares(list(map(int.__sub__, self._working, before)))

    @cached_property
    def d_spectrum(self) -> Floats:
        """The probability that the network fails at the j-th link, as they are removed at random."""
        return np.append(1 - self.cumulative[-1], self.c_spectrum[:0:-1])

    @cached_property
    def cumulative_interval(self) -> Floats:
        """Two columns: the low and the high end."""
        return self._share_intervals(self._working)

    @cached_property
    def path_sets_interval(self) -> _Ranges:
        return self._count_intervals(self.path_sets, self.cumulative_interval)

    @cached_property
    def cut_sets_interval(self) -> _Ranges:
        return self._count_intervals(self.cut_sets, self._share_intervals(self._failing)[::-1])

    @property
    def min_cut_upper_bound(self) -> int | None:
        """The size of the smallest cut seen. Sampling can miss the smallest by far: see `min_cut`."""
        return next((j for j, count in enumerate(reversed(self._failing)) if count), None)

    @cached_property
    def polynomial(self) -> tuple[int, ...]:
        """The reliability's coefficients of 1, p, p**2 and so on. Only for an exact spectrum."""
        if self.kind != "exact":
            raise InputError("the polynomial needs exact counts: use method='exact', or call reliability(p)")
        terms: list[int] = []
        for count in self._counts:  # Horner's rule in 1 - p
            terms = list(map(int.__sub__, [*terms, count], [0, *terms]))
        return tuple(terms)

    @overload
    def reliability(self, p: float) -> float: ...
    @overload
    def reliability(self, p: ArrayLike) -> Any: ...
    def reliability(self, p: Any) -> Any:
        """Where every link works with probability p: a number, or an array of the same shape."""
        return _each(p, lambda value: self._chance(*_logs(value, "p")).up)

    @overload
    def unreliability(self, q: float) -> float: ...
    @overload
    def unreliability(self, q: ArrayLike) -> Any: ...
    def unreliability(self, q: Any) -> Any:
        """Where every link fails with probability q."""
        return _each(q, lambda value: self._chance(*_logs(value, "q")[::-1]).down)

    def interval(self, p: ArrayLike) -> Any:
        """That of `reliability`: a pair, or an array with one more axis."""
        return _each(p, lambda value: self.at(p=value).interval)

    def unreliability_interval(self, q: ArrayLike) -> Any:
        return _each(q, lambda value: self.at(q=value).unreliability_interval)

    def at(self, *, p: float | None = None, q: float | None = None) -> Result:
        """The whole `Result` at one probability."""
        if (p is None) == (q is None):
            raise InputError("give either p or q")
        logs = _logs(p, "p") if q is None else _logs(q, "q")[::-1]
        chance = self._chance(*logs)
        if self.kind == "exact":
            return exact_result(chance, self.method, self.seconds)
        # Each order gives the chance that fewer links are up than its critical number, or the reverse.
        sizes = self._terms(self._log_binomials, *logs)
        rare_is_down = chance.down <= chance.up
        given = np.append(0, sizes.cumsum()[:-1]) if rare_is_down else sizes[::-1].cumsum()[::-1]
        (low, high), error = self._mean_interval(given)
        small, large = (low, high), (1 - high, 1 - low)
        return Result(
            reliability=chance.up,
            unreliability=chance.down,
            interval=_around(chance.up, large if rare_is_down else small),
            unreliability_interval=_around(chance.down, small if rare_is_down else large),
            kind="estimate",
            method=self.method,
            std_error=error,
            confidence=self.confidence,
            converged=self.converged,
            samples=self.samples,
            seed=self.seed,
            seconds=self.seconds,
        )

    def to_dict(self) -> dict[str, Any]:
        """As `json.dumps` takes them. Beyond 10,000 links, counts are given by their logarithms alone."""
        counts = ("path_sets", "cut_sets", "path_sets_interval", "cut_sets_interval")
        return super().to_dict() | {
            name: plain(getattr(self, name)) if self.link_count <= _MOST_LINKS_IN_FULL else None
            for name in counts
        }

    def _table(self) -> Table:
        table: dict[str, Any] = {"size": range(self.link_count + 1)}
        if self.kind == "exact":
            table |= {"path_sets": self.path_sets, "cut_sets": self.cut_sets}
        else:
            for name, counts, step in (("path_sets", self._working, 1), ("cut_sets", self._failing, -1)):
                columns = (self._shares(counts), *self._share_intervals(counts).T)
                for suffix, shares in zip(("", "_low", "_high"), columns, strict=True):
                    table[name + suffix] = list(map(_rounded, self._log_binomials, shares))[::step]
        table |= {name: getattr(self, name).tolist() for name in ("c_spectrum", "d_spectrum", "cumulative")}
        if self.kind != "exact":
            table["cumulative_low"], table["cumulative_high"] = self.cumulative_interval.T.tolist()
        return table

    def _shown(self) -> tuple[Facts, Rows]:
        facts = [("method", run_in_words(self))]
        if (cut := self.min_cut_upper_bound) is not None:
            facts.append(("smallest cut", str(cut) if self.kind == "exact" else f"at most {cut}"))
        if not self.converged:
            facts.append(("", "stopped at a limit, short of the samples asked for"))
        sizes = range(self.link_count + 1)
        if self.link_count > _ROWS_SHOWN:
            changing = np.flatnonzero(self.c_spectrum > 1e-9).tolist() or [self.link_count]
            spread = np.linspace(changing[0], changing[-1], _ROWS_SHOWN // 2).round().astype(int)
            shown = sorted({*sizes[:10], *spread.tolist(), *sizes[-10:]})
            facts.append(("", f"{len(shown)} of {self.link_count + 1:,} rows; CSV and JSON have them all"))
        else:
            shown = list(sizes)
        rows = [["size", "path sets", "cut sets", "cumulative"]]
        for j in shown:
            low, high = self.cumulative_interval[j]
            share = with_interval(f"{self.cumulative[j]:.6g}", low, high, 6)
            counts = (
                self._count_in_words(self._working, j),
                self._count_in_words(self._failing, self.link_count - j),
            )
            rows.append([str(j), *counts, share])
        return facts, rows

    def _count_in_words(self, counts: list[int], j: int) -> str:
        if self.kind == "exact":
            return f"{counts[j]:,}" if counts[j] < 10**21 else f"{Decimal(counts[j]):.6e}"
        count = _rounded(self._log_binomials[j], counts[j] / self.samples)
        return f"{count:,.0f}" if count < 10**6 else f"{count:.4e}"

    @cached_property
    def _binomials(self) -> tuple[int, ...]:
        return binomials(self.link_count)

    @cached_property
    def _log_binomials(self) -> Floats:
        factorials = np.array([math.lgamma(j + 1) for j in range(self.link_count + 1)])
        logs: Floats = factorials[-1] - factorials - factorials[::-1]
        return logs

    @cached_property
    def _working(self) -> list[int]:
        """By the number of links up: of all such sets if exact, else of the orders."""
        return list(self._counts if self.kind == "exact" else accumulate(self._counts))

    @cached_property
    def _failing(self) -> list[int]:
        return list(map(int.__sub__, self._totals, self._working))

    @property
    def _totals(self) -> tuple[int, ...]:
        return self._binomials if self.kind == "exact" else (self.samples,) * (self.link_count + 1)

    def _shares(self, counts: list[int]) -> Floats:
        return np.array(list(map(int.__truediv__, counts, self._totals)))

    def _scaled(self, counts: list[int], total: int) -> tuple[int, ...]:
        return tuple(
            (sets * n + total // 2) // total for sets, n in zip(self._binomials, counts, strict=True)
        )

    def _log_counts(self, counts: list[int]) -> Floats:
        logs = np.array([math.log(count) if count else -math.inf for count in counts])
        return logs if self.kind == "exact" else logs - math.log(self.samples) + self._log_binomials

    def _share_intervals(self, counts: list[int]) -> Floats:
        ends = np.repeat(self._shares(counts)[:, None], 2, axis=1)
        for j in range(*self._support):
            ends[j] = binomial_interval(counts[j], self.samples, self.confidence)
        return ends

    def _count_intervals(self, counts: tuple[int, ...], shares: Floats) -> _Ranges:
        if self.kind == "exact":
            return tuple(zip(counts, counts, strict=True))
        ratios = (map(float.as_integer_ratio, ends) for ends in shares.tolist())
        pairs = zip(self._binomials, ratios, strict=True)
        return tuple((sets * a // b, -(-sets * c // d)) for sets, ((a, b), (c, d)) in pairs)

    def _terms(self, log_counts: Floats, log_up: float, log_down: float) -> Floats:
        ups = np.arange(self.link_count + 1)
        terms: Floats = np.exp(log_counts + ups * log_up + ups[::-1] * log_down)
        return terms

    def _chance(self, log_up: float, log_down: float) -> Chance:
        up, down = (
            float(self._terms(logs * math.log(10), log_up, log_down).sum())
            for logs in (self.log10_path_sets, self.log10_cut_sets[::-1])
        )
        return Chance(1 - down, down) if down < up else Chance(up, 1 - up)

    def _mean_interval(self, given: Floats) -> tuple[tuple[float, float], float]:
        """The interval and the standard error of the mean of a monotone function of the critical number."""
        first, last = self._support
        least, most = sorted((float(given[first]), float(given[last])))
        values = (given[first : last + 1] - least) / (most - least or 1)
        orders = np.array(self._counts[first : last + 1], dtype=float)
        total, squares = float(orders @ values), float(orders @ values**2)
        low, high = bounded_interval(total, squares, self.samples, self.confidence)
        error = math.sqrt(max(squares - total**2 / self.samples, 0)) / self.samples
        return (least + low * (most - least), min(least + high * (most - least), 1.0)), error * (most - least)


def _logs(value: object, keyword: str) -> tuple[float, float]:
    """Of a probability and its complement. That of 0 is finite, so that 0 times it is 0."""
    x = probability(value, keyword)
    return math.log(x) if x else -1e100, math.log1p(-x) if x < 1 else -1e100


def _each(given: Any, function: Any) -> Any:
    values = np.asarray(given, dtype=object)
    if not values.ndim:
        return function(values.item())
    found = np.array([function(value) for value in values.flat])
    return found.reshape(values.shape + found.shape[1:])


def _around(value: float, interval: tuple[float, float]) -> tuple[float, float]:
    return min(interval[0], value), max(interval[1], value)


def _rounded(log_sets: float, share: float) -> Decimal:
    """A share of a number of sets, to 9 digits and of any size."""
    if not share:
        return Decimal(0)
    whole, fraction = divmod((log_sets + math.log(share)) / math.log(10), 1)
    return Decimal(f"{10**fraction:.9g}e{int(whole)}")
