"""The test of several samples: exact for independent values, or else by a block bootstrap."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

from ecdfwidget.arguments import stream
from ecdfwidget.bands import Band
from ecdfwidget.bands.envelope import Envelope, pointwise_limits
from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.bands.outcome import Outcome, agreeing
from ecdfwidget.bands.unequal import unequal_bands, unequal_log_tail, unequal_p_value
from ecdfwidget.chains.block_permutation import cutting
from ecdfwidget.chains.draws import ChainSample, break_ties, count_ranks
from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.samples.pooled import Samples

_RESAMPLES = 999
_FINEST = 500  # steps of a resampled ECDF
_TYPICAL_TAIL = 0.001  # of one point at the limits of a simultaneous band
# A first, rough p-value is kept if it is this many times the significance level, and at least 0.1.
_ROUGH_RESAMPLES, _PLAINLY_HIGH, _FEWEST_FOR_ROUGH = 399, 2, 1000

# A p-value, the bands, and the log of the statistic's gamma over theirs.
_Tested = tuple[float, tuple[Band, ...], float]


@dataclass(frozen=True, eq=False)
class SamplesOutcome(Outcome):
    """Its bands are made on demand, unless the p-value needed them."""

    samples: Samples
    known: _Tested | None

    @cached_property
    def _tested(self) -> _Tested:
        return self.known or _full_test(self.samples, self.grids, self.counts, self.prob)

    @cached_property
    def band(self) -> Band:
        return self.bands[0]

    @property
    def bands(self) -> tuple[Band, ...]:
        return self._tested[1]

    @cached_property
    def log_gamma_ratio(self) -> float:
        return self._tested[2]

    @property
    def powerless(self) -> bool:
        return self.known is not None and super().powerless

    @property
    def grids(self) -> tuple[Grid, ...]:
        return self.samples.grids(self.grid.cuts)

    def pointwise(self, grid: Grid, *, per_step: bool = False) -> tuple[Ints, Ints]:
        """With a row for each sample."""
        if not self.samples.is_independent:
            null, _ = _resampled(self.samples, grid.s)
            limits = [pointwise_limits(curves, self.prob, per_step) for curves in null]
        else:
            grids = self.samples.grids(grid.cuts)
            limits = [Outcome.pointwise(self, one, per_step=per_step) for one in grids]
        lower, upper = np.swapaxes(limits, 0, 1)
        return lower, upper


def samples_test(samples: Samples, points: int | None, prob: float) -> SamplesOutcome:
    cuts = samples.cuts(points)
    if not samples.is_independent and len(cuts) > _FINEST + 1:
        cuts = samples.cuts(_FINEST)  # between its steps, a resampled ECDF is too smooth
    grids = samples.grids(cuts)
    counts = samples.counts(grids[0].s)
    if (rough := _rough_p_value(samples, grids, counts)) >= max(_PLAINLY_HIGH * (1 - prob), 0.1):
        return SamplesOutcome(grids[0], counts, prob, rough, samples, None)
    tested = _full_test(samples, grids, counts, prob)
    return SamplesOutcome(grids[0], counts, prob, tested[0], samples, tested)


def _full_test(samples: Samples, grids: tuple[Grid, ...], counts: Ints, prob: float) -> _Tested:
    if not samples.is_independent:
        return Envelope(grids, counts, *_resampled(samples, grids[0].s)).test(prob)
    bands, log_tail = unequal_bands(grids, prob), unequal_log_tail(grids, counts)
    p = agreeing(unequal_p_value(grids, log_tail), bands, counts, prob)
    return p, bands, log_tail - float(np.log(bands[0].gamma / 2))


def _rough_p_value(samples: Samples, grids: tuple[Grid, ...], counts: Ints) -> float:
    """By a multiplier bootstrap of the first-order terms. It is 0 unless the samples are large.

    To first order, a sample's joint count is its own count, less its share of all of theirs.
    """
    sizes, z = counts[:, -1], grids[0].z
    if (
        samples.is_independent
        or any(samples.repeats)
        or sizes.min() < _FEWEST_FOR_ROUGH
        or len(z) < 50
    ):
        return 0.0
    rng = stream(samples.seed, counts)
    moves: list[NDArray[np.float32]] = []
    for size, chains in zip(sizes.tolist(), samples.chains, strict=True):
        ranks = chains.ranks() if chains else rng.permutation(size)[None]
        time = chains.autocorrelation_time if chains else 1
        each, shortfall = cutting(len(ranks), ranks.shape[1], time)
        cuts = tuple(np.rint(z * ranks.size).astype(int).tolist())
        blocks = count_ranks(ranks, Grid(ranks.shape[1], len(ranks), cuts), each)
        centred = (shortfall * (blocks - blocks[:, -1:] * z)[:, 1:-1]).astype(np.float32)
        moves.append(_multipliers(len(blocks), len(moves)) @ centred)
    total, observed, null = sum(moves), 0.0, np.zeros(_ROUGH_RESAMPLES)
    # Of two samples, each mirrors the other.
    for grid, seen, move in list(zip(grids, counts, moves, strict=True))[len(grids) == 2 :]:
        joint = move - np.float32(grid.n / grid.total) * total
        sd = np.sqrt(np.einsum("rz,rz->z", joint, joint) / len(joint)).clip(1e-9)
        observed = max(observed, float(np.max(np.abs(seen - grid.expected)[1:-1] / sd)))
        null = np.maximum(null, np.max(np.abs(joint) / sd, axis=1))
    return float(np.mean(null >= observed))


@lru_cache(maxsize=8)
def _multipliers(blocks: int, sample: int) -> NDArray[np.float32]:
    return stream(sample).standard_normal((_ROUGH_RESAMPLES, blocks), np.float32)


def _resampled(samples: Samples, cuts: Ints) -> tuple[Iterator[Ints], Floats]:
    """Counts that chance gives each sample in turn, as (resample, point), and its widening.

    Every sample is ranked on its own, which makes them all uniform and leaves each its
    autocorrelation. Its blocks are then drawn with replacement, and the results ranked jointly.
    """
    curves, variances, shortfalls, freedoms = [], [], [], []
    rng = stream(samples.seed, *samples.values)
    for values, chains, repeats in zip(
        samples.values, samples.chains, samples.repeats, strict=True
    ):
        if repeats:
            ranks = break_ties(Pool(values[None]).order[0], samples.seed)
            curve, shortfall, freedom = _block_bootstrap(ranks, repeats.blocks, len(values), rng)
            shortfall *= repeats.shortfall
        elif chains:
            blocks, between_blocks = chain_blocks(chains, chains.autocorrelation_time)
            curve, shortfall, freedom = _block_bootstrap(
                chains.ranks().ravel(), blocks, len(values), rng
            )
            shortfall *= between_blocks
        else:
            curve, shortfall, freedom = _uniform_counts(len(values), rng), 1.0, np.inf
        curves.append(curve)
        variances.append(curve[:, _FINEST // 10 :: _FINEST // 10].var(axis=0).sum())
        shortfalls.append(shortfall)
        freedoms.append(freedom)

    sizes = np.array([len(values) for values in samples.values])

    # A sample's count moves with its own ECDF and against the others'. As in Welch's test, their
    # spreads are estimates, and each weighs by its part in the variance.
    parts = (np.eye(len(sizes)) - sizes[:, None] / cuts[-1]) ** 2 * np.maximum(variances, 1e-9)
    parts /= parts.sum(axis=1, keepdims=True)
    degrees = 1 / (parts**2 / freedoms).sum(axis=1).clip(1e-6)
    for_estimating = stdtrit(degrees, _TYPICAL_TAIL) / ndtri(_TYPICAL_TAIL)
    widening = np.sqrt(parts @ np.square(shortfalls)) * for_estimating
    return _ranked_jointly(curves, sizes, cuts), widening


def _ranked_jointly(curves: list[Floats], sizes: Ints, cuts: Ints) -> Iterator[Ints]:
    """Each sample's counts where those of all add up to the cuts."""
    # One long interpolation, with each resample's pooled counts lifted above the last one's.
    lift = np.arange(_RESAMPLES)[:, None] * (cuts[-1] + 1)
    pooled, wanted = np.ravel(sum(curves) + lift), (cuts + lift).astype(float)
    left = wanted - lift
    for curve, size in zip(curves, sizes, strict=True):
        counts = left if curve is curves[-1] else np.interp(wanted, pooled, curve.ravel())
        left = left - counts
        fewest, most = (cuts - (cuts[-1] - size)).clip(0), np.minimum(cuts, size)
        yield np.rint(counts).astype(np.int64).clip(fewest, most)


