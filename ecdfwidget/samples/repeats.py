"""Samples whose effective size is below their size, as some values repeat one draw.

Weighted draws are resampled, which makes them such a sample too.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import are_whole, stream
from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.chains.autocorrelation import autocorrelation_time, clearly_autocorrelated
from ecdfwidget.chains.block_permutation import cutting
from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.findings.problem import Note, problem
from ecdfwidget.inputs.rounding import Ties
from ecdfwidget.inputs.weighted import Weights
from ecdfwidget.samples.nested import sd_inflation

_BLOCKS, _OUTERMOST, _FEW_DRAWS = 400, 40, 20
# Heavy-tailed weights mostly show less variance than they have, as the largest are rarely drawn.
_LIGHT_TAIL, _PER_TAIL_INDEX = 0.33, 0.6


class Repeats(NamedTuple):
    """For each value, its row in the input, and a block that is independent of the others.

    `shortfall` is how much too little spread the blocks show. Outside the shares that are `known`,
    a tail rests on a few heavy draws, and more than they weigh may lie beyond them.
    """

    rows: Ints
    blocks: Ints
    ess: float
    notes: tuple[Note, ...]
    shortfall: float = 1.0
    known: tuple[float, float] = (0.0, 1.0)
    reason: str = "weights or repeats"


def in_time_order(values: NDArray[Any]) -> Repeats:
    """Neighbours partly repeat each other. They are no chain, so nothing asks that they mix."""
    blocks, shortfall, ess = _stretches(Pool(values[None]).places)
    reason = "dependence between neighbouring rows"
    return Repeats(np.arange(len(values)), blocks, ess, (), shortfall, reason=reason)


def _stretches(places: Floats) -> tuple[Ints, float, float]:
    """Blocks of neighbouring draws, their shortfall, and the effective sample size."""
    time = autocorrelation_time(places)
    each, shortfall = cutting(len(places), places.shape[1], time)
    return (
        np.arange(places.size) * (each * len(places)) // places.size,
        shortfall,
        places.size / time,
    )


def by_weight(values: NDArray[Any], given: Weights, name: str, seed: int) -> Repeats:
    """Systematic resampling, which picks the same rows for every variable of a fit."""
    log_weights = given.logs
    weights = np.exp(log_weights - log_weights.max()).ravel()
    n, rng = len(weights), stream(seed, log_weights)
    # Shuffled first, or sorted draws would be resampled with too little error.
    order = rng.permutation(n)
    ends = np.cumsum(weights[order]) * (n / weights.sum())
    rows = np.sort(order[np.searchsorted(ends, np.arange(n) + rng.random()).clip(max=n - 1)])
    ess = float(weights.sum() ** 2 / (weights @ weights))
    blocks, shortfall = np.argsort(order) % _BLOCKS, 1.0
    places = Pool(np.atleast_2d(values)).places
    if clearly_autocorrelated(places) and not (_is_sorted(weights) or _is_sorted(values.ravel())):
        blocks, shortfall, unweighted_ess = _stretches(places)
        ess = min(ess, unweighted_ess)
    shortfall *= 1 + _PER_TAIL_INDEX * max(_tail_index(weights) - _LIGHT_TAIL, 0)
    if given.log_likelihood is not None:
        shortfall *= sd_inflation(places.ravel(), log_weights.ravel(), given.log_likelihood.ravel())
    excess = (weights[np.argsort(values, axis=None)] / weights.sum() - 1 / n).clip(0)
    low, high = (min(float(end[:_OUTERMOST].sum()), 0.25) for end in (excess, excess[::-1]))
    notes: tuple[Note, ...] = (
        f"The {n} draws of {name} have weights, and an effective sample size of {ess:.0f}.",
    )
    if log_weights.min() >= 0 and np.isclose(log_weights.sum(), 1, atol=1e-3):
        claim = f"the log weights of {name} add up to 1, as the weights themselves do"
        notes += (problem("weights", claim, advice="Pass their logs: np.log(weights)."),)
    return Repeats(rows, blocks[rows], ess, notes, shortfall, (low, 1 - high))


def _tail_index(weights: Floats) -> float:
    """Hill's estimate of the Pareto k of the largest."""
    largest = np.sort(weights)[-1 - min(len(weights) // 5, int(3 * len(weights) ** 0.5)) :]
    return float(np.log(largest.clip(1e-300) / max(largest[0], 1e-300)).mean().clip(max=1))


def _is_sorted(values: NDArray[Any]) -> bool:
    """Or nearly so in stretches, as the weights of nested sampling rise and then fall."""
    signs = np.sign(np.diff(values.astype(float)))
    signs = signs[signs != 0]
    if len(signs) > 1 and np.mean(signs[1:] != signs[:-1]) < 0.1:
        return True
    places = Pool(values[None]).places[0]
    return bool(np.mean(np.diff(places) ** 2) < 0.002 * places.var())


def originals_of(values: NDArray[Any], others: Sequence[NDArray[Any]]) -> Ints | None:
    """For resampled values, the number of the draw that each one repeats.

    None for discrete or rounded values, whose ties are no repeats, and for MCMC.
    """
    flat, ties = values.ravel(), Ties(values)
    if ties.effective_size > 0.9 * len(flat) or are_whole(flat):
        return None
    is_a_spike = len(ties.repeated) <= 2 and len(ties.distinct) > 10
    if is_a_spike or any(map(ties.are_shared_by, others)) or ties.grid(float(np.ptp(flat)) * 1e-5):
        return None
    if clearly_autocorrelated(Pool(np.atleast_2d(values)).places) and not _is_sorted(flat):
        return None
    return ties.which


def resampled(values: NDArray[Any], originals: Ints, name: str, seed: int) -> Repeats | None:
    """None unless the values repeat wherever their `originals` do."""
    flat = values.ravel()
    _, first, sizes = np.unique(originals, return_index=True, return_counts=True)
    if len(flat) != len(originals) or (flat != flat[first][originals]).any():
        return None
    ess, sizes = float(len(flat) ** 2 / (sizes @ sizes)), sizes[np.argsort(flat[first])]
    blocks = stream(seed, first).permutation(len(first))[originals] % _BLOCKS
    note = (
        f"The {len(flat)} values of {name} repeat {len(first)} distinct ones, as after resampling, "
        f"and have an effective sample size of {ess:.0f}."
    )
    # The bootstrap spreads a draw's repeats out, which is too smooth where a tail has few draws.
    low, high = (
        min((end[:_FEW_DRAWS] - 1).sum() / len(flat), 0.25) for end in (sizes, sizes[::-1])
    )
    return Repeats(np.arange(len(flat)), blocks, ess, (note,), known=(low, 1 - high))
