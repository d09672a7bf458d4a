"""The result of a test."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ecdfwidget.bands import Band
from ecdfwidget.bands.grid import Ints
from ecdfwidget.charts.export import save_figure
from ecdfwidget.charts.figures import check_figure
from ecdfwidget.charts.objects import as_altair
from ecdfwidget.findings.finding import Finding, Status
from ecdfwidget.mcmc.sample import ChainSample
from ecdfwidget.reading.wording import p_text, summary

if TYPE_CHECKING:
    import altair as alt


@dataclass(frozen=True, eq=False, repr=False)
class Check:
    """A sample, or a set of chains, held against its simultaneous band.

    Made by `check_pit`, `check_ranks`, `check_predictive` and `check_chains`.

    Examples
    --------
    >>> check = ew.check_pit(np.linspace(0.01, 0.6, 50))
    >>> check.status, check.rejected, check.counts.shape
    ('fail', True, (1, 51))
    """

    _finding: Finding

    @property
    def band(self) -> Band:
        """The simultaneous band."""
        return self._finding.outcome.band

    @property
    def counts(self) -> Ints:
        """For each series, how many of its values lie at or below each of `band.z`."""
        return self._finding.outcome.counts

    @property
    def p_value(self) -> float:
        """The probability of a departure at least this large if nothing is wrong."""
        return self._finding.outcome.p_value

    @property
    def log_gamma_ratio(self) -> float:
        """The log of the sample's gamma over the band's; negative if a curve leaves the band."""
        return self._finding.outcome.log_gamma_ratio

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what was done to the input, and on what limits the verdict."""
        return self._finding.notes

    @property
    def rejected(self) -> bool:
        """Whether `p_value <= 1 - prob`. Where the band decides, whether a curve leaves it."""
        return self._finding.rejected

    @property
    def status(self) -> Status:
        """One of "pass", "fail", and "inconclusive": not rejected, but not to be trusted."""
        return self._finding.status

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
        sample = self._finding.sample
        return getattr(sample.diagnostics, name) if isinstance(sample, ChainSample) else None

    def summary(self) -> str:
        """The verdict, what departs and how, and what to try next, in a few lines.

        Examples
        --------
        >>> print(ew.check_pit(np.linspace(0.01, 0.99, 50)).summary())
        Pass: no evidence of a difference from uniform PIT values (p = 1).
        95% simultaneous band for 50 independent values.
        """
        return summary(self._finding)

    def chart(self, views: Sequence[str] | None = None) -> "alt.TopLevelMixin":
        """Draw the check as a self-contained Altair chart.

        Parameters
        ----------
        views : list of str, optional
            Any of "histogram", "ecdf", "difference", and "coverage" for one sample or "trace"
            for chains.

        Examples
        --------
        >>> chart = ew.check_pit([0.1, 0.4, 0.8]).chart(["difference"])
        """
        return as_altair(check_figure(self._finding, views))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the chart to a file.

        Parameters
        ----------
        path : str or path-like
            Its suffix picks the format: .png, .svg, .pdf, or .html for a page that works offline.

        Examples
        --------
        >>> ew.check_pit([0.1, 0.4, 0.8]).save("check.svg")
        """
        save_figure(check_figure(self._finding), path)

    def __repr__(self) -> str:
        chains, n = self.counts.shape[0], self.band.n
        size = f"{chains} chains of {n}" if chains > 1 else f"{n} values"
        return f"<Check: {self.status}, {p_text(self._finding)}, {size}>"


def finding_of(check: Check) -> Finding:
    """The record behind a check: for the package, and no part of the users' interface."""
    return check._finding
