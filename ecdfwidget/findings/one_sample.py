"""Test one sample for uniformity."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands import Band
from ecdfwidget.bands.outcome import Outcome, independent_test
from ecdfwidget.calibration.dependent import cauchy_terms, combined_p_value
from ecdfwidget.calibration.loo import LeaveOneOut
from ecdfwidget.calibration.outcome import envelope_test
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.finding import Cause, Finding, Recipe
from ecdfwidget.inputs.names import listing

# With more unreliable values, by Pareto k or by poor fits, a check cannot pass, or cannot fail.
_DOUBTFUL_SHARE, _VOIDING_SHARE = 0.1, 0.2
_REFIT = (
    "Check held-out predictions instead, as from K-fold cross-validation: "
    "check_predictive(y, draws)."
)


def examine_one_sample(recipe: Recipe, sample: OneSample) -> Finding:
    grid, notes, method = sample.grid(recipe.points), sample.notes, recipe.method
    outcome: Outcome
    if sample.dependence == "none":
        outcome = independent_test(grid, sample.counts(grid), recipe.prob)
    else:
        outcome = envelope_test(sample, grid, recipe.prob)
    band, void, rejected = outcome.band, None, outcome.p_value <= 1 - recipe.prob
    if method != "band":
        p = combined_p_value(cauchy_terms(np.sort(sample.values), method), method)
        outcome = replace(outcome, p_value=p)
        notes += _edge_notes(sample.values, method)
    elif not band.lower[:-1].any() and (band.upper[1:] == grid.n).all():
        notes += ("With so few values or points, no sample could leave the band at this level.",)
        if sample.dependence != "none":
            claim = "no sample could leave the band, so there is nothing to judge"
            void = Cause(claim, "", "Pass more observations, or more draws.")
    elif sample.kind == "pit" and rejected:
        void = _blame_the_grid(sample.values, band)
    if sample.loo is not None:
        note, unreliable = _high_pareto_k(sample, sample.loo, rejected)
        notes, void = notes + note, void or unreliable
    if sample.poor is not None and sample.poor.mean() > (
        _VOIDING_SHARE if rejected else _DOUBTFUL_SHARE
    ):
        void = Cause(
            f"{sample.poor.sum()} of {len(sample.poor)} fits mixed too badly to be judged",
            "Poor mixing alone bends the ranks, and hides what else may be wrong.",
            "Run diagnose() on one of those fits. Then sample for longer, or reparameterise.",
        )
    return Finding(recipe, outcome, notes, void=void)


def _blame_the_grid(values: NDArray[Any], band: Band) -> Cause | None:
    """Ranks that were divided by their maximum leave the band, unless they are also at fault."""
    levels = np.unique(values)
    if not 2 <= len(levels) <= 0.9 * len(values):
        return None
    steps = round(1 / np.diff(levels).min())
    if steps > 1e6 or not np.allclose(levels * steps, np.rint(levels * steps), 0, 1e-6 * steps):
        return None
    ordered = np.sort(values)
    fewest, most = (
        np.searchsorted(ordered, band.z + shift / steps, "right") for shift in (-1.001, 1)
    )
    if ((fewest > band.upper) | (most < band.lower)).any():
        return None  # it leaves even if each value may be off by a step
    return Cause(
        f"the values lie on a grid of 1/{steps}, which alone can take the curve out of the band",
        "The band is for continuous PIT values.",
        f"If they are ranks over {steps}, call check_ranks(np.rint({steps} * u), {steps}). For a "
        "discrete distribution get them from pit(), which randomises.",
    )


def _high_pareto_k(
    sample: OneSample, loo: LeaveOneOut, rejected: bool
) -> tuple[tuple[str, ...], Cause | None]:
    k, n = loo.pareto_k, len(sample.values)
    high = np.argsort(-k, kind="stable")[: np.count_nonzero(k > loo.k_limit)]
    if not len(high):
        return (), None
    rows = high if sample.rows is None else sample.rows[high]
    count = f"Pareto k is above {loo.k_limit:.2g} for {len(high)} of {n} observations"
    named = listing(
        (f"y[{row}] ({value:.2f})" for row, value in zip(rows, k[high], strict=True)), 5
    )
    note = (f"{count}, whose LOO-PIT values are unreliable: {named}.",)
    # Above 1 the weights have no mean: the value could be anywhere, and one extreme can decide.
    undermined = len(high) > _DOUBTFUL_SHARE * n or k.max() > 1
    if len(high) <= _VOIDING_SHARE * n and (rejected or not undermined):
        return note, None
    detail = "They sway the fit so much that its draws cannot show a fit without them."
    return note, Cause(f"{count}, so LOO-PIT is unreliable", detail, _REFIT)


def _edge_notes(values: NDArray[Any], method: str) -> tuple[str, ...]:
    notes = []
    if edges := np.count_nonzero((values == 0) | (values == 1)):
        notes.append(
            f"{edges} of the values {'is' if edges == 1 else 'are'} exactly 0 or 1, and one such "
            f"value is enough for {method.upper()} to reject. If they were estimated from draws, "
            "use more draws or smooth the tails."
        )
    if method == "piet" and (values == 0.5).any():
        notes.append(
            "A value of exactly 0.5 takes PIET's p-value towards 1, whatever the others are. "
            "Use method='pot', or values with more digits."
        )
    return tuple(notes)
