"""Permutation p-values far below 1 / (number of deals), by importance sampling.

A hand is the blocks that one chain is dealt. Each tilt favours hands with a high, or a low, score
at one point. Weighting the hands by the mixture of all tilts undoes the favour.
"""

from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats

_POINTS = 32
_STRENGTHS = (3.5, 6.0, 14.0)
_HANDS = 3000


def rare_tail(scores: NDArray[Any], chains: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Falling thresholds, and the p-value of a statistic that 0, 1, 2, ... of them reach."""
    blocks, each = len(scores), len(scores) // chains
    # Denser towards both ends, where neighbouring points are least alike.
    places = (1 - np.cos(np.linspace(0, np.pi, _POINTS))) / 2
    points = np.unique(np.rint(1 + places * (scores.shape[1] - 3)).astype(int))
    # A hand's score is below sqrt(blocks), so the cap keeps exp() finite.
    strengths = np.minimum(_STRENGTHS, 600 / np.sqrt(blocks))
    tilts = (scores[:, points, None] * np.r_[strengths, -strengths]).reshape(blocks, -1)
    hands, log_totals = _draw_hands(np.exp(tilts), each, _HANDS // tilts.shape[1], rng)

    log_favour = hands @ tilts.astype(np.float32) - log_totals.astype(np.float32)
    peak = log_favour.max(axis=1)
    # Clipped, as subnormal numbers are slow.
    favour = np.exp((log_favour - peak[:, None]).clip(-50))
    mixture = favour.mean(axis=1) * np.exp(peak.astype(float))
    statistics = np.abs(hands @ scores).max(axis=1).astype(float)
    order = np.argsort(-statistics, kind="stable")
    one_hand = 1 / comb(blocks, each)
    one_chain = np.cumsum(one_hand / mixture[order]) / len(hands)
    # Rare hands seldom share a deal, except that those of two chains always do.
    any_chain = np.maximum(one_chain * (chains if chains > 2 else 1), chains * one_hand)
    return statistics[order], np.r_[any_chain[0], any_chain]


def _draw_hands(
    weights: Floats, size: int, repeats: int, rng: np.random.Generator
) -> tuple[NDArray[np.float32], Floats]:
    """Draw hands with probability proportional to the product of their weights, for each column.

    Also returns the log of each column's total over all hands.
    """
    blocks, tilts = weights.shape
    # totals[b, k + 1] sums over the ways to take k blocks from b onwards; k = -1 has none.
    totals = np.zeros((blocks + 1, size + 2, tilts))
    totals[:, 1] = 1
    for block in reversed(range(blocks)):
        totals[block, 2:] = totals[block + 1, 2:] + weights[block] * totals[block + 1, 1:-1]
    place = (size + 1) * tilts + np.repeat(np.arange(tilts), repeats)
    taken = np.empty((blocks, len(place)), dtype=np.float32)
    for block, chance in enumerate(rng.random(taken.shape)):
        take = chance * totals[block].take(place) >= totals[block + 1].take(place)
        taken[block] = take
        place -= take * tilts
    return taken.T, np.log(totals[0, -1])
