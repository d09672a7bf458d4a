"""A simultaneous band for autocorrelated chains, by dealing blocks of draws to chains at random.

This is an extension of the paper's method; docs/chains.md says what it assumes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import ceil
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import log_ndtr

from ecdfwidget.arguments import stream
from ecdfwidget.bands import Band
from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.bands.outcome import Outcome, agreeing
from ecdfwidget.mcmc.rare_deals import rare_tail
from ecdfwidget.mcmc.sample import ChainSample, count_ranks

DEALS = 1999
# Dealing stops once this many deals are as extreme as the data (Besag and Clifford, 1991). A
# p-value of 0.05 or less, and so a band of 95% or more, still rests on all the deals.
_ENOUGH = 100
# Under this p-value too few plain deals are as extreme, and weighted rare ones take over.
_RARE = 0.01
_BLOCK_COUNTS = (8, 10, 12, 16, 20, 24, 32)
_TIMES_PER_BLOCK = 12
_BLOCKS_IN_ALL = 128
_END_ALLOWANCE = 0.003
_SUMS_AT_ONCE = 130_000
# Deals are summed in single precision; one that ties with the data must not fall short of it.
_SLACK = 1 + 1e-5


def cutting(chains: int, n: int, time: float) -> tuple[int, float]:
    """The blocks for each chain, and how much too little spread they show."""
    most = min(n / (_TIMES_PER_BLOCK * time), _BLOCKS_IN_ALL / chains)
    each = min(n, max([_BLOCK_COUNTS[0], *(b for b in _BLOCK_COUNTS if b <= most)]))
    # Neighbouring blocks are a little alike, which dealing forgets. For AR(1) draws, a stretch
    # of m draws has a share lag / m less variance than an endless chain would give it.
    lag = min((time - 1 / time) / 2, n / each / 4)
    return each, float(np.sqrt((1 - lag / n) / (1 - lag * each / n)))


class Blocks:
    """The chains cut into blocks. A score is a count's distance from its mean, in spreads."""

    def __init__(self, sample: ChainSample, grid: Grid):
        self.grid, self.seed = grid, sample.seed
        self._dealt: list[Floats] = []
        n, time = grid.n, sample.autocorrelation_time
        self.each, self.widening = cutting(grid.chains, n, time)
        blocks = count_ranks(sample.ranks(), grid, self.each)
        self.counts = blocks.reshape(grid.chains, self.each, -1).sum(axis=1)
        self.centred = blocks - blocks[:, -1:] * grid.s / grid.total
        share = 1 / grid.chains
        spread = np.sqrt(
            (self.centred**2).sum(axis=0) * share * (1 - share) / (1 - 1 / len(blocks))
        )
        varies = spread > 1e-9
        # The outermost points rest on a few draws, and would use more level than they repay.
        spread[varies] *= np.sqrt(1 + _END_ALLOWANCE / (grid.z * (1 - grid.z))[varies])
        self.scale = np.where(varies, spread * self.widening, 0)
        self.scores = (self.centred / np.where(varies, spread, np.inf)).astype(np.float32)
        distance = np.abs(self.counts - grid.expected)[:, varies] / self.scale[varies]
        self.statistic = float(distance.max(initial=0))

    def _maxima(self) -> Iterator[Floats]:
        """The statistic of each deal, in batches that stay in the processor's cache."""
        deals, sums_each = _deals(self.grid.chains, self.each, self.seed), self.counts.size
        rows = self.grid.chains * max(1, _SUMS_AT_ONCE // sums_each)
        for batch, start in enumerate(range(0, deals.shape[0], rows)):
            if batch == len(self._dealt):
                sums = (deals[start : start + rows] @ self.scores).reshape(-1, sums_each)
                self._dealt.append(np.abs(sums, out=sums).max(axis=1).astype(float) * _SLACK)
            yield self._dealt[batch]

    def _early_p_value(self) -> float | None:
        """None if fewer than enough of all the deals reach the statistic."""
        dealt, reached = 0, 0
        for maxima in self._maxima():
            hits = np.flatnonzero(maxima >= self.statistic)
            if reached + len(hits) >= _ENOUGH:
                return _ENOUGH / (dealt + int(hits[_ENOUGH - reached - 1]) + 1)
            dealt, reached = dealt + len(maxima), reached + len(hits)
        return None

    def _falling(self, deals: int) -> tuple[Floats, Floats]:
        """Falling thresholds, and the p-value of a statistic that 0, 1, 2, ... of them reach."""
        maxima = np.concatenate(list(self._maxima()))[:deals]
        return np.sort(maxima)[::-1], np.arange(1, deals + 2) / (deals + 1)

    @cached_property
    def _common(self) -> tuple[Floats, Floats]:
        return self._falling(DEALS)

    @cached_property
    def _with_rare(self) -> tuple[Floats, Floats]:
        thresholds, p_values = self._common
        join = round(_RARE * (DEALS + 1)) - 1
        rare, rare_p = rare_tail(self.scores, self.grid.chains, stream(self.seed))
        beyond = np.count_nonzero(rare * _SLACK > thresholds[join])
        return (
            np.r_[rare[:beyond] * _SLACK, thresholds[join:]],
            np.r_[np.minimum(rare_p[: beyond + 1], _RARE), p_values[join + 1 :]],
        )

    def p_value(self) -> float:
        statistic = self.statistic
        if early := self._early_p_value():
            return early
        thresholds, p_values = self._common
        if p_values[np.count_nonzero(thresholds >= statistic)] <= _RARE:
            thresholds, p_values = self._with_rare
        return float(p_values[np.count_nonzero(thresholds >= statistic)])

    def band(self, prob: float) -> tuple[Band, float]:
        """The band, and the log of the statistic's gamma over the band's."""
        grid, alpha = self.grid, (1 - prob) * (1 + 1e-9)
        if alpha >= _ENOUGH / DEALS:
            # From the deals on which the p-values near alpha rest, so that the two agree.
            thresholds, p_values = self._falling(max(ceil(_ENOUGH / alpha) - 1, _ENOUGH))
            rejecting = _ENOUGH
        else:
            thresholds, p_values = self._common if alpha >= _RARE else self._with_rare
            rejecting = min(int(np.count_nonzero(p_values <= alpha)), len(thresholds))
        if rejecting:
            critical = thresholds[rejecting - 1]
            # With few draws or points many deals tie at the limit, and all of them stay inside.
            coverage = max(1 - p_values[np.count_nonzero(thresholds > critical * _SLACK)], prob)
        else:  # too few blocks for any deal to be that rare; no score can exceed this
            critical, coverage = np.sqrt(len(self.scores)), 1.0
        lower, upper = whole_limits(grid.expected, critical * self.scale, critical * self.scale)
        # A count never falls, so these limits admit the same curves, and are easier on the eye.
        lower = np.maximum.accumulate(np.maximum(lower, grid.s - (grid.total - grid.n)).clip(0))
        upper = np.minimum.accumulate(np.minimum(upper, grid.s)[::-1])[::-1]
        # Gamma is the pointwise level of a normal score at the limits.
        log_half_gamma = log_ndtr(-critical)
        band = Band(
            grid.z, lower, upper, grid.n, float(2 * np.exp(log_half_gamma)), float(coverage)
        )
        return band, float(log_ndtr(-self.statistic) - log_half_gamma)

    def pointwise(self, prob: float, *, per_step: bool = False) -> tuple[Ints, Ints]:
        """Equal-tail limits for one chain's count at each point, or for its gain in each step."""
        centred, expected = self.centred, self.grid.expected
        if per_step:
            centred, expected = np.diff(centred), np.diff(expected)
        deals = _deals(self.grid.chains, self.each, self.seed)[: 2 * DEALS]
        sums = np.sort((deals @ centred.astype(np.float32)).T)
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


def block_tests(samples: Sequence[ChainSample], grid: Grid, prob: float) -> list[BlockOutcome]:
    return [block_test(sample, grid, prob) for sample in samples]


def block_test(sample: ChainSample, grid: Grid, prob: float) -> BlockOutcome:
    blocks = Blocks(sample, grid)
    p, limits = blocks.p_value(), None
    # Only here can band and p-value disagree. By now most of the band's deals are made, too.
    if p < 2 * (1 - prob) or grid.points < 50:
        limits = blocks.band(prob)
        p = agreeing(p, [limits[0]], blocks.counts, prob)
    return BlockOutcome(grid, blocks.counts, prob, p, sample, limits)


def whole_limits(centre: Floats, down: Floats, up: Floats) -> tuple[Ints, Ints]:
    lower, upper = np.ceil(centre - down - 1e-9), np.floor(centre + up + 1e-9)
    return lower.astype(np.int64), upper.astype(np.int64)


@lru_cache(maxsize=len(_BLOCK_COUNTS))
def _deals(chains: int, each: int, seed: int) -> Any:
    """A row for every chain of every deal, with a 1 for each block that it is dealt."""
    blocks = chains * each
    dealt = stream(seed).permuted(np.tile(np.arange(blocks, dtype=np.int32), (DEALS, 1)), axis=1)
    starts = np.arange(0, dealt.size + 1, each, dtype=np.int32)
    matrix = sparse.csr_array((np.ones(dealt.size, np.float32), dealt.ravel(), starts))
    return matrix.toarray() if chains <= 8 else matrix
