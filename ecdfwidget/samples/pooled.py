"""Named samples of any sizes, independent or from MCMC, ranked jointly."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.frozen import FrozenArrays, frozen
from ecdfwidget.bands.grid import Floats, Grid, Ints, even_cuts, make_grid
from ecdfwidget.chains.block_permutation import block_test
from ecdfwidget.chains.draws import ChainSample, break_ties
from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.findings.problem import Note
from ecdfwidget.inputs.rounding import Ties
from ecdfwidget.samples.repeats import Repeats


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
        times = [own.autocorrelation_time if own else 1 for own in self.chains]
        sizes = np.array([len(values) for values in self.values]) / times
        return np.array([own.ess if own else n for own, n in zip(self.repeats, sizes, strict=True)])

    def grids(self, cuts: tuple[int, ...]) -> tuple[Grid, ...]:
        return tuple(Grid(len(values), len(self.values), cuts) for values in self.values)

    def cuts(self, points: int | None) -> tuple[int, ...]:
        sizes = [len(values) for values in self.values]
        steps = make_grid(max(sizes), len(sizes), points).points
        first, *inner, total = even_cuts(sum(sizes), min(steps, sum(sizes)))
        lows, highs = zip((0, 1), *(own.known for own in self.repeats if own), strict=True)
        return (first, *(cut for cut in inner if max(lows) <= cut / total <= min(highs)), total)

    def ranks(self) -> list[Ints]:
        """Joint ranks from 0, with ties broken at random."""
        pool, ends = np.concatenate(self.values), np.cumsum([len(own) for own in self.values])
        if self.constant:  # interleaved, so that random ties show no difference
            pool = np.concatenate([(np.arange(len(own)) + 0.5) / len(own) for own in self.values])
        return np.split(break_ties(Pool(pool).order, self.seed), ends[:-1])

    def counts(self, cuts: Ints) -> Ints:
        return np.array([np.searchsorted(np.sort(own), cuts) for own in self.ranks()])

    @cached_property
    def own_p_values(self) -> tuple[float, ...]:
        """Of the test that each sample's own chains agree."""
        return tuple(
            block_test(own, make_grid(*own.order.shape[::-1]), 0.999).p_value
            if own and not own.constant
            else 1.0
            for own in self.chains
        )


def named_samples(
    values: Mapping[str, NDArray[Any]],
    chains: Mapping[str, ChainSample],
    repeats: Mapping[str, Repeats],
    seed: int,
    notes: tuple[Note, ...],
    in_rows: str,
) -> Samples:
    flat = tuple(
        chains[name].values.ravel() if name in chains else frozen(own)
        for name, own in values.items()
    )
    notes += tuple(note for own in repeats.values() for note in own.notes)
    ties = Ties(np.concatenate(flat))
    if ties.count and len(ties.distinct) > 1 and not repeats:
        notes += (f"Ties among {ties.count} of the values were broken at random.",)
    return Samples(
        tuple(values),
        flat,
        tuple(map(chains.get, values)),
        tuple(map(repeats.get, values)),
        seed,
        notes,
        in_rows,
    )
