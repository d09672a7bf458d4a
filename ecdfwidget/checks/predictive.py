"""The check of observations against their predictions."""

from typing import Any

from numpy.typing import ArrayLike

from ecdfwidget.arguments import Seed, probability, seed_number, switch
from ecdfwidget.calibration.finding import OneSampleFinding
from ecdfwidget.calibration.input_mistakes import point_forecasts
from ecdfwidget.calibration.predictions import (
    as_measured,
    prediction_sample,
    quantile_sample,
)
from ecdfwidget.calibration.prior import PriorFinding
from ecdfwidget.calibration.ranks import rows_repeat
from ecdfwidget.checks.results import Check
from ecdfwidget.checks.samples import Comparison, compare_batch
from ecdfwidget.findings.finding import Recipe
from ecdfwidget.inputs import Predictions, read_predictions


def check_predictive(
    y: Any,
    draws: ArrayLike | None = None,
    *,
    log_likelihood: ArrayLike | None = None,
    censored: ArrayLike | None = None,
    variable: str | None = None,
    levels: ArrayLike | None = None,
    serial: bool = False,
    prob: float = 0.95,
    points: int | None = None,
    seed: Seed = 0,
) -> Check:
    """Test observations, continuous or discrete, against draws from their predictions.

    For held-out observations pass `y` and `draws`. For those that the model was fitted to, add
    `log_likelihood`, or pass the whole fit alone. The band allows for the error that predictions
    from one fit share, or for the fitting. See docs/predictive.md.

    Parameters
    ----------
    y : array_like or fit
        The observations. Or an ArviZ object or NetCDF file with the groups observed_data,
        posterior_predictive and log_likelihood. One with only prior_predictive gets a prior
        predictive check, which fails only if the prior nearly excludes the observations.
    draws : array_like, shape (len(y), S)
        Each column is one joint replicate, from one posterior draw. xarray input is matched to
        `y` by dimension name. One reference sample for all goes through `check_samples`.
    log_likelihood : array_like, shape (len(y), S)
        Of each fitted observation, under the posterior draw behind each column. Not for held-out
        observations.
    censored : array_like
        For each of `y`: -1 if the true value is at most that, 1 or True if at least that, else 0.
        Or "left", "right" and "none", as in Bambi and brms.
    variable : str
        Which observed variable of a fit, if it has several.
    levels : list of float
        The columns of `draws` are the quantiles at these levels, and are tested there.
    serial : bool
        The rows are in time order, and neighbours may be dependent, as overlapping forecasts are.
    prob, points
        As for `check_pit`.
    seed : int or numpy.random.Generator
        For ties, censored values and the simulated band.

    Returns
    -------
    Check

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> y, draws = rng.poisson(4, 200), rng.poisson(3, (200, 99))
    >>> print(ew.check_predictive(y, draws).summary())
    Fail: the predictions are miscalibrated (p = ...).
    The predictions are too low. ...
    """
    prob, seed, serial = probability(prob), seed_number(seed), switch(serial, "serial")
    given = read_predictions(y, draws, log_likelihood, censored, variable)
    if given.is_prior:
        return Check(
            PriorFinding.examine(Recipe(prediction_sample(given, seed), prob, points, "prior"))
        )
    if levels is not None:
        sample = quantile_sample(given, levels, seed)
    elif _has_one_reference(given):
        return _beside_reference(as_measured(given), serial, prob, points, seed)
    else:
        sample = prediction_sample(given, seed)
    if serial:  # only then, since replacing copies the sample's arrays
        sample = sample.in_time_order()
    return Check(OneSampleFinding.examine(Recipe(sample, prob, points, "band")))


def _has_one_reference(given: Predictions) -> bool:
    if len(given.y) < 2 or given.log_likelihood is not None:
        return False
    return len(given.draws) == 1 or rows_repeat(given.draws)


def _beside_reference(
    given: Predictions, serial: bool, prob: float, points: int | None, seed: int
) -> Check:
    if given.censored.any():
        raise ValueError(
            "censored needs draws of each observation's own, but draws is one reference "
            "sample. Pass independent rows, or use pit() with the distribution."
        )
    pair = {"the reference": given.draws[0], "y": given.y}
    note = (
        "All observations have one reference sample, whose own error they share, so the two were "
        "compared as by check_samples."
    )
    notes = (*given.notes, note, *filter(None, [point_forecasts(given.y, given.draws[0])]))
    how = Comparison(prob, points, seed, notes, {}, in_rows="y", serial=serial)
    return Check(compare_batch([pair], how)[0])
