"""From one chain's exact exit probability to that of any of three or more chains.

Independent chains would all stay inside with probability exp(-exits), where `exits` is
-L log(1 - one chain's probability). Joint ranks tie them together, which changes `exits` by a
small term. Its form is derived in docs/validation/band.md and its constants are fitted.
"""

import numpy as np

from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.bands.tails import Tails

# From `python scripts/chain_coverage.py --fit`.
CONSTANTS = (0.096, 1.337, -1.535, 0.352, -0.529, -0.31, 0.719)
# Past this nearly every sample leaves, and the fitted term is held as it is.
_MOST_EXITS = 3.0


def any_exit_probability(
    chains: int, one: float, shape: tuple[float, float], constants: tuple[float, ...] = CONSTANTS
) -> float:
    if not 0 < one < 1:
        return one
    alikeness, lopsidedness = shape
    exits = -chains * np.log1p(-one)
    held, others = min(exits, _MOST_EXITS), chains - 1
    terms = (1, np.log(held), np.log(others), np.log(alikeness), 1 / others, lopsidedness)
    together = np.exp(np.dot(constants[:-1], terms))
    apart = constants[-1] * lopsidedness * held**2 / (2 * chains)
    return float(np.clip(-np.expm1(together - apart - exits), one, chains * one))


def exit_shape(tails: Tails, lower: Ints, upper: Ints) -> tuple[float, float]:
    """Where a chain leaves, as the two numbers that decide how exits of two chains coincide.

    Alikeness is 1 if all exits are at one point, and falls as they spread over the grid.
    Lopsidedness is 0 if exits above and below balance everywhere, as they do for long chains.
    """
    grid = tails.grid
    z, mean = grid.z[1:-1], grid.expected[1:-1]
    below, above = lower[1:-1] - 1, upper[1:-1] + 1
    mass = np.exp(
        [tails.log_cdf(tails.lower_rows, below), tails.log_cdf(tails.upper_rows, grid.n - above)]
    )
    mass *= [below >= 0, above <= grid.n]
    # Counts at two points have correlation exp(-|difference in time|).
    time = np.log(z / (1 - z)) / 2
    # Close points see the same exit, so each gets a share of it.
    share = np.sqrt(-np.expm1(-6 * np.diff(time, prepend=-np.inf, append=np.inf)))
    weight = mass * (share[:-1] + share[1:])
    if not weight.any():
        return 1.0, 0.0
    weight /= weight.sum()
    pull = (weight * [below - mean, above - mean]).sum(axis=0) / np.sqrt(grid.variance[1:-1])
    return _correlated_square(weight.sum(axis=0), 2 * time), _correlated_square(pull, time)


def _correlated_square(x: Floats, time: Floats) -> float:
    """The sum of x[i] x[j] exp(-|time[i] - time[j]|), in linear time."""
    growth = np.exp(time)
    return float(2 * (x / growth) @ np.cumsum(x * growth) - x @ x)
