"""Observations beside what their replicates give, in their own units."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.envelope import pointwise_limits
from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.calibration.ranks import batches
from ecdfwidget.scales import Scale, scale_for

_REPLICATES, _FEWEST_REPLICATES, _BINNED_IN_ALL = 199, 39, 400_000
_FEWEST_DRAWS = 10
_MOST_GROUPS, _LEAST_IN_A_GROUP = 10, 25


class Tally(NamedTuple):
    """`counts` is (1 + replicate, bin), observed first. `bins` is by observation."""

    counts: Ints
    bins: Ints

    def limits(self, prob: float) -> tuple[Ints, Ints]:
        return pointwise_limits(self.counts[1:], prob, per_step=False)

    @property
    def expected(self) -> Floats:
        return self.counts[1:].mean(axis=0)


@dataclass(frozen=True, eq=False)
class Observed(FrozenArrays):
    """A byte for each observation and for a few of its replicates, in place of the draws.

    Attributes
    ----------
    codes
        (observation, 1 + replicate): the bin of each value, or one past the last for `special`.
        The end bins also hold what lies beyond them.
    special
        The one value that is counted on its own, as zero often must be.
    rates
        For binary outcomes, each one's predicted probability, from other draws than `codes` has.
    """

    name: str
    scale: Scale
    edges: Floats
    codes: NDArray[np.uint8]
    special: float
    has_overflow: bool
    rates: NDArray[np.float32] | None

    def __getitem__(self, rows: NDArray[np.intp]) -> "Observed":
        rates = None if self.rates is None else self.rates[rows]
        return replace(self, codes=self.codes[rows], rates=rates)

    @property
    def special_bin(self) -> int:
        return int(_bins(self.scale.coordinates(np.array(self.special)), self.edges))

    def special_apart(self) -> Ints:
        """The counts of a `Tally`, with those of the special value in a last column."""
        columns, replicates = len(self.edges), self.codes.shape[1]
        cells = self.codes + columns * np.arange(replicates)
        return np.bincount(cells.ravel(), minlength=columns * replicates).reshape(replicates, -1)

    def by_value(self) -> Tally:
        counts, bins = self.special_apart(), self.codes[:, 0].astype(np.int64)
        counts[:, self.special_bin] += counts[:, -1]
        return Tally(counts[:, :-1], np.where(bins == len(self.edges) - 1, self.special_bin, bins))

    def by_rate(self) -> Tally:
        """Events by group of similar predicted probability, in rising order of predicted rate."""
        assert self.rates is not None
        count = int(np.clip(len(self.rates) // _LEAST_IN_A_GROUP, 1, _MOST_GROUPS))
        cuts = np.sort(self.rates)[np.arange(1, count) * len(self.rates) // count]
        groups = np.unique(np.searchsorted(cuts, self.rates, "right"), return_inverse=True)[1]
        top = len(self.edges) - 2
        events = self.codes == (top + 1 if self.special_bin == top else top)
        counts = np.array([events[groups == i].sum(axis=0) for i in range(groups.max() + 1)]).T
        rising = np.argsort(counts[1:].mean(axis=0) / np.bincount(groups), kind="stable")
        return Tally(counts[:, rising], np.argsort(rising)[groups])


def observed_beside(
    y: NDArray[Any], draws: NDArray[Any], name: str, shuffle: np.random.Generator | None
) -> Observed | None:
    """None if the draws are few. `shuffle` resamples sorted rows, to make replicates of them."""
    n, count = draws.shape
    if count < _FEWEST_DRAWS:
        return None
    wanted = min(count, _REPLICATES, max(_BINNED_IN_ALL // n, _FEWEST_REPLICATES))
    if shuffle is None:
        some = draws[:, :: count // wanted][:, :wanted]
    else:
        some = np.take_along_axis(draws, shuffle.integers(count, size=(n, wanted)), axis=1)
    values = np.column_stack([y, some]).astype(float)
    scale, rates = scale_for([values[:, 0], values[:, 1:].ravel()]), None
    if scale.whole and scale.high - scale.low == 2:
        # Groups that were chosen by the replicates themselves would bias their intervals.
        apart = draws[:, 1::2] if shuffle is None else draws
        rates = np.concatenate(
            [(apart[rows] > scale.low + 1).mean(axis=1) for rows in batches(*apart.shape)]
        ).astype(np.float32)
        if shuffle is None:
            values = np.column_stack([y, draws[:, :: 2 * max(count // 2 // wanted, 1)][:, :wanted]])
    edges = scale.edges(int(np.clip(3 * n ** (1 / 3), 8, 40)))
    places, special = scale.coordinates(values), _special(values)
    codes = np.where(values == special, len(edges) - 1, _bins(places, edges)).astype(np.uint8)
    beyond = (places < edges[0]) | (places > edges[-1])
    overflow = bool(beyond[:, 0].any() or beyond.mean() * n > 0.5)
    return Observed(name, scale, edges, codes, special, overflow, rates)


def _bins(places: Floats, edges: Floats) -> Ints:
    steps = np.floor((places - edges[0]) / (edges[1] - edges[0]))
    return steps.clip(0, len(edges) - 2).astype(np.int64)


def _special(values: Floats) -> float:
    """Of zero and the two extreme observations, the one least like its replicates."""
    candidates = {values[:, 0].min(), values[:, 0].max()}
    if values.min() <= 0:
        candidates.add(0.0)

    def surprise(value: float) -> float:
        tally = (values == value).sum(axis=0)
        return float(abs(tally[0] - tally[1:].mean()) / np.sqrt(tally[1:].var() + 1))

    return float(max(sorted(candidates), key=surprise))
