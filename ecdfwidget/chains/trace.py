"""A variable's draws in order, reduced to as many points as a view can show."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.sampler import divergent_draws

_POINTS_IN_ALL, _FEWEST_POINTS, _MOST_POINTS = 8000, 100, 1000
_DRAWN_IN_ALL = 1600
_MOST_DIVERGENCES = 1000
_QUANTILES = 1000


class Trace(NamedTuple):
    """`draws` and `values` have a row for each chain, and include the discarded draws.

    Attributes
    ----------
    drawn
        The columns of each row that its line passes through; more would not be visible.
    divergences
        The chain and the draw of each divergence that is marked.
    quantiles
        The values at evenly spaced places in the pool: the link to the other views' axis.
    """

    draws: Ints
    values: Floats
    drawn: Ints
    divergences: tuple[Ints, ...]
    quantiles: Floats


def trace(sample: ChainSample, thin: int = 1) -> Trace:
    values = sample.values
    draws = _extremes(
        values, int(np.clip(_POINTS_IN_ALL // len(values), _FEWEST_POINTS, _MOST_POINTS))
    )
    mask = divergent_draws(sample)
    marked = np.argwhere(np.zeros((0, 0)) if mask is None else mask)
    marked = marked[:: 1 + len(marked) // (_MOST_DIVERGENCES + 1)]
    ordered = np.sort(sample.kept[:, ::thin], axis=None).astype(float)
    # Halfway between two ranks, so that a range holds just the draws that it does elsewhere.
    cuts = np.linspace(0, len(ordered), min(len(ordered), _QUANTILES) + 1).round().astype(int)
    quantiles = ordered[(cuts - 1).clip(0)] / 2 + ordered[cuts.clip(max=len(ordered) - 1)] / 2
    shown = np.take_along_axis(values, draws, axis=1).astype(float)
    drawn = _extremes(
        shown, int(np.clip(_DRAWN_IN_ALL // len(values), _FEWEST_POINTS, _MOST_POINTS))
    )
    return Trace(draws, shown, drawn, tuple(marked.T), quantiles)


def _extremes(values: NDArray[Any], points: int) -> Ints:
    """The lowest and the highest draw of each stretch, in order, so that spikes survive."""
    chains, n = values.shape
    if n <= points:
        return np.tile(np.arange(n), (chains, 1))
    size = -(-2 * n // points)
    stretches = np.pad(values, ((0, 0), (0, -n % size)), "edge").reshape(chains, -1, size)
    within = np.sort(np.stack([stretches.argmin(axis=2), stretches.argmax(axis=2)], axis=2))
    return (within + size * np.arange(stretches.shape[1])[:, None]).reshape(chains, -1)
