"""One sample of PIT values or ranks, tested for uniformity."""

from dataclasses import replace
from typing import Any, Self

import numpy as np

from ecdfwidget.arguments import choice
from ecdfwidget.bands.grid import Grid, Ints
from ecdfwidget.bands.outcome import Outcome, independent_test
from ecdfwidget.calibration.caveats import caveats
from ecdfwidget.calibration.envelope import envelope_test
from ecdfwidget.calibration.pot_piet import cauchy_terms, combined_p_value
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.finding import Departure, Finding, Recipe, Topic
from ecdfwidget.notes import counted
from ecdfwidget.reading.one_sample import one_sample_departure, widening_outlier

PIT_METHODS = ("band", "pot", "piet")
_TOPICS = {
    "pit": Topic("the PIT values are not uniform", "from uniform PIT values", "PIT value"),
    "ranks": Topic("the ranks are not uniform", "from uniform ranks", "Fractional rank"),
    "predictive": Topic(
        "the predictions are miscalibrated",
        "between predictions and observations",
        "Fractional predictive rank",
    ),
    "sbc": Topic(
        "the posterior is miscalibrated",
        "from calibrated posteriors",
        "Fractional rank of the true value",
    ),
}


class OneSampleFinding(Finding[OneSample]):
    @classmethod
    def examine(cls, recipe: Recipe[OneSample]) -> Self:
        sample, method = recipe.sample, choice(recipe.method, "method", PIT_METHODS)
        grid = sample.grid(recipe.points)
        outcome: Outcome
        if sample.is_independent:
            outcome = independent_test(grid, sample.counts(grid), recipe.prob)
        else:
            outcome = envelope_test(sample, grid, recipe.prob)
        if method != "band":
            p = combined_p_value(cauchy_terms(np.sort(sample.values), method), method)
            outcome = replace(outcome, p_value=p)
        return cls(recipe, outcome, (*sample.notes, *caveats(sample, outcome, method)))

    @property
    def topic(self) -> Topic:
        topic = _TOPICS[self.sample.kind]
        if self.sample.quantiles:
            return topic._replace(axis="Level of the quantile")
        if outlier := widening_outlier(self.sample):
            topic = topic._replace(rejection=outlier.claim)
        return topic._replace(axis="LOO-PIT value") if self.sample.loo else topic

    @property
    def labels(self) -> tuple[str, ...]:
        return ("sample",)

    def counts_on(self, grid: Grid) -> Ints:
        return self.sample.counts(grid)

    def members(self, low: float, high: float) -> Any:
        values, rows = self.sample.values, self.sample.rows
        if self.sample.max_rank is None:
            held = np.flatnonzero(((values > low) | (low <= 0)) & (values <= high))
        else:
            held = self.ranks_within(values, low, high)
        return held if rows is None else rows[held]

    def band_scope(self) -> str:
        n, sample = self.outcome.grid.n, self.sample
        values = "values" if sample.max_rank is None else f"ranks in 0..{sample.max_rank}"
        if sample.loo:
            values = "LOO-PIT values"
        elif sample.quantiles:
            values = f"observations at {counted(self.outcome.grid.points - 1, 'level')}"
        if sample.is_independent:
            return f"{n} independent {values}"
        if sample.loo and not sample.serial:
            return f"{n} {values}, allowing for the fit to them"
        allowed = ["dependence between neighbouring rows"] if sample.serial else []
        if sample.dependence == "shared":
            allowed.append("the error that the predictions share")
        worth = int(np.clip(round(n / self.outcome.dispersion), 1, n))
        return f"{n} {values}, allowing for {' and '.join(allowed)} (like {worth} independent)"

    def read_departure(self) -> Departure:
        return one_sample_departure(self)

    @property
    def methods(self) -> tuple[str, ...]:
        return PIT_METHODS if self.sample.kind == "pit" else super().methods

    @property
    def one_sample(self) -> OneSample:
        return self.sample

    @property
    def smallest_p(self) -> float:
        if self.sample.is_independent:
            return super().smallest_p
        return min(1e-4, (1 - self.recipe.prob) / 2)
