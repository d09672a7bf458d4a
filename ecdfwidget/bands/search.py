"""Find the tightest limits whose exit probability is at most alpha."""

from collections.abc import Callable
from math import log, log1p

import numpy as np

from ecdfwidget.bands.tails import HIGHEST_LEVEL, TIE, Tails

# Exit probabilities this close to alpha count as equal to it, as small cases often truly are.
_ROUNDING = 1e-9


def safe_level(points: int, chains: int, alpha: float) -> float:
    """Bonferroni's level, whose exit probability cannot exceed alpha."""
    return log(alpha / (2 * points * chains))


def tightest_level(
    tails: Tails, alpha: float, exit_at: Callable[[float], float], guess: float | None = None
) -> tuple[float, float]:
    """Return the level and its exit probability.

    That probability is a rising step function of the level, with a step at each entry of the
    table, and nearly linear on a log scale. So a secant search over the steps ends quickly.
    """
    grid, table = tails.grid, tails.table
    floor = safe_level(grid.points, grid.chains, alpha)
    steps = np.sort(table[(table > floor) & (table <= min(log(alpha) + TIE, HIGHEST_LEVEL))])
    steps = np.r_[floor, steps[np.diff(steps, append=np.inf) > TIE]]
    if guess is None:
        guess = log(alpha / (2 * grid.chains * (1 + 0.5 * log(grid.points) ** 2)))

    good, bad, exit_of_good = 0, len(steps), None
    slope, last, tries = 0.9, None, 0
    while bad - good > 1:
        tries += 1
        # Should the steps be too irregular for the secant, bisection bounds the work.
        at = np.searchsorted(steps, guess) if tries < 10 or tries % 2 else (good + bad) // 2
        at = min(max(int(at), good + 1), bad - 1)
        level = float(steps[at])
        exit_probability = exit_at(level)
        if exit_probability <= alpha * (1 + _ROUNDING):
            good, exit_of_good = at, exit_probability
        else:
            bad = at
        excess = log(-log1p(-min(exit_probability, 1 - 1e-16)) / -log1p(-alpha))
        if last is not None:
            slope = min(max((excess - last[1]) / (level - last[0]), 0.4), 2.0)
        guess, last = level - excess / slope, (level, excess)
    level = float(steps[good])
    return level, min(alpha, exit_at(level) if exit_of_good is None else exit_of_good)
