"""What limits the verdict on one sample."""

from collections.abc import Iterator
from statistics import fmean

import numpy as np

from ecdfwidget.bands.outcome import Outcome
from ecdfwidget.calibration.errors import coverage
from ecdfwidget.calibration.loo import LeaveOneOut
from ecdfwidget.calibration.quantiles import Quantiles
from ecdfwidget.calibration.sample import OneSample, count_sorted
from ecdfwidget.calibration.serial import lag_one
from ecdfwidget.calibration.trend import along_the_mean, normal_scores
from ecdfwidget.findings.problem import Note, Problem, problem
from ecdfwidget.findings.thresholds import (
    LOW_COVERAGE,
    MIN_SERIAL_ESS,
    UNRELIABLE_FOR_FAIL,
    UNRELIABLE_FOR_PASS,
)
from ecdfwidget.inputs.names import listing
from ecdfwidget.phrases import counted

_STRONG = 0.3  # lag-1 autocorrelation


def caveats(sample: OneSample, outcome: Outcome, method: str) -> Iterator[Note]:
    band, values, rejected = outcome.band, sample.values, outcome.p_value <= 1 - outcome.prob
    most_poor = UNRELIABLE_FOR_FAIL if rejected else UNRELIABLE_FOR_PASS
    if sample.poor is not None and sample.poor.mean() > most_poor:
        yield problem(
            "poor_fits",
            f"{sample.poor.sum()} of {len(values)} fits mixed too badly to be judged",
            "Poor mixing alone bends the ranks, and hides what else may be wrong.",
            advice="Run diagnose() on one of them. Then sample for longer, or reparameterise.",
        )
    if method != "band":
        yield from _for_pot_and_piet(sample, method)
    elif not band.lower[:-1].any() and (band.upper[1:] == band.n).all():
        yield problem(
            "no_power",
            "with so few values or points, no sample could leave the band",
            advice="Pass more observations or draws. If the columns are quantiles, pass levels.",
            severity="note" if sample.is_independent and not sample.quantiles else "inconclusive",
        )
    elif not rejected:
        yield from _short_series(sample, outcome)
        yield from _ties_with_quantiles(sample.quantiles, outcome) if sample.quantiles else ()
    if sample.loo is not None:
        yield from _high_pareto_k(sample, sample.loo, rejected)
    if sample.few_classes and sample.rows is None:
        yield problem(
            "low_power",
            f"a pooled check of {'binary outcomes' if sample.binary else 'a few classes'} sees "
            "little more than their overall rate",
            advice="Split it by each predictor x: check.by(x).",
            severity="note",
        )
    if sample.kind == "predictive" and sample.rows is None:
        yield from filter(None, [along_the_mean(sample), _along_the_rows(sample)])
        if sample.dependence == "shared" and coverage(sample.pit, 0.5) >= 0.9:
            yield (
                "If these draws are from the prior, their width is no error. For a prior "
                "predictive check, pass a fit with the groups prior_predictive and observed_data."
            )


def _along_the_rows(sample: OneSample) -> Problem | None:
    """Only a note, since the order of the rows may mean nothing."""
    if sample.serial or sample.outcomes is None or (n := len(sample.values)) < 20:
        return None
    steps = np.sign(np.diff(sample.outcomes.astype(float)))
    is_sorted = abs(steps.sum()) >= 0.9 * np.abs(steps).sum()
    found, expected = lag_one(normal_scores(sample.pit)), 0.0
    if sample.replicates is not None and sample.loo is None:  # joint draws may predict as much
        ranks = sample.replicates.T[:20] + 0.5
        expected = fmean(map(lag_one, normal_scores(ranks / sample.replicates.shape[1])))
    if is_sorted or found - expected < max(_STRONG, 3.3 / np.sqrt(n)):
        return None
    return problem(
        "autocorrelation",
        f"the PIT values of neighbouring rows have a correlation of {found:.2f}",
        advice="If the rows are in time order, the model misses a trend, a season or an "
        "autocorrelation. If they are sorted by something else, split the check by that.",
        severity="note",
    )


def _for_pot_and_piet(sample: OneSample, method: str) -> Iterator[Note]:
    if edges := int(np.isin(sample.values, (0, 1)).sum()):
        yield (
            f"The sample has {counted(edges, 'value')} of exactly 0 or 1, and one is enough for "
            f"{method.upper()} to reject. If they were estimated from draws, use more draws or "
            "smooth the tails."
        )
    if method == "piet" and (sample.values == 0.5).any():
        yield (
            "A value of exactly 0.5 takes PIET's p-value towards 1, whatever the others are. "
            "Use method='pot', or values with more digits."
        )


def _short_series(sample: OneSample, outcome: Outcome) -> Iterator[Note]:
    ess = outcome.band.n / outcome.dispersion
    if sample.serial and sample.rows is None and outcome.dispersion > 2 and ess < MIN_SERIAL_ESS:
        yield problem(
            "low_ess",
            f"the rows follow each other so closely that their effective sample size is {ess:.0f}",
            "A trend or a cycle that the predictions miss does this too.",
            advice="Plot check.pit in its order. If it shows neither, check a longer series.",
        )


def _ties_with_quantiles(quantiles: Quantiles, outcome: Outcome) -> Iterator[Note]:
    band, advice = outcome.band, "Pass draws in place of quantiles."
    if quantiles.likely is not None:
        counts = count_sorted(np.sort(quantiles.likely)[None], outcome.grid)[0]
        beyond = np.maximum(counts - band.upper, band.lower - counts)
        if beyond[at := beyond.argmax()] > 0:
            yield problem(
                "rounded_quantiles",
                f"about {counts[at]} of {band.n} observations lay below their "
                f"{100 * band.z[at]:g}% quantile before rounding",
                "That takes the forecast to be about normal, since its quantiles leave it open.",
                advice=advice,
            )
    elif (quantiles.left_open > band.upper - band.lower).any():
        claim = "ties with the quantiles leave more open than the band does, so this sees little"
        yield problem("low_power", claim, advice=advice, severity="note")


def _high_pareto_k(sample: OneSample, loo: LeaveOneOut, rejected: bool) -> Iterator[Note]:
    k, n = loo.pareto_k, len(sample.values)
    high = np.argsort(-k, kind="stable")[: np.count_nonzero(k > loo.k_limit)]
    if not len(high):
        return
    rows = high if sample.rows is None else sample.rows[high]
    worst = (f"y[{row}] ({value:.2f})" for row, value in zip(rows, k[high], strict=True))
    claim = f"Pareto k is above {loo.k_limit:.2g} for {len(high)} of {n} observations"
    yield f"{claim}, whose LOO-PIT values are unreliable: {listing(worst, 5)}."
    # Leaving an observation out cannot excuse intervals that miss it even with it in the fit.
    if rejected and coverage(loo.fitted_pit, 0.9) <= LOW_COVERAGE:
        return
    # Above 1 the weights have no mean: the value could be anywhere, and one extreme can decide.
    undermined = len(high) > UNRELIABLE_FOR_PASS * n or k.max() > 1
    if len(high) > UNRELIABLE_FOR_FAIL * n or (undermined and not rejected):
        yield problem(
            "unreliable_loo",
            f"{claim}, so LOO-PIT is unreliable",
            "They sway the fit so much that its draws cannot show a fit without them.",
            advice="Check held-out predictions instead, as from K-fold cross-validation: "
            "check_predictive(y, draws).",
        )
