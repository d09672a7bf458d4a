"""The probability that any series leaves the limits at a level: 1 - coverage, and the p-value."""

from ecdfwidget.bands.grid import Grid
from ecdfwidget.bands.joint import joint_exit_probability
from ecdfwidget.bands.overlap import any_exit_probability, exit_shape
from ecdfwidget.bands.recursion import exit_probability
from ecdfwidget.bands.tails import HIGHEST_LEVEL, USUAL_LEVEL, Tails, tails_at

# Below this level the recursion would underflow; the p-value there is under SMALLEST_P.
_LOWEST_LEVEL = -665
SMALLEST_P = 1e-280
# Draws per chain, by number of chains, up to which the joint recursion is quick enough for "auto".
_ALWAYS_JOINT = {3: 25, 4: 10, 5: 8, 6: 5, 7: 3, 8: 2, 9: 2}


def exit_at(tails: Tails, level: float, *, joint: bool = False) -> float:
    """Exact for one or two series; for more, if `joint` asks for it or the chains are short."""
    grid = tails.grid
    lower, upper = tails.limits(level)
    # Two chains mirror each other, and so leave together.
    if grid.chains <= 2:
        return exit_probability(grid, lower, upper, level)
    if (joint or grid.n <= _ALWAYS_JOINT.get(grid.chains, 0)) and level > USUAL_LEVEL:
        return joint_exit_probability(grid, lower, upper)
    one = exit_probability(grid, lower, upper, level)
    return any_exit_probability(grid.chains, one, exit_shape(tails, lower, upper))


def p_value(grid: Grid, level: float) -> float:
    """The probability of a sample whose own level is `level` or lower."""
    if level > HIGHEST_LEVEL:
        return 1.0
    if level < _LOWEST_LEVEL:
        return SMALLEST_P
    return max(exit_at(tails_at(grid, level), level), SMALLEST_P)
