"""One sample of PIT values or ranks, tested for uniformity."""

from dataclasses import replace
from typing import Any, Self

import numpy as np

from ecdfwidget.arguments import choice
from ecdfwidget.bands.grid import Grid, Ints
from ecdfwidget.bands.outcome import Outcome, independent_test
from ecdfwidget.calibration.caveats import caveats
from ecdfwidget.calibration.dependent import cauchy_terms, combined_p_value
from ecdfwidget.calibration.outcome import envelope_test
from ecdfwidget.calibration.predictions import allowing_for_sharing
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.finding import Departure, Finding, Recipe, Topic
from ecdfwidget.inputs.groups import grouped_rows
from ecdfwidget.reading.one_sample import one_sample_departure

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
        if sample.dependence == "none":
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
        if sample.dependence == "fitted":
            return f"{n} LOO-PIT values, allowing for the fit to them"
        values = "values" if sample.max_rank is None else f"ranks in 0..{sample.max_rank}"
        if sample.dependence == "none":
            return f"{n} independent {values}"
        worth = max(round(n / self.outcome.dispersion), 1)
        return (
            f"{n} {values}, allowing for the error that the predictions share "
            f"(like {worth} independent)"
        )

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
        if self.sample.dependence == "none":
            return super().smallest_p
        return min(1e-4, (1 - self.recipe.prob) / 2)


def split(finding: Finding, groups: Any, bins: int | None) -> dict[str, Finding]:
    if (sample := finding.one_sample) is None:
        raise TypeError(
            "by() splits one sample, but this check compares several. Use diagnose or compare."
        )
    named, covariate = grouped_rows(groups, bins, len(sample.values))
    # A group can share an error that is lost in the whole, so its band may have to allow for more.
    parts = {
        name: allowing_for_sharing(sample.part(rows, covariate)) for name, rows in named.items()
    }
    return {
        name: finding.examine(replace(finding.recipe, sample=own)) for name, own in parts.items()
    }
