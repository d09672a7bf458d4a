"""A simultaneous band for autocorrelated chains, by permuting blocks of draws among the chains.

This is an extension of the paper's method; docs/validation/chains.md says what it assumes.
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

_PERMUTATIONS = 1999
# Permuting stops once so many permutations are as extreme as the data (Besag and Clifford, 1991):
# fewer for a p-value that is then plainly high. One of 0.05 or less still rests on all of them.
_ENOUGH = 100
_ENOUGH_IF_ABOVE = ((16, 0.16), (30, 0.1), (_ENOUGH, 0))
# Below this p-value too few permutations are as extreme, and an exponential tail is fitted. Its
# scale is 10% above their mean excess, within the range that healthy chains show.
_RARE, _TAIL_MARGIN, _TAIL_SCALES = 0.01, 1.1, (0.3, 0.7)
_BLOCK_COUNTS = (8, 10, 12, 16, 20, 24, 32)
_TIMES_PER_BLOCK = 12
_BLOCKS_IN_ALL = 80
_END_ALLOWANCE = 2  # draws
# A floor on the variance, for chains that do not overlap: this share of what their ESS implies.
_LEAST_SHARE = 0.3
_CHAINS_AT_ONCE, _MOST_DENSE = 200, 128
# Permutations are scored in single precision, and one that ties with the data must count.
_SLACK = 1 + 1e-4


def cutting(chains: int, n: int, time: float) -> tuple[int, float]:
    """The number of blocks in each chain, and the factor by which they understate the sd."""
    most = min(n / (_TIMES_PER_BLOCK * time), _BLOCKS_IN_ALL / chains)
    each = min(n, max([_BLOCK_COUNTS[0], *(b for b in _BLOCK_COUNTS if b <= most)]))
    # Neighbouring blocks are a little alike, which permuting ignores. For AR(1) draws, a stretch
    # of m draws has a share lag / m less variance than an endless chain would give it.
    lag = min((time - 1 / time) / 2, n / each / 3)
    return each, float(np.sqrt((1 - lag / n) / (1 - lag * each / n)))


class Blocks:
    """The chains cut into blocks. A score is a count's distance from its mean, in sd.

    That sd comes from blocks within chains, so a difference does not widen its own band. It is
    estimated afresh for each permutation, which keeps the test exact.
    """

    def __init__(self, sample: ChainSample, grid: Grid):
        self.grid, self.seed = grid, sample.seed
        self._scored: list[Floats] = []
        chains, time = grid.chains, sample.autocorrelation_time
        self.each, self.widening = cutting(chains, grid.n, time)
        blocks = count_ranks(sample.ranks(), grid, self.each)
        centred = blocks.astype(np.float32)
        self.counts = blocks.reshape(chains, self.each, -1).sum(axis=1)
        # Each block's counts, less what its number of draws gives on average.
        centred -= centred[:, -1:] * grid.z.astype(np.float32)
        self._blocks = centred

        # A chain's count has this variance for each unit of the blocks' sum of squares.
        per_square = self.each * (1 - 1 / chains) / (len(blocks) - chains)
        squares = np.einsum("bz,bz->z", centred, centred)
        overall = squares * self.each * (1 - 1 / chains) / (len(blocks) - 1)
        least = np.minimum(_LEAST_SHARE * time * grid.variance, overall)
        # The outermost points rest on a few draws, and have little power.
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

    def _maxima(self) -> Iterator[Floats]:
        """The statistic of each permutation, in batches that stay in the processor's cache."""
        points = len(self.scale)
        for number, batch in enumerate(_permutations(self.grid.chains, self.each, self.seed)):
            if number == len(self._scored):
                sums = (batch @ self._blocks).reshape(self.grid.chains - 1, -1, points)
                last = np.square(sums.sum(axis=0))  # the sums of all chains add up to zero
                others = np.square(sums, out=sums)
                scores = np.maximum(others.max(axis=0), last)
                last += others.sum(axis=0)
                scores /= self._variance(last)
                self._scored.append(np.sqrt(scores.max(axis=1), dtype=float) * _SLACK)
            yield self._scored[number]

    def _early_p_value(self) -> float | None:
        """None if too few of all the permutations reach the statistic."""
        done, hits = 0, []
        for maxima in self._maxima():
            hits += (done + 1 + np.flatnonzero(maxima >= self.statistic)).tolist()
            done += len(maxima)
            ceiling = 1.0
            for enough, least in _ENOUGH_IF_ABOVE:
                if len(hits) >= enough and (p := enough / hits[enough - 1]) >= least:
                    return min(p, ceiling)
                ceiling = least
        return None

    def _falling(self, count: int = _PERMUTATIONS) -> Floats:
        return np.sort(np.concatenate(list(self._maxima()))[:count])[::-1]

    def _rare_tail(self, falling: Floats) -> tuple[float, float]:
        """The score at which it takes over, and how much more makes the p-value fall by e."""
        start = float(falling[round(_RARE * (_PERMUTATIONS + 1)) - 1])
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
            return float(np.count_nonzero(falling >= self.statistic) + 1) / (_PERMUTATIONS + 1)
        return max(_RARE * float(np.exp((start - self.statistic) / scale)), self._least_p)

    def _critical(self, prob: float) -> tuple[float, float]:
        """The score at the band's limits, and the confidence level that it attains."""
        alpha = (1 - prob) * (1 + 1e-9)
        # From the same permutations as the p-values near alpha, so that the two agree.
        falling = self._falling(min(max(ceil(_ENOUGH / alpha) - 1, _ENOUGH), _PERMUTATIONS))
        if alpha < min(self._least_p, _RARE):  # no count can be that rare
            return max(float(self.grid.n / self.scale[1:-1].min(initial=1)), self.statistic), 1.0
        if alpha < _RARE:
            start, scale = self._rare_tail(falling)
            return start + scale * float(np.log(_RARE / alpha)), prob
        rejecting = (
            _ENOUGH if alpha >= _ENOUGH / _PERMUTATIONS else int(alpha * (_PERMUTATIONS + 1))
        )
        critical = float(falling[rejecting - 1])
        # With few draws or points many permutations tie at the limit, and stay inside.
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
        batches = _permutations(self.grid.chains, self.each, self.seed)[
            : 2 * _PERMUTATIONS // _CHAINS_AT_ONCE
        ]
        sums = np.vstack([batch @ self._blocks for batch in batches])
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
    known_limits: tuple[Band, float] | None

    @cached_property
    def _limits(self) -> tuple[Band, float]:
        return self.known_limits or Blocks(self.sample, self.grid).band(self.prob)

    @cached_property
    def band(self) -> Band:
        return self._limits[0]

    @cached_property
    def log_gamma_ratio(self) -> float:
        return self._limits[1]

    @property
    def powerless(self) -> bool:
        # On a fine grid the permutations do not tie, so the most extreme 1% always leave.
        return not (self.grid.points >= 50 and self.prob <= 1 - _RARE) and super().powerless

    def pointwise(self, grid: Grid, *, per_step: bool = False) -> tuple[Ints, Ints]:
        return Blocks(self.sample, grid).pointwise(self.prob, per_step=per_step)


