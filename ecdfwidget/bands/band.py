"""The simultaneous band, by each of the paper's methods."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from ecdfwidget import arguments
from ecdfwidget.bands.coverage import exit_at
from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Floats, Grid, Ints, make_grid
from ecdfwidget.bands.interpolate import interpolated_log_tail
from ecdfwidget.bands.joint import MAX_DRAWS
from ecdfwidget.bands.search import safe_log_tail, tightest_log_tail
from ecdfwidget.bands.simulate import MAX_SIMULATED_COUNTS, MAX_SIMULATIONS, simulated_log_tail
from ecdfwidget.bands.tails import HIGHEST_LOG_TAIL, TIE, USUAL_LOG_TAIL, Tails, usual_tails

METHODS = ("auto", "optimize", "simulate", "interpolate")


@dataclass(frozen=True, eq=False, repr=False)
class Band(FrozenArrays):
    """Limits that an ECDF of `n` values respects at all of `z` with probability `coverage`.

    Attributes
    ----------
    z : ndarray
        The evaluation points, rising from 0 to 1.
    lower, upper : ndarray
        The least and greatest count inside the band at each point.
    n : int
        The number of values in each series.
    gamma : float
        The pointwise significance level that gives these limits.
    coverage : float
        The simultaneous confidence level that the limits attain.

    Examples
    --------
    >>> band = ew.band(100, points=4)
    >>> band.z.tolist(), band.n
    ([0.0, 0.25, 0.5, 0.75, 1.0], 100)
    """

    z: Floats
    lower: Ints
    upper: Ints
    n: int
    gamma: float
    coverage: float

    def __repr__(self) -> str:
        return (
            f"Band(n={self.n}, points={len(self.z) - 1}, gamma={self.gamma:.3g}, "
            f"coverage={self.coverage:.4f})"
        )


def band(
    n: int,
    *,
    chains: int = 1,
    prob: float = 0.95,
    points: int | None = None,
    max_rank: int | None = None,
    method: str = "auto",
    simulations: int = 10_000,
    seed: int | np.random.Generator = 0,
) -> Band:
    """The simultaneous band for the ECDF of uniform values, or of jointly ranked chains.

    Parameters
    ----------
    n : int
        The number of values, or of draws in each chain.
    chains : int
        The number of chains; 1 for a single sample.
    prob : float
        The simultaneous confidence level.
    points : int, optional
        The number of steps from 0 to 1; `min(n, 250)` by default, and never more than there are
        possible ranks.
    max_rank : int, optional
        For a sample of ranks in `0..max_rank`, in place of continuous values.
    method : {"auto", "optimize", "simulate", "interpolate"}
        "auto" and "optimize" find the tightest band with coverage of at least `prob`; for three
        or more chains "auto" approximates the coverage and "optimize" is exact but slow.
        "simulate" and "interpolate" estimate gamma, so their `coverage` can fall on either side
        of `prob`.
    simulations, seed
        For method="simulate".

    Returns
    -------
    Band

    Examples
    --------
    >>> band = ew.band(100, points=2)
    >>> band.lower.tolist(), band.upper.tolist()
    ([0, 40, 100], [0, 60, 100])
    """
    grid = make_grid(n, chains, points, max_rank)
    prob = arguments.probability(prob)
    method = arguments.choice(method, "method", METHODS)
    simulations = arguments.whole_number(simulations, "simulations", 1, MAX_SIMULATIONS)
    if method == "simulate":
        return _simulated_band(grid, prob, simulations, arguments.seed_number(seed))
    if method == "interpolate":
        return _interpolated_band(grid, prob)
    if method == "optimize" and grid.chains > 2:
        return _joint_band(grid, prob)
    return tightest_band(grid, prob)


@lru_cache(maxsize=64)
def tightest_band(grid: Grid, prob: float) -> Band:
    tails = tails_for(grid, prob)
    log_tail, exit_probability = tightest_log_tail([tails], 1 - prob, partial(exit_at, tails))
    return band_at(tails, log_tail, max(1 - exit_probability, prob))


@lru_cache(maxsize=16)
def _joint_band(grid: Grid, prob: float) -> Band:
    if grid.n > MAX_DRAWS.get(grid.chains, 0):
        sizes = ", ".join(f"{chains} × {n}" for chains, n in MAX_DRAWS.items())
        raise ValueError(
            f"method='optimize' would take too long for {grid.chains} chains of {grid.n}: the "
            f"exact joint recursion goes up to {sizes}. Use method='auto' or method='simulate'."
        )
    tails, guess = tails_for(grid, prob), np.log(tightest_band(grid, prob).gamma / 2)
    exact = partial(exit_at, tails, joint=True)
    log_tail, exit_probability = tightest_log_tail([tails], 1 - prob, exact, guess)
    return band_at(tails, log_tail, max(1 - exit_probability, prob))


@lru_cache(maxsize=16)
def _simulated_band(grid: Grid, prob: float, simulations: int, seed: int) -> Band:
    most = MAX_SIMULATED_COUNTS // (grid.points * grid.chains)
    arguments.whole_number(simulations, "simulations", 1, most, "Pass fewer, or use method='auto'.")
    if simulations < (least := round(1 / (1 - prob))):
        raise ValueError(
            f"simulations is {simulations}, too few to find the quantile for prob={prob}. "
            f"Pass many more than {least:,}, or use method='auto'."
        )
    tails = tails_for(grid, prob)
    log_tail = simulated_log_tail(tails, 1 - prob, simulations, arguments.stream(seed))
    return band_at(tails, log_tail, 1 - exit_at(tails, log_tail))


@lru_cache(maxsize=16)
def _interpolated_band(grid: Grid, prob: float) -> Band:
    log_tail, tails = interpolated_log_tail(grid, prob), tails_for(grid, prob)
    return band_at(tails, log_tail, 1 - exit_at(tails, log_tail))


def tails_for(grid: Grid, prob: float) -> Tails:
    lowest = safe_log_tail(grid.points, grid.chains, 1 - prob)
    return usual_tails(grid) if lowest >= USUAL_LOG_TAIL else Tails(grid, lowest)


def band_at(tails: Tails, log_tail: float, coverage: float) -> Band:
    # A whole interval of gammas gives these limits. Its middle does so whatever the rounding.
    inside = tails.table > min(log_tail + TIE, HIGHEST_LOG_TAIL)
    above = tails.table.min(where=inside, initial=np.log(0.5))
    below = tails.table.max(where=~inside, initial=above - 2)
    gamma = 2 * float(np.exp((above + below) / 2))
    return Band(tails.grid.z, *tails.limits(log_tail), tails.grid.n, gamma, coverage)
