"""PIT values and ranks, with jumps and ties randomised."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ecdfwidget.arguments import stream
from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.inputs.numbers import refuse

# A CDF that rises by less than this across one float is continuous there.
_SMALLEST_JUMP = 1e-9


def randomised_pit(values: Floats, reference: Any, seed: int) -> Floats:
    """The reference's CDF at each value, or a point drawn evenly from its jump there."""
    cdf = getattr(reference, "cdf", reference)
    if not callable(cdf) or isinstance(reference, type):
        raise TypeError(
            f"reference is {type(reference).__name__}, not a distribution or a CDF. Pass one such "
            "as scipy.stats.norm(0, 1), or use rank() to compare with draws."
        )
    top = _probabilities(cdf, values)
    if pmf := getattr(getattr(cdf, "__self__", None), "pmf", None):
        jump = np.minimum(_probabilities(pmf, values), top)
    else:
        jump = top - _probabilities(cdf, np.nextafter(values, -np.inf))
        jump = np.where(jump > _SMALLEST_JUMP, jump, 0)
    return top - jump * stream(seed, values + 0.0).random(values.shape)


def _probabilities(function: Callable[[Any], Any], values: Floats) -> Floats:
    try:
        result = np.asarray(function(values), dtype=float)
    except (TypeError, ValueError) as error:
        try:
            result = np.array([float(function(x)) for x in values.flat]).reshape(values.shape)
        except (TypeError, ValueError):
            raise ValueError(
                f"reference could not be evaluated at y ({error}). Give a distribution all its "
                "parameters, each a number or an array with the shape of y."
            ) from error
    if result.shape != values.shape:
        raise ValueError(
            f"reference gave shape {result.shape} for y of shape {values.shape}. Give it "
            "parameters that are numbers or arrays with the shape of y."
        )
    refuse(np.isnan(result), "reference(y)", "NaN", "Check the distribution's parameters.")
    # Wide enough for the rounding of a CDF in single precision, or by quadrature.
    beyond = (result < -1e-6) | (result > 1 + 1e-6)
    refuse(beyond, "reference(y)", "out-of-range", "Pass a CDF, whose values lie in [0, 1].")
    return result.clip(0, 1)


def ranks_and_ties(y: Any, draws: Any, seed: int) -> tuple[Ints, int]:
    """The ranks, and how many observations had a tie to break."""
    below, equal = draws < y[:, None], draws == y[:, None]
    ties = equal.sum(axis=1)
    rng = stream(seed, np.packbits(below), np.packbits(equal))
    return below.sum(axis=1) + rng.integers(ties + 1), int(np.count_nonzero(ties))