def block_test(sample: ChainSample, grid: Grid, prob: float) -> Outcome:
    if not suits_blocks(sample):
        return short_chain_test(sample, grid, prob)
    blocks = Blocks(sample, grid)
    p, limits = blocks.p_value(), None
    # Only here can band and p-value disagree. Most of the permutations are scored by now.
    if p < 1.1 * (1 - prob) or prob < 0.945 or grid.points < 50:
        limits = blocks.band(prob)
        p = agreeing(p, [limits[0]], blocks.counts, prob)
    return BlockOutcome(grid, blocks.counts, prob, p, sample, limits)


def whole_limits(centre: Floats, down: Floats, up: Floats) -> tuple[Ints, Ints]:
    lower, upper = np.ceil(centre - down - 1e-9), np.floor(centre + up + 1e-9)
    return lower.astype(np.int64), upper.astype(np.int64)


@lru_cache(maxsize=len(_BLOCK_COUNTS))
def _permutations(chains: int, each: int, seed: int) -> list[Any]:
    """In batches. Each permuted chain but the last is a row, with a 1 for each of its blocks."""
    blocks = chains * each
    in_order = np.tile(np.arange(blocks, dtype=np.int32), (_PERMUTATIONS, 1))
    permuted = stream(seed).permuted(in_order, axis=1).reshape(-1, chains, each)[:, :-1]
    batches, step = [], max(_CHAINS_AT_ONCE // chains, 1)
    for start in range(0, _PERMUTATIONS, step):
        held = permuted[start : start + step].swapaxes(0, 1).ravel()
        starts, ones = (
            np.arange(0, held.size + 1, each, dtype=np.int32),
            np.ones(held.size, np.float32),
        )
        batch = sparse.csr_array((ones, held, starts), shape=(len(starts) - 1, blocks))
        batches.append(batch.toarray() if blocks <= _MOST_DENSE else batch)
    return batches
