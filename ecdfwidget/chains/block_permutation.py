"""A simultaneous band for autocorrelated chains, by dealing blocks of draws to chains at random.

This is an extension of the paper's method; docs/chains.md says what it assumes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import binom, log_ndtr

from ecdfwidget.arguments import stream
from ecdfwidget.bands import Band
from ecdfwidget.bands.coverage import SMALLEST_P
from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.bands.outcome import Outcome, agreeing
from ecdfwidget.chains.draws import ChainSample, count_ranks
from ecdfwidget.chains.short_chains import short_chain_test, suits_blocks

DEALS = 1999
# Dealing stops once this many deals are as extreme as the data (Besag and Clifford, 1991). A
# p-value of 0.05 or less, and so a band of 95% or more, still rests on all the deals.
_ENOUGH = 100
# A p-value that the first deals put this high needs only one digit, and so fewer hits.
_PLAINLY_HIGH, _ENOUGH_IF_HIGH = 0.16, 16
# Under this p-value too few deals are as extreme, and an exponential tail takes over. It falls a
# little more slowly than the deals do, within the range of scales that healthy chains show.
_RARE, _TAIL_MARGIN, _TAIL_SCALES = 0.01, 1.1, (0.3, 0.7)
_BLOCK_COUNTS = (8, 10, 12, 16, 20, 24, 32)
_TIMES_PER_BLOCK = 12
_BLOCKS_IN_ALL = 80
_END_ALLOWANCE = 2  # draws
# Of the variance that the autocorrelation time gives: what chains that do not overlap are allowed.
_LEAST_SHARE = 0.3
_HANDS_AT_ONCE = 200
# Deals are scored in single precision; one that ties with the data must not fall short of it.
_SLACK = 1 + 1e-4


def cutting(chains: int, n: int, time: float) -> tuple[int, float]:
    """The blocks for each chain, and how much too little spread they show."""
    most = min(n / (_TIMES_PER_BLOCK * time), _BLOCKS_IN_ALL / chains)
    each = min(n, max([_BLOCK_COUNTS[0], *(b for b in _BLOCK_COUNTS if b <= most)]))
    # Neighbouring blocks are a little alike, which dealing forgets. For AR(1) draws, a stretch
    # of m draws has a share lag / m less variance than an endless chain would give it.
    lag = min((time - 1 / time) / 2, n / each / 3)
    return each, float(np.sqrt((1 - lag / n) / (1 - lag * each / n)))


class Blocks:
    """The chains cut into blocks. A score is a count's distance from its mean, in spreads.

    The spread is that of blocks within chains, so a fault does not widen its own band. Each deal
    has its spread worked out afresh, which keeps the test exact.
    """

    def __init__(self, sample: ChainSample, grid: Grid):
        self.grid, self.seed = grid, sample.seed
        self._dealt: list[Floats] = []
        chains, time = grid.chains, sample.autocorrelation_time
        self.each, self.widening = cutting(chains, grid.n, time)
        blocks = count_ranks(sample.ranks(), grid, self.each)
        self.counts = blocks.reshape(chains, self.each, -1).sum(axis=1)
        # Short integers are summed twice as fast as floats, and exactly.
        self._blocks = blocks.astype(np.int16 if grid.n + self.each < 2**15 else np.int32)
        self._z = grid.z.astype(np.float32)
        centred = self._centred(self._blocks)

        # A chain's count has this variance for each unit of the blocks' sum of squares.
        per_square = self.each * (1 - 1 / chains) / (len(blocks) - chains)
        squares = np.einsum("bz,bz->z", centred, centred)
        overall = squares * self.each * (1 - 1 / chains) / (len(blocks) - 1)
        least = np.minimum(_LEAST_SHARE * time * grid.variance, overall)
        # The outermost points rest on a few draws, and would use more level than they repay.
        allowance = 1 + _END_ALLOWANCE / (grid.s * (1 - grid.z)).clip(1e-12)
        self._total = (allowance * per_square * squares).astype(np.float32)
        self._weight = (allowance * per_square / self.each).astype(np.float32)
        self._least = (allowance * least).clip(1e-6).astype(np.float32)

        distances = (self.counts - grid.expected) ** 2
        self.scale = np.sqrt(self._variance(distances.sum(axis=0))) * self.widening
        self.statistic = float(np.max(np.sqrt(distances) / self.scale))

    def _variance(self, between: NDArray[Any]) -> NDArray[Any]:
        """Of a chain's count, given the sum over chains of their squared distances."""
        return np.maximum(self._total - self._weight * between, self._least)

    def _centred(self, counts: NDArray[Any]) -> NDArray[np.float32]:
        """Each row's counts, less what its number of draws gives on average."""
        rows = counts.astype(np.float32)
        all_as_long = self.grid.n % self.each == 0
        rows -= rows[: 1 if all_as_long else None, -1:] * self._z
        return rows

    def _maxima(self) -> Iterator[Floats]:
        """The statistic of each deal, in batches that stay in the processor's cache."""
        points = len(self.scale)
        for batch, deals in enumerate(_deals(self.grid.chains, self.each, self.seed)):
            if batch == len(self._dealt):
                sums = self._centred(deals @ self._blocks).reshape(self.grid.chains - 1, -1, points)
                last = np.square(sums.sum(axis=0))  # the sums of all chains add up to zero
                others = np.square(sums, out=sums)
                scores = np.maximum(others.max(axis=0), last)
                scores /= self._variance(others.sum(axis=0) + last)
                self._dealt.append(np.sqrt(scores.max(axis=1), dtype=float) * _SLACK)
            yield self._dealt[batch]

    def _early_p_value(self) -> float | None:
        """None if fewer than enough of all the deals reach the statistic."""
        dealt, hits = 0, []
        for maxima in self._maxima():
            hits += (dealt + 1 + np.flatnonzero(maxima >= self.statistic)).tolist()
            dealt += len(maxima)
            if len(hits) >= _ENOUGH_IF_HIGH:
                rough = _ENOUGH_IF_HIGH / hits[_ENOUGH_IF_HIGH - 1]
                if rough >= _PLAINLY_HIGH:
                    return rough
            if len(hits) >= _ENOUGH:
                return min(_ENOUGH / hits[_ENOUGH - 1], _PLAINLY_HIGH)
        return None

    def _falling(self, deals: int = DEALS) -> Floats:
        return np.sort(np.concatenate(list(self._maxima()))[:deals])[::-1]

    def _rare_tail(self, falling: Floats) -> tuple[float, float]:
        """The score at which it takes over, and how much more makes the p-value fall by e."""
        start = float(falling[round(_RARE * (DEALS + 1)) - 1])
        excess = float(falling[:_ENOUGH].mean() - falling[_ENOUGH])
        return start, float(np.clip(_TAIL_MARGIN * excess, *_TAIL_SCALES))

    @property
    def _least_p(self) -> float:
        """That of a chain with all the lowest draws, which in tiny chains is not rare."""
        return max(self.grid.chains / float(binom(self.grid.total, self.grid.n)), SMALLEST_P)

    def p_value(self) -> float:
        if early := self._early_p_value():
            return early
        falling = self._falling()
        start, scale = self._rare_tail(falling)
        if self.statistic <= start:
            return float(np.count_nonzero(falling >= self.statistic) + 1) / (DEALS + 1)
        return max(_RARE * float(np.exp((start - self.statistic) / scale)), self._least_p)

    def _critical(self, prob: float) -> tuple[float, float]:
        """The score at the band's limits, and the level that it attains."""
        alpha = (1 - prob) * (1 + 1e-9)
        # From the deals on which the p-values near alpha rest, so that the two agree.
        falling = self._falling(min(max(ceil(_ENOUGH / alpha) - 1, _ENOUGH), DEALS))
        if alpha < min(self._least_p, _RARE):  # no count can be that rare
            return max(float(self.grid.n / self.scale[1:-1].min(initial=1)), self.statistic), 1.0
        if alpha < _RARE:
            start, scale = self._rare_tail(falling)
            return start + scale * float(np.log(_RARE / alpha)), prob
        rejecting = _ENOUGH if alpha >= _ENOUGH / DEALS else int(alpha * (DEALS + 1))
        critical = float(falling[rejecting - 1])
        # With few draws or points many deals tie at the limit, and all of them stay inside.
        beyond = np.count_nonzero(falling > critical * _SLACK)
        return critical, max(1 - float(beyond + 1) / (len(falling) + 1), prob)

    def band(self, prob: float) -> tuple[Band, float]:
        """The band, and the log of the statistic's gamma over the band's."""
        grid, (critical, coverage) = self.grid, self._critical(prob)
        lower, upper = whole_limits(grid.expected, critical * self.scale, critical * self.scale)
        # A count never falls, so these limits admit the same curves, and are easier on the eye.
        fewest, most = (grid.s - (grid.total - grid.n)).clip(0), grid.s.clip(max=grid.n)
        lower = np.maximum.accumulate(np.maximum(lower, fewest))
        upper = np.minimum.accumulate(np.minimum(upper, most)[::-1])[::-1]
        if (lower == fewest).all() and (upper == most).all():
            coverage = 1.0
        # Gamma is the pointwise level of a normal score at the limits.
        log_half_gamma = log_ndtr(-critical)
        band = Band(grid.z, lower, upper, grid.n, float(2 * np.exp(log_half_gamma)), coverage)
        return band, float(log_ndtr(-self.statistic) - log_half_gamma)

    def pointwise(self, prob: float, *, per_step: bool = False) -> tuple[Ints, Ints]:
        """Equal-tail limits for one chain's count at each point, or for its gain in each step."""
        batches = _deals(self.grid.chains, self.each, self.seed)[: 2 * DEALS // _HANDS_AT_ONCE]
        sums = self._centred(np.vstack([deals @ self._blocks for deals in batches]))
        expected = self.grid.expected
        if per_step:
            sums, expected = np.diff(sums), np.diff(expected)
        sums = np.sort(sums.T)
        beyond = int((1 - prob) / 2 * sums.shape[1])
        reach = sums[:, [beyond, -1 - beyond]].T.astype(float) * self.widening * _SLACK
        lower, upper = whole_limits(expected, -reach[0], reach[1])
        return lower.clip(0), upper.clip(max=self.grid.n)


@dataclass(frozen=True, eq=False)
class BlockOutcome(Outcome):
    sample: ChainSample
    limits_at_hand: tuple[Band, float] | None

    @cached_property
    def _limits(self) -> tuple[Band, float]:
        return self.limits_at_hand or Blocks(self.sample, self.grid).band(self.prob)

    @cached_property
    def band(self) -> Band:
        return self._limits[0]

    @cached_property
    def log_gamma_ratio(self) -> float:
        return self._limits[1]

    @property
    def powerless(self) -> bool:
        # On a fine grid the deals do not tie, so the rarest hundredth of them always leave.
        return not (self.grid.points >= 50 and self.prob <= 1 - _RARE) and super().powerless

    def pointwise(self, grid: Grid, *, per_step: bool = False) -> tuple[Ints, Ints]:
        return Blocks(self.sample, grid).pointwise(self.prob, per_step=per_step)


def block_test(sample: ChainSample, grid: Grid, prob: float) -> Outcome:
    if not suits_blocks(sample):
        return short_chain_test(sample, grid, prob)
    blocks = Blocks(sample, grid)
    p, limits = blocks.p_value(), None
    # Only here can band and p-value disagree. By now most of the band's deals are made, too.
    if p < 1.1 * (1 - prob) or 1 - prob > _PLAINLY_HIGH / 2 or grid.points < 50:
        limits = blocks.band(prob)
        p = agreeing(p, [limits[0]], blocks.counts, prob)
    return BlockOutcome(grid, blocks.counts, prob, p, sample, limits)


def whole_limits(centre: Floats, down: Floats, up: Floats) -> tuple[Ints, Ints]:
    lower, upper = np.ceil(centre - down - 1e-9), np.floor(centre + up + 1e-9)
    return lower.astype(np.int64), upper.astype(np.int64)


@lru_cache(maxsize=len(_BLOCK_COUNTS))
def _deals(chains: int, each: int, seed: int) -> list[Any]:
    """Batches of deals. Each hand but the last is a row, with a 1 for each block that it holds."""
    blocks = chains * each
    dealt = stream(seed).permuted(np.tile(np.arange(blocks, dtype=np.int32), (DEALS, 1)), axis=1)
    hands = dealt.reshape(DEALS, chains, each)[:, :-1].swapaxes(0, 1)
    batches, step = [], max(_HANDS_AT_ONCE // chains, 1)
    for start in range(0, DEALS, step):
        held = hands[:, start : start + step].ravel()
        starts = np.arange(0, held.size + 1, each, dtype=np.int32)
        ones = np.ones(held.size, np.int16)
        batches.append(sparse.csr_array((ones, held, starts), shape=(len(starts) - 1, blocks)))
    return batches
