"""From observations to values that are uniform when the reference is right."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ecdfwidget.arguments import Seed, seed_number, stream
from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.inputs import predictive_arrays
from ecdfwidget.inputs.numbers import finite_numbers, refuse

# A CDF that rises by less than this across one float is continuous there.
_SMALLEST_JUMP = 1e-9


def pit(y: ArrayLike, reference: Any, *, seed: Seed = 0) -> Floats:
    """The probability integral transform: the reference's CDF at each of `y`.

    Where the CDF jumps, as a discrete one does, the value is drawn evenly from the jump, so the
    result is uniform on [0, 1] whenever `y` follows the reference.

    Args:
        y: The observations.
        reference: A SciPy distribution, old or new style, or a CDF. Its parameters may be arrays
            with an entry for each observation.
        seed: For the draws within jumps.
    """
    values = finite_numbers(y, "y").astype(float)
    seed = seed_number(seed)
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


def rank(y: ArrayLike, draws: ArrayLike, *, seed: Seed = 0) -> Ints:
    """How many of its S draws lie below each of `y`: an integer in 0..S.

    An observation that equals some draws takes a random place among them, so the ranks are
    uniform whenever it comes from the same distribution as they do, discrete or not.

    Args:
        y: The observations, or in simulation-based calibration the true values.
        draws: Shape (len(y), S): a row of independent draws for each of `y`.
        seed: For breaking ties.
    """
    return ranks_and_ties(*predictive_arrays(y, draws), seed_number(seed))[0]


def ranks_and_ties(y: Any, draws: Any, seed: int) -> tuple[Ints, int]:
    """The ranks, and how many observations had a tie to break."""
    below, equal = draws < y[:, None], draws == y[:, None]
    ties = equal.sum(axis=1)
    rng = stream(seed, np.packbits(below), np.packbits(equal))
    return below.sum(axis=1) + rng.integers(ties + 1), int(np.count_nonzero(ties))
