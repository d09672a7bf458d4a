"""Named samples of any sizes, independent or from MCMC, ranked jointly."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.frozen import FrozenArrays, frozen
from ecdfwidget.bands.grid import Floats, Grid, Ints, even_cuts, make_grid
from ecdfwidget.chains.block_permutation import Blocks, block_test
from ecdfwidget.chains.draws import ChainSample, break_ties
from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.chains.short_chains import suits_blocks
from ecdfwidget.findings.problem import Note
from ecdfwidget.samples.repeats import Repeats

_UNREMARKABLE = 3.6  # the largest score of a chain, in sd


@dataclass(frozen=True, eq=False)
class Samples(FrozenArrays):
    """Each tuple has an entry for each sample.

    Attributes
    ----------
    values
        Flat, with any chains end to end.
    chains
        What a check of its own chains keeps; None for independent values.
    repeats
        For a weighted or resampled one, which values stand or fall together.
    in_rows
        The name of one that holds observations, whose rows may be in time order.
    """

    labels: tuple[str, ...]
    values: tuple[NDArray[Any], ...]
    chains: tuple[ChainSample | None, ...]
    repeats: tuple[Repeats | None, ...]
    seed: int
    notes: tuple[Note, ...]
    in_rows: str = ""

    @property
    def is_independent(self) -> bool:
        return not any(self.chains + self.repeats)

    @property
    def constant(self) -> bool:
        return len({end for values in self.values for end in (values.min(), values.max())}) == 1

    @property
    def effective_sizes(self) -> Floats:
        times = [chains.autocorrelation_time if chains else 1 for chains in self.chains]
        sizes = np.array([len(values) for values in self.values]) / times
        return np.array(
            [some.ess if some else n for some, n in zip(self.repeats, sizes, strict=True)]
        )

    def grids(self, cuts: tuple[int, ...]) -> tuple[Grid, ...]:
        return tuple(Grid(len(values), len(self.values), cuts) for values in self.values)

    def cuts(self, points: int | None) -> tuple[int, ...]:
        sizes = [len(values) for values in self.values]
        steps = make_grid(max(sizes), len(sizes), points).points
        first, *inner, total = cuts = even_cuts(sum(sizes), min(steps, sum(sizes)))
        if not any(self.repeats):
            return cuts
        lows, highs = zip((0, 1), *(some.known for some in self.repeats if some), strict=True)
        low, high = max(lows), min(highs)
        return (first, *(cut for cut in inner if low <= cut / total <= high), total)

    def ranks(self) -> list[Ints]:
        """Joint ranks from 0, with ties broken at random."""
        pool, ends = np.concatenate(self.values), np.cumsum([len(values) for values in self.values])
        if self.constant:  # interleaved, so that random ties show no difference
            pool = np.concatenate([(np.arange(n) + 0.5) / n for n in map(len, self.values)])
        return np.split(break_ties(Pool(pool).order, self.seed), ends[:-1])

    def counts(self, cuts: Ints) -> Ints:
        return np.array([np.searchsorted(np.sort(ranks), cuts) for ranks in self.ranks()])

    @cached_property
    def within_p_values(self) -> tuple[float, ...]:
        """Of the test that each sample's chains agree, but 1 where it cannot be below 0.005."""
        return tuple(map(_within_p_value, self.chains))


def _within_p_value(sample: ChainSample | None) -> float:
    if sample is None or sample.constant:
        return 1.0
    grid = make_grid(*sample.order.shape[::-1])
    if suits_blocks(sample) and Blocks(sample, grid).statistic < _UNREMARKABLE:
        return 1.0
    return block_test(sample, grid, 0.999).p_value


def named_samples(
    values: Mapping[str, NDArray[Any]],
    chains: Mapping[str, ChainSample],
    repeats: Mapping[str, Repeats],
    seed: int,
    notes: tuple[Note, ...],
    in_rows: str,
) -> Samples:
    flat = tuple(
        chains[name].values.ravel() if name in chains else frozen(given)
        for name, given in values.items()
    )
    notes += tuple(note for some in repeats.values() for note in some.notes)
    pool = Pool(np.concatenate(flat)[None])
    if pool.tied and pool.distinct > 1 and not repeats:
        notes += (f"Ties among {pool.tied} of the values were broken at random.",)
    return Samples(
        tuple(values),
        flat,
        tuple(map(chains.get, values)),
        tuple(map(repeats.get, values)),
        seed,
        notes,
        in_rows,
    )