def _uniform_counts(n: int, rng: np.random.Generator) -> Floats:
    gains = rng.multinomial(n, np.full(_FINEST, 1 / _FINEST), _RESAMPLES)
    return np.pad(gains, ((0, 0), (1, 0))).cumsum(axis=1).astype(float)


def chain_blocks(sample: ChainSample, time: float) -> tuple[Ints, float]:
    """The block of each draw that is compared, and the factor by which blocks understate the sd."""
    chains, n = sample.order.shape
    each, shortfall = cutting(chains, n, time)
    return (np.arange(chains)[:, None] * each + np.arange(n) * each // n).ravel(), shortfall


def freedom_of_blocks(sizes: Ints) -> float:
    """A few heavy blocks leave their spread as uncertain as a few blocks would."""
    squares = sizes**2.0
    return max(float(squares.sum() ** 2 / (squares @ squares)) - 1, 1)


def _block_bootstrap(
    ranks: Ints, owners: Ints, size: int, rng: np.random.Generator
) -> tuple[Floats, float, float]:
    """Resampled counts, the factor by which they understate the sd, and its df."""
    # Spread evenly over their slots, so that a short sample's ranks fill the fine grid.
    places = (ranks + rng.random(len(ranks))) * (_FINEST / len(ranks))
    owners, z = np.unique(owners, return_inverse=True)[1], np.linspace(0, 1, _FINEST + 1)
    count = int(owners.max()) + 1
    cells = owners * len(z) + 1 + places.astype(np.int64).clip(max=_FINEST - 1)
    blocks = np.bincount(cells, minlength=count * len(z)).reshape(count, -1).cumsum(axis=1)
    shares, freedom = blocks / blocks[:, -1:], freedom_of_blocks(blocks[:, -1])
    picks = rng.integers(count, size=(_RESAMPLES, count)) + count * np.arange(_RESAMPLES)[:, None]
    weights = np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape) * blocks[:, -1]
    weights = weights * (size / weights.sum(axis=1, keepdims=True))
    # Single precision is twice as quick, and exact enough once the counts are centred.
    moves = weights.astype(np.float32) @ (shares - z).astype(np.float32)
    curves = moves + size * z
    return curves, np.sqrt(count / max(count - 1, 1)), freedom
