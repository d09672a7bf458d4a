"""What limits the verdict on one sample."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands import Band
from ecdfwidget.bands.outcome import Outcome
from ecdfwidget.calibration.envelope import envelope_test
from ecdfwidget.calibration.loo import LeaveOneOut
from ecdfwidget.calibration.rates import rates_are_off
from ecdfwidget.calibration.sample import OneSample, count_sorted
from ecdfwidget.calibration.serial import follows_its_neighbours
from ecdfwidget.inputs.names import listing
from ecdfwidget.notes import Effect, Note, NoteKind

# With more unreliable values, by Pareto k or by poor fits, a check cannot pass, or cannot fail.
_DOUBTFUL_SHARE, _VOIDING_SHARE = 0.1, 0.2
_FEWEST_IN_TIME = 10  # independent values that a series must be worth
_HIGH_K = "Pareto k is above {limit:.2g} for {count} of {n} observations"

TOO_FEW = NoteKind("With so few values or points, no sample could leave the band at this level.")
NOTHING_TO_JUDGE = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="no sample could leave the band, so there is nothing to judge",
    advice="Pass more observations, or more draws. If the columns are quantiles, pass levels.",
)
ON_A_GRID = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="the values lie on a grid of 1/{steps}, which alone can take the curve out of the band",
    detail="The band is for continuous PIT values.",
    advice="If they are ranks over {steps}, call check_ranks(np.rint({steps} * u), {steps}). For a "
    "discrete distribution get them from pit(), which randomises.",
)
BY_TIES = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="{count} of {n} values are tied, which alone can take the curve out of the band",
    detail="The band is for continuous PIT values.",
    advice="If y was rounded or is discrete, give its step: pit(y, reference, resolution=step). If "
    "it stops at a limit, pass censored.",
)
LIKE_QUANTILES = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="the columns look like quantiles, and not like draws",
    detail="Quantiles at uneven levels fail as draws, however good they are.",
    advice="Say which they are, as in check_predictive(y, quantiles, levels=[0.1, 0.5, 0.9]). For "
    "S sorted draws, the levels are np.arange(1, S + 1) / (S + 1).",
)
DEPENDENT_ROWS = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="neighbouring rows are dependent, which alone can take the curve out of the band",
    detail="Forecasts that overlap in time are so even from the true model.",
    advice="If the rows are in time order, pass serial=True.",
)
ONE_PATH = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="the rows look like the horizons of one forecast, which stray together",
    detail="Even from the true model, one path often stays on one side throughout.",
    advice="Check one horizon from many origins, with serial=True. Or pass simulated paths as "
    "draws, a column for each.",
)
TOO_SHORT = NoteKind(
    effect=Effect.NO_PASS,
    claim="the rows follow each other so closely that they are worth only {worth:#value}",
    detail="A trend or a cycle that the predictions miss does this too.",
    advice="Plot check.pit in its order. If it shows neither, check a longer series.",
)
OFF_GRID_TIES = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="the observations repeat values that the draws miss, which explains the difference",
    detail="Measurements that were rounded, and then transformed or imputed, do this.",
    advice="Round the draws as the observations were, and leave out any imputed rows.",
)
LIKELY_OFF = NoteKind(
    effect=Effect.NO_PASS,
    claim="about {count} of {n} observations lay below their {level:g}% quantile before rounding",
    detail="That takes the forecast to be about normal, since its quantiles leave it open.",
    advice="To settle it, pass draws in place of quantiles.",
)
MUCH_LEFT_OPEN = NoteKind(
    detail="But ties with the quantiles leave more open than the band does, so this sees little.",
    advice="Pass draws in place of quantiles.",
)
HIGH_PARETO_K = NoteKind(_HIGH_K + ", whose LOO-PIT values are unreliable: {worst}.")
UNRELIABLE_LOO = NoteKind(
    effect=Effect.NO_VERDICT,
    claim=_HIGH_K + ", so LOO-PIT is unreliable",
    detail="They sway the fit so much that its draws cannot show a fit without them.",
    advice="Check held-out predictions instead, as from K-fold cross-validation: "
    "check_predictive(y, draws).",
)
POOR_FITS = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="{count} of {n} fits mixed too badly to be judged",
    detail="Poor mixing alone bends the ranks, and hides what else may be wrong.",
    advice="Run diagnose() on one of those fits. Then sample for longer, or reparameterise.",
)
AT_THE_EDGE = NoteKind(
    "The sample has {count:#value} of exactly 0 or 1, and one is enough for {test} to reject. If "
    "they were estimated from draws, use more draws or smooth the tails."
)
AT_THE_MIDDLE = NoteKind(
    "A value of exactly 0.5 takes PIET's p-value towards 1, whatever the others are. "
    "Use method='pot', or values with more digits."
)
SEES_LITTLE = NoteKind(
    detail="But a pooled check of {outcomes} sees little more than their overall rate.",
    advice="Split it by each predictor, and by the predicted rate: check.by(x).",
)


def caveats(sample: OneSample, outcome: Outcome, method: str) -> Iterator[Note]:
    band, values, rejected = outcome.band, sample.values, outcome.p_value <= 1 - outcome.prob
    if sample.poor is not None and sample.poor.mean() > (
        _VOIDING_SHARE if rejected else _DOUBTFUL_SHARE
    ):
        yield POOR_FITS(count=int(sample.poor.sum()), n=len(values))
    if method != "band":
        if edges := np.count_nonzero((values == 0) | (values == 1)):
            yield AT_THE_EDGE(count=edges, test=method.upper())
        if method == "piet" and (values == 0.5).any():
            yield AT_THE_MIDDLE()
    elif not band.lower[:-1].any() and (band.upper[1:] == band.n).all():
        yield TOO_FEW()
        if not sample.is_independent or sample.quantiles:
            yield NOTHING_TO_JUDGE()
    elif rejected:
        yield from islice(_other_explanations(sample, outcome), 1)
    else:
        yield from _unseen(sample, outcome)
    if sample.loo is not None:
        yield from _high_pareto_k(sample, sample.loo, rejected)
    if sample.few_classes and sample.rows is None:
        yield SEES_LITTLE(outcomes="binary outcomes" if sample.binary else "a few classes")
        # The curve of fitted observations leans towards them, so it decides nothing.
        if sample.loo is None and not sample.serial and (off := rates_are_off(sample.observed)):
            yield off


def _other_explanations(sample: OneSample, outcome: Outcome) -> Iterator[Note]:
    """What would take the curve out of the band, though the model is right."""
    if sample.kind == "pit":
        yield from _blame_the_grid(sample.values, outcome.band)
        yield from _blame_ties(sample.values, outcome.band)
    if sample.could_be_quantiles:
        yield LIKE_QUANTILES()
    if sample.quantiles and sample.quantiles.is_one_path:
        yield ONE_PATH()
    if seems_serial(sample):
        p = envelope_test(replace(sample, serial=True), outcome.grid, outcome.prob).p_value
        if p > 1 - outcome.prob:
            yield DEPENDENT_ROWS()


def seems_serial(sample: OneSample) -> bool:
    """Whether its rows are dependent in a way that its band does not allow for."""
    has_rows = sample.kind in ("pit", "predictive") and sample.is_independent
    return has_rows and follows_its_neighbours(sample.in_time)


def _unseen(sample: OneSample, outcome: Outcome) -> Iterator[Note]:
    """Why a curve inside the band may say little."""
    band, quantiles = outcome.band, sample.quantiles
    if sample.serial and sample.rows is None and outcome.dispersion > 2:
        worth = band.n / outcome.dispersion
        if worth < _FEWEST_IN_TIME:
            yield TOO_SHORT(worth=max(round(worth), 1))
    if quantiles is None:
        return
    if quantiles.likely is not None:
        counts = count_sorted(np.sort(quantiles.likely)[None], outcome.grid)[0]
        beyond = np.maximum(counts - band.upper, band.lower - counts)
        if beyond[at := beyond.argmax()] > 0:
            yield LIKELY_OFF(count=int(counts[at]), n=band.n, level=100 * band.z[at])
    elif (quantiles.left_open > band.upper - band.lower).any():
        yield MUCH_LEFT_OPEN()


def _blame_ties(values: NDArray[Any], band: Band) -> Iterator[Note]:
    """A tie stands for an interval about as wide as its share of the values."""
    _, which, sizes = np.unique(values, return_inverse=True, return_counts=True)
    # Ties at 0 and 1 are values far beyond the reference.
    tied = (sizes[which] > 1) & (np.minimum(values, 1 - values) > 1e-9)
    reach = tied * (sizes[which] + np.sqrt(sizes[which])) / len(values)
    fewest, most = (
        np.sort(values + side * reach).searchsorted(band.z, "right") for side in (1, -1)
    )
    if ((fewest <= band.upper) & (most >= band.lower))[1:-1].all():
        yield BY_TIES(count=int(tied.sum()), n=len(values))


def _blame_the_grid(values: NDArray[Any], band: Band) -> Iterator[Note]:
    """Ranks that were divided by their maximum leave the band, unless they are also at fault."""
    levels = np.unique(values)
    if not 2 <= len(levels) <= 0.9 * len(values):
        return
    steps = round(1 / np.diff(levels).min())
    if steps > 1e6 or not np.allclose(levels * steps, np.rint(levels * steps), 0, 1e-6 * steps):
        return
    ordered = np.sort(values)
    fewest, most = (
        np.searchsorted(ordered, band.z + shift / steps, "right") for shift in (-1.001, 1)
    )
    # Or else it leaves even if each value may be off by a step.
    if ((fewest <= band.upper) & (most >= band.lower)).all():
        yield ON_A_GRID(steps=steps)


def _high_pareto_k(sample: OneSample, loo: LeaveOneOut, rejected: bool) -> Iterator[Note]:
    k, n = loo.pareto_k, len(sample.values)
    high = np.argsort(-k, kind="stable")[: np.count_nonzero(k > loo.k_limit)]
    if not len(high):
        return
    rows = high if sample.rows is None else sample.rows[high]
    worst = (f"y[{row}] ({value:.2f})" for row, value in zip(rows, k[high], strict=True))
    yield HIGH_PARETO_K(limit=loo.k_limit, count=len(high), n=n, worst=listing(worst, 5))
    # Above 1 the weights have no mean: the value could be anywhere, and one extreme can decide.
    undermined = len(high) > _DOUBTFUL_SHARE * n or k.max() > 1
    if len(high) > _VOIDING_SHARE * n or (undermined and not rejected):
        yield UNRELIABLE_LOO(limit=loo.k_limit, count=len(high), n=n)
