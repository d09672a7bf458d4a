"""From observations and predictive draws to a sample, with the band that it needs."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.calibration.errors import errors_of
from ecdfwidget.calibration.input_mistakes import (
    are_like_means,
    copies_of_y,
    is_unrelated,
    lone_outlier,
    probabilities,
)
from ecdfwidget.calibration.loo import leave_one_out
from ecdfwidget.calibration.observed import observed_beside
from ecdfwidget.calibration.quantiles import among_quantiles, likely_levels
from ecdfwidget.calibration.ranks import ranks_and_ties, row_ranks, rows_are_sorted
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.calibration.shared_error import shares_error
from ecdfwidget.findings.finding import Alternative
from ecdfwidget.findings.problem import problem
from ecdfwidget.inputs import Predictions
from ecdfwidget.inputs.predictions.record import read_levels
from ecdfwidget.inputs.rounding import Ties, rounding_beside

# Replicates that are kept: for an envelope, and for the finer estimate that fitted data need.
_REPLICATES, _REPLICATES_IF_FITTED, _FEWEST_REPLICATES = 999, 4000, 199
_RANKS_IN_ALL = 50_000_000
_FEW_CLASSES = 5


def prediction_sample(given: Predictions, seed: int) -> OneSample:
    measured = as_measured(given)
    if given.is_prior:
        return _ranked(measured, seed)
    alternatives = [*_if_quantiles(given, seed), *_if_rounded(measured, seed)]
    alternatives += [*_if_means(given, seed), *_if_unrelated(measured, seed)]
    sample = replace(_ranked(measured, seed), alternatives=tuple(alternatives))
    outlier = lone_outlier(measured, sample.pit)
    return replace(sample, notes=(*sample.notes, outlier)) if outlier else sample


def quantile_sample(given: Predictions, levels: Any, seed: int) -> OneSample:
    levels, forecasts = read_levels(levels, given)
    grid = rounding_beside(given.y, forecasts)
    quantiles, notes = among_quantiles(
        given.y, forecasts, levels, given.censored, grid.step if grid else 0, seed
    )
    if grid:
        steps = f"The observations come in steps of {grid.step:.6g} and the quantiles do not"
        notes.insert(0, f"{steps}, so they were taken as rounded to the nearest step.")
    return OneSample(
        "predictive",
        quantiles.pit(seed),
        None,
        (*given.notes, *notes),
        seed=seed,
        outcomes=given.y,
        quantiles=quantiles,
    )


def as_measured(given: Predictions) -> Predictions:
    """With the draws rounded as the observations were, unless they are no outcomes at all."""
    if mistake := copies_of_y(given) or probabilities(given):
        return replace(given, notes=(mistake, *given.notes))
    if not (grid := rounding_beside(given.y, given.draws)):
        return given
    notes = (
        *given.notes,
        f"The observations come in steps of {grid.step:.6g} and the draws do not, so each draw was "
        "rounded to the nearest step.",
    )
    return replace(given, y=grid.of(given.y), draws=grid.of(given.draws), notes=notes)


def _if_quantiles(given: Predictions, seed: int) -> Iterator[Alternative]:
    if given.log_likelihood is None and (levels := likely_levels(given.y, given.draws)) is not None:
        like_quantiles = problem(
            "quantiles",
            "the columns look like quantiles, and not like draws",
            "Quantiles at uneven levels fail as draws, however good they are.",
            advice="Say which they are, as in check_predictive(y, quantiles, levels=[0.1, 0.5, "
            "0.9]). For S sorted draws, the levels are np.arange(1, S + 1) / (S + 1).",
        )
        in_order = replace(given, draws=np.sort(given.draws))
        yield Alternative(like_quantiles, quantile_sample(in_order, levels, seed))


def _if_rounded(given: Predictions, seed: int) -> Iterator[Alternative]:
    """On a grid of any kind, as a log or an imputation leaves."""
    ties = Ties(given.y)
    if ties.look_rounded_beside(given.draws[:: 1 + len(given.draws) // 50]):
        off_grid = problem(
            "ties",
            "the observations repeat values that the draws miss",
            "Measurements that were rounded, and then transformed or imputed, do this.",
            advice="Round the draws as the observations were, and leave out any imputed rows.",
        )
        rounded = replace(given, y=ties.nearest(given.y), draws=ties.nearest(given.draws))
        yield Alternative(off_grid, _ranked(rounded, seed))


def _if_means(given: Predictions, seed: int) -> Iterator[Alternative]:
    if are_like_means(given.draws):
        like_means = problem(
            "not_replicates",
            "these may be draws of the mean, and not of the outcome",
            "They have none of the noise that each observation has of its own.",
            advice="Draw from the likelihood too, as pm.sample_posterior_predictive, Bambi's "
            'kind="response" and brms\'s posterior_predict do.',
        )
        scale = np.std(given.y - given.draws.mean(axis=1))
        noise = stream(seed, given.y).normal(0, scale, given.draws.shape)
        with_noise = as_measured(replace(given, draws=given.draws + noise, log_likelihood=None))
        yield Alternative(like_means, _ranked(with_noise, seed))


def _if_unrelated(given: Predictions, seed: int) -> Iterator[Alternative]:
    if is_unrelated(given):
        unrelated = problem(
            "unmatched_input",
            "the draws and the log-likelihood describe different predictions",
            "A log-likelihood of the wrong sign, of another variable, or without its constant "
            "terms does this. So do free-running replicates of a time series, beside a one-step "
            "likelihood.",
            advice="Pass the full log density of the very distribution that each observation's "
            "draws come from. Or leave the log-likelihood out: check_predictive(y, draws).",
        )
        yield Alternative(unrelated, _ranked(replace(given, log_likelihood=None), seed))


def _ranked(given: Predictions, seed: int) -> OneSample:
    y, draws, censored, notes = given.y, given.draws, given.censored, given.notes
    n, count = draws.shape
    if hidden := np.count_nonzero(censored):
        notes += (f"{hidden} of {n} are censored, and were placed at random beyond their limits.",)
    classes = max(len(np.unique(y)), len(np.unique(draws[:: 1 + n // 50])))
    is_sorted = rows_are_sorted(draws)
    shuffle = stream(seed, y) if is_sorted else None
    # A censored value is only a limit, and cannot be set beside its replicates.
    observed = None if hidden else observed_beside(y, draws, given.name, shuffle)
    common: dict[str, Any] = {
        "binary": n > 2 and classes <= 2,
        "few_classes": n > classes and classes <= _FEW_CLASSES,
        "seed": seed,
        "observed": observed,
        "outcomes": y,
        "errors": errors_of(given),
    }
    if given.log_likelihood is not None:
        if n > 1 and is_sorted and np.ptp(draws[0].astype(float)):
            raise ValueError(
                "draws is sorted within each row, so it no longer pairs with log_likelihood. Pass "
                "both in the order of the posterior's draws."
            )
        loo = leave_one_out(y, draws, given.log_likelihood, censored, seed)
        replicates = row_ranks(_some(draws, _REPLICATES_IF_FITTED), stream(seed, loo.fitted_pit))
        return OneSample(
            "predictive", loo.pit, None, notes, "fitted", replicates, loo=loo, **common
        )

    ranks, tied = ranks_and_ties(y, draws, seed, censored)
    if tied:
        notes += (f"Ties with their draws were broken at random for {tied} of {n} observations.",)
    sample = OneSample("predictive", ranks, count, notes, **common)
    if is_sorted:
        return sample
    some = _some(draws, _REPLICATES)
    among = ranks if some.shape == draws.shape else ranks_and_ties(y, some, seed, censored)[0]
    replicates = row_ranks(some, stream(seed, ranks))
    sample = replace(sample, replicates=replicates, among_replicates=among)
    return sample if given.is_prior else allowing_for_sharing(sample)


def allowing_for_sharing(sample: OneSample) -> OneSample:
    """The sample as it is, unless its replicates show an error that the band must allow for."""
    replicates, ranks = sample.replicates, sample.among_replicates
    if (
        sample.dependence != "none"
        or replicates is None
        or ranks is None
        or not shares_error(replicates)
    ):
        return sample
    return replace(sample, values=ranks, max_rank=replicates.shape[1], dependence="shared")


def _some(draws: NDArray[Any], most: int) -> NDArray[Any]:
    """Evenly spaced columns, which also thins MCMC output. A view, so it costs no memory."""
    n, count = draws.shape
    wanted = min(count, most, max(_RANKS_IN_ALL // n, _FEWEST_REPLICATES))
    return draws[:, :: count // wanted][:, :wanted]
