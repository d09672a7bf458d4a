"""One sample of PIT values or ranks, tested for uniformity."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ecdfwidget.arguments import choice
from ecdfwidget.bands.grid import Grid, Ints
from ecdfwidget.bands.outcome import Outcome, independent_test
from ecdfwidget.calibration.alternatives import alternatives
from ecdfwidget.calibration.caveats import caveats
from ecdfwidget.calibration.envelope import envelope_test
from ecdfwidget.calibration.errors import coverage, coverage_text
from ecdfwidget.calibration.misfit import one_sample_departure, quantile_coverage, widening_outlier
from ecdfwidget.calibration.pot_piet import cauchy_terms, combined_p_value
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.decision import Cause, decide
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Alternative, Departure, Finding, Recipe, Topic
from ecdfwidget.findings.problem import Problem, claim_of, with_code
from ecdfwidget.findings.thresholds import LOW_COVERAGE
from ecdfwidget.phrases import counted, joined

PIT_METHODS = ("band", "pot", "piet")
# What a rejection claims, what a pass finds no difference from, and the axis.
_TOPICS = {
    "pit": ("the PIT values are not uniform", "from uniform PIT values", "PIT value"),
    "ranks": ("the ranks are not uniform", "from uniform ranks", "Fractional rank"),
    "predictive": (
        "the predictions are miscalibrated",
        "between predictions and observations",
        "Fractional predictive rank",
    ),
    "sbc": (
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
        rejection, difference, axis = _TOPICS[self.sample.kind]
        passing = f"no evidence of a difference {difference}"
        topic = Topic("miscalibrated", rejection, passing, axis, preposition="for")
        if self.sample.quantiles:
            return topic._replace(axis="Level of the quantile")
        if outlier := widening_outlier(self.sample):
            topic = topic._replace(rejection=claim_of(outlier))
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
        ess = int(np.clip(round(n / self.outcome.dispersion), 1, n))
        return f"{n} {values}, allowing for {' and '.join(allowed)} (effective sample size {ess})"

    def read_departure(self) -> Departure:
        return one_sample_departure(self)

    @property
    def methods(self) -> tuple[str, ...]:
        return PIT_METHODS if self.sample.kind == "pit" else super().methods

    def sizes(self) -> str:
        if self.sample.kind != "predictive":
            return ""
        if self.sample.quantiles:
            return quantile_coverage(self)
        errors, is_binary = self.sample.errors, self.sample.binary
        size = errors.size_text(is_binary) if errors and self.rejected else ""
        return joined(coverage_text(self.sample.pit), size)

    def alternatives(self) -> Iterable[Alternative]:
        return alternatives(self.sample) if self.band_decides else ()

    def p_value_if_independent(self) -> float | None:
        if not (self.sample.serial or self.sample.dependence == "shared"):
            return None
        return independent_test(self.outcome.grid, self.outcome.counts, self.recipe.prob).p_value

    @property
    def is_large(self) -> bool:
        return super().is_large or coverage(self.sample.pit, 0.9) <= LOW_COVERAGE

    @property
    def is_small(self) -> bool:
        """Large errors along a trend cancel in the pooled ECDF."""
        return super().is_small and with_code("trend", self.notes) is None

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        """A trend is stronger evidence than a weak rejection, and so stands before it."""
        observed, trend = self.observations(self.alone), with_code("trend", self.notes)
        failed = [found for found in observed if found.severity == "fail"]
        if trend and failed and self.is_weak(self.alone):
            return decide(observed, [Cause(trend, failed)])
        return decide(observed)

    @classmethod
    def joint_problems(cls, family: Family, names: list[str]) -> Sequence[Problem]:
        observed = family.observations(names)
        failed = [found for found in observed if found.severity == "fail"]
        grouping = family.findings[names[0]].sample.grouping if is_grouped(family) else None
        if not (grouping and grouping.trend and (failed or grouping.trend.severity != "note")):
            return observed
        trend = replace(grouping.trend, variables=tuple(family.having("fail")))
        return decide(observed, [Cause(trend, failed)])

    @property
    def smallest_p(self) -> float:
        if self.sample.is_independent:
            return super().smallest_p
        return min(1e-4, (1 - self.recipe.prob) / 2)


def one_sample_of(finding: Finding) -> OneSample | None:
    return finding.sample if isinstance(finding, OneSampleFinding) else None


def is_grouped(family: Family) -> bool:
    """Whether its findings are the parts of one sample."""
    samples = list(map(one_sample_of, family.findings.values()))
    return bool(samples) and all(sample and sample.rows is not None for sample in samples)
