"""From observations to values that are uniform when the reference is right."""

import warnings
from typing import Any

from numpy.typing import ArrayLike

from ecdfwidget.arguments import Seed, seed_number
from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.calibration.pit import randomised_pit
from ecdfwidget.calibration.ranks import ranks_and_ties, rows_repeat
from ecdfwidget.findings.problem import problems_in, text_of
from ecdfwidget.inputs import predictive_arrays
from ecdfwidget.inputs.numbers import finite_numbers
from ecdfwidget.inputs.predictions.record import censoring


def pit(
    y: ArrayLike,
    reference: Any,
    *,
    censored: ArrayLike | None = None,
    resolution: float | None = None,
    seed: Seed = 0,
) -> Floats:
    """The probability integral transform: the reference's CDF at each of `y`.

    Where the CDF jumps, as a discrete one does, the value is drawn evenly from the jump, so the
    result is uniform on [0, 1] whenever `y` follows the reference.

    Parameters
    ----------
    y : array_like
        The observations.
    reference : distribution or callable
        A SciPy distribution, old or new style, or a CDF. Its parameters may be arrays with an
        entry for each observation.
    censored : array_like
        For each of `y`: -1 if the true value is at most that, 1 or True if at least that, else 0.
        Or "left", "right" and "none", as in Bambi and brms.
    resolution : float
        `y` was rounded to the nearest multiple of this, so each value stands for an interval.
    seed : int or numpy.random.Generator
        For the draws within jumps, and beyond censored values.

    Returns
    -------
    ndarray
        PIT values in the shape of `y`, for `check_pit`.

    Examples
    --------
    >>> from scipy import stats
    >>> ew.pit([-1.0, 0.0, 2.0], stats.norm()).round(3)
    array([0.159, 0.5  , 0.977])
    """
    values = finite_numbers(y, "y").astype(float)
    sides, _ = censoring(censored, y)
    return randomised_pit(values, reference, sides, resolution, seed_number(seed))


def rank(y: ArrayLike, draws: ArrayLike, *, seed: Seed = 0) -> Ints:
    """How many of its S draws lie below each of `y`: an integer in 0..S.

    An observation that equals some draws takes a random place among them, so the ranks are
    uniform whenever it comes from the same distribution as they do, discrete or not.

    Parameters
    ----------
    y : array_like
        The observations, or in simulation-based calibration the true values.
    draws : array_like, shape (len(y), S)
        A row of independent draws for each of `y`.
    seed : int or numpy.random.Generator
        For breaking ties.

    Returns
    -------
    ndarray
        A rank for each of `y`, for `check_ranks`.

    Examples
    --------
    >>> ew.rank([0.5, 9.0], [[0, 1, 2], [3, 4, 5]]).tolist()
    [1, 3]
    """
    observed, predicted, notes = predictive_arrays(y, draws)
    for found in problems_in(notes):
        warnings.warn(f"{text_of(found)} {found.advice}", stacklevel=2)
    if len(observed) >= max(10, predicted.shape[1] / 20) and rows_repeat(predicted):
        warnings.warn(
            "Every row of draws holds the same values, so these ranks depend on each other and "
            "check_ranks would reject far too often. Use check_samples({'y': y, 'reference': "
            "draws[0]}).",
            stacklevel=2,
        )
    return ranks_and_ties(observed, predicted, seed_number(seed))[0]
