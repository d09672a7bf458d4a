"""The probability that any series leaves the limits of a log tail: 1 - coverage, or a p-value."""

from ecdfwidget.bands.grid import Grid
from ecdfwidget.bands.joint import joint_exit_probability
from ecdfwidget.bands.overlap import any_exit_probability, exit_shape
from ecdfwidget.bands.recursion import exit_probability
from ecdfwidget.bands.tails import HIGHEST_LOG_TAIL, USUAL_LOG_TAIL, Tails, tails_at

# Below this log tail the recursion would underflow; the p-value there is under SMALLEST_P.
_LOWEST_LOG_TAIL = -665
SMALLEST_P = 1e-280
# Draws per chain, by number of chains, up to which the joint recursion is quick enough for "auto".
_ALWAYS_JOINT = {3: 25, 4: 10, 5: 8, 6: 5, 7: 3, 8: 2, 9: 2}


def exit_at(tails: Tails, log_tail: float, *, joint: bool = False) -> float:
    """Exact for one or two series; for more, if `joint` asks for it or the chains are short."""
    grid = tails.grid
    lower, upper = tails.limits(log_tail)
    # The counts of two chains add up to the pooled rank (Eq. 26), so they leave together.
    if grid.chains <= 2:
        return exit_probability(grid, lower, upper, log_tail)
    if (joint or grid.n <= _ALWAYS_JOINT.get(grid.chains, 0)) and log_tail > USUAL_LOG_TAIL:
        return joint_exit_probability(grid, lower, upper)
    one = exit_probability(grid, lower, upper, log_tail)
    return any_exit_probability(grid.chains, one, exit_shape(tails, lower, upper))


def p_value(grid: Grid, log_tail: float) -> float:
    """The probability of a sample whose own log tail is `log_tail` or lower."""
    if log_tail > HIGHEST_LOG_TAIL:
        return 1.0
    if log_tail < _LOWEST_LOG_TAIL:
        return SMALLEST_P
    return max(exit_at(tails_at(grid, log_tail), log_tail), SMALLEST_P)
