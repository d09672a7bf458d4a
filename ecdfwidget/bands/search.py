"""Find the tightest limits whose exit probability is at most alpha: the paper's Eq. 24."""

from collections.abc import Callable, Sequence
from math import log, log1p

import numpy as np

from ecdfwidget.bands.tails import HIGHEST_LOG_TAIL, TIE, Tails

# Exit probabilities this close to alpha count as equal to it, as small cases often truly are.
_ROUNDING = 1e-9


def safe_log_tail(points: int, chains: int, alpha: float) -> float:
    """Bonferroni's log tail, whose exit probability cannot exceed alpha."""
    return log(alpha / (2 * points * chains))


def tightest_log_tail(
    tables: Sequence[Tails],
    alpha: float,
    exit_at: Callable[[float], float],
    guess: float | None = None,
) -> tuple[float, float]:
    """Return the log tail and its exit probability.

    That probability is a rising step function of the log tail, with a step at each entry of
    the table, and nearly linear on a log scale. So a secant search over the steps ends quickly.
    """
    grid, table = tables[0].grid, np.concatenate([tails.table.ravel() for tails in tables])
    floor = safe_log_tail(grid.points, grid.chains, alpha)
    steps = np.sort(table[(table > floor) & (table <= min(log(alpha) + TIE, HIGHEST_LOG_TAIL))])
    steps = np.r_[floor, steps[np.diff(steps, append=np.inf) > TIE]]
    if guess is None:
        # Close points leave together, so K of them act like about 1 + log(K)² / 2 separate ones.
        guess = log(alpha / (2 * grid.chains * (1 + 0.5 * log(grid.points) ** 2)))

    good, bad, exit_of_good = 0, len(steps), None
    slope, last, tries = 0.9, None, 0
    while bad - good > 1:
        tries += 1
        # Should the steps be too irregular for the secant, bisection bounds the work.
        at = np.searchsorted(steps, guess) if tries < 10 or tries % 2 else (good + bad) // 2
        at = min(max(int(at), good + 1), bad - 1)
        log_tail = float(steps[at])
        exit_probability = exit_at(log_tail)
        if exit_probability <= alpha * (1 + _ROUNDING):
            good, exit_of_good = at, exit_probability
        else:
            bad = at
        # The expected number of exits, -log(coverage), is nearly proportional to gamma.
        excess = log(-log1p(-min(exit_probability, 1 - 1e-16)) / -log1p(-alpha))
        if last is not None:
            slope = min(max((excess - last[1]) / (log_tail - last[0]), 0.4), 2.0)
        guess, last = log_tail - excess / slope, (log_tail, excess)
    log_tail = float(steps[good])
    return log_tail, min(alpha, exit_at(log_tail) if exit_of_good is None else exit_of_good)
