"""The result of a test."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from ecdfwidget.bands import Band
from ecdfwidget.bands.band import tightest_band
from ecdfwidget.bands.coverage import p_value
from ecdfwidget.bands.grid import Grid, Ints
from ecdfwidget.bands.tails import sample_log_tail
from ecdfwidget.checks.samples import ChainSample, FrozenArrays, OneSample
from ecdfwidget.checks.wording import Wording, describe, p_text

if TYPE_CHECKING:
    import altair as alt

Status = Literal["pass", "fail", "inconclusive"]


@dataclass(frozen=True)
class Recipe:
    """How a check was made. `points` and `thin` are None where they were left to be chosen."""

    sample: OneSample | ChainSample
    prob: float
    points: int | None
    method: str
    thin: int | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Check(FrozenArrays):
    """A sample, or a set of chains, held against its simultaneous band.

    Made by `check_pit`, `check_ranks`, `check_predictive` and `check_chains`.

    Attributes:
        band: The band.
        counts: For each series, how many of its values lie at or below each of `band.z`.
        p_value: The probability of a departure at least this large if nothing is wrong.
        log_gamma_ratio: The log of the sample's gamma over the band's; negative if a curve
            leaves the band (Modrák et al., 2023).
        notes: Sentences on what was done to the input, and on what limits the verdict.
    """

    band: Band
    counts: Ints
    p_value: float
    log_gamma_ratio: float
    notes: tuple[str, ...]
    _recipe: Recipe
    _grid: Grid
    _doubts: tuple[str, ...] = ()
    _thin: int = 1

    @property
    def rejected(self) -> bool:
        """Whether `p_value <= 1 - prob`. Where the band decides, whether a curve leaves it."""
        return self.p_value <= 1 - self._recipe.prob

    @property
    def status(self) -> Status:
        """One of "pass", "fail", and "inconclusive": not rejected, but the draws are too poor."""
        return "fail" if self.rejected else "inconclusive" if self._doubts else "pass"

    @property
    def rhat(self) -> float | None:
        """Rank-normalised split R-hat; None unless chains were checked, NaN where undefined."""
        return self._diagnostic("rhat")

    @property
    def ess_bulk(self) -> float | None:
        """The bulk effective sample size of all the draws, before any thinning."""
        return self._diagnostic("ess_bulk")

    @property
    def ess_tail(self) -> float | None:
        """The smaller effective sample size of the 5% and 95% quantiles."""
        return self._diagnostic("ess_tail")

    def _diagnostic(self, name: str) -> float | None:
        sample = self._recipe.sample
        return getattr(sample.diagnostics, name) if isinstance(sample, ChainSample) else None

    @cached_property
    def _wording(self) -> Wording:
        return describe(self)

    def summary(self) -> str:
        """The verdict, what departs and how, and what to try next, in a few lines."""
        words = self._wording
        advice = words.advice and f"Next: {words.advice}"
        lines = [words.headline, words.reading, advice, words.band_label, words.diagnostics]
        return "\n".join([*filter(None, lines), *(f"Note: {note}" for note in self.notes)])

    def chart(self, views: Sequence[str] | None = None) -> "alt.TopLevelMixin":
        """An Altair chart; `views` picks from "histogram", "ecdf", "difference", "coverage"."""
        from ecdfwidget.charts import check_chart

        return check_chart(self, views)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the chart as PNG, SVG, PDF or offline HTML, by the suffix of `path`."""
        from ecdfwidget.charts import save_chart

        save_chart(self.chart(), path)

    def __repr__(self) -> str:
        chains, n = self._grid.chains, self._grid.n
        size = f"{chains} chains of {n}" if chains > 1 else f"{n} values"
        return f"<Check: {self.status}, {p_text(self)}, {size}>"


def agreeing(p: float, band: Band, counts: Ints, prob: float) -> float:
    """Settle a p-value that rounding has left on the other side of 1 - prob from the picture."""
    alpha = 1 - prob
    return min(p, alpha) if band._outside(counts).any() else max(p, float(np.nextafter(alpha, 1)))


def independent_test(grid: Grid, counts: Ints, prob: float) -> tuple[Band, Ints, float, float]:
    """The paper's test: the first four fields of a Check."""
    band, log_tail = tightest_band(grid, prob), sample_log_tail(grid, counts)
    p = agreeing(p_value(grid, log_tail), band, counts, prob)
    return band, counts, p, log_tail - float(np.log(band.gamma / 2))
