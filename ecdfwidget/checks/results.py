"""The results that users hold: a `Check` of one test, and a `Report` of many."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

from ecdfwidget.arguments import whole_number
from ecdfwidget.bands import Band
from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.calibration.finding import one_sample_of
from ecdfwidget.calibration.groups import split
from ecdfwidget.chains.estimates import COLUMNS
from ecdfwidget.chains.finding import chains_of
from ecdfwidget.charts.export import save_figure, writable
from ecdfwidget.charts.figures import check_figure, report_figure
from ecdfwidget.charts.files import write_whole
from ecdfwidget.findings.decision import Status
from ecdfwidget.findings.family import Family, judge
from ecdfwidget.findings.finding import Finding
from ecdfwidget.findings.problem import Note, Problem, text_of
from ecdfwidget.page.offline import report_page
from ecdfwidget.phrases import joined
from ecdfwidget.summary import table
from ecdfwidget.summary.text import check_summary, report_summary, sentence

if TYPE_CHECKING:
    import altair as alt


@dataclass(frozen=True, eq=False, repr=False)
class Check:
    """A sample, or a set of chains, held against its simultaneous band.

    Made by `check_pit`, `check_ranks`, `check_predictive`, `check_chains` and `check_samples`.

    Examples
    --------
    >>> check = ew.check_pit(np.linspace(0.01, 0.6, 50))
    >>> check.status, check.rejected, check.counts.shape
    ('fail', True, (1, 51))
    """

    _finding: Finding

    @property
    def band(self) -> Band:
        """The simultaneous band: of the first series, where each has its own."""
        return self._finding.outcome.band

    @property
    def bands(self) -> tuple[Band, ...]:
        """A band for each series. They differ only for `check_samples`."""
        bands = self._finding.outcome.bands
        return bands * (len(self.counts) // len(bands))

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
        limits = (found for found in self.problems if found.severity != "fail")
        return (
            *self._finding.remarks,
            *(joined(sentence(found), found.advice) for found in limits),
        )

    @property
    def problems(self) -> tuple[Problem, ...]:
        """What was found, most important first. The first decides the status."""
        return self._finding.problems

    @property
    def rejected(self) -> bool:
        """Whether `p_value <= 1 - prob`. Where the band decides, whether a curve leaves it."""
        return self._finding.rejected

    @property
    def status(self) -> Status:
        """One of "pass", "fail", and "inconclusive": neither can be trusted."""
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

    @property
    def pit(self) -> Floats | None:
        """A value in [0, 1] for each observation, in the order given; None unless of one sample.

        A rank takes a random place within its step, so that calibrated ranks give uniform values.
        """
        sample = one_sample_of(self._finding)
        return sample.pit if sample else None

    def _diagnostic(self, name: str) -> float | None:
        sample = chains_of(self._finding)
        return getattr(sample.diagnostics, name) if sample else None

    def summary(self) -> str:
        """The verdict, what departs and how, and what to try next, in a few lines.

        Examples
        --------
        >>> print(ew.check_pit(np.linspace(0.01, 0.99, 50)).summary())
        Pass: no evidence of a difference from uniform PIT values (p = 1).
        95% simultaneous band for 50 independent values.
        """
        return check_summary(self._finding).text

    def by(self, groups: Any, *, bins: int | None = None) -> "Report":
        """Split a one-sample check by a label or a covariate, to see where a model fails.

        Parameters
        ----------
        groups : array_like
            A label, number or date for each value of the sample.
        bins : int, optional
            Split numbers into this many quantile groups; 4 by default for floats and dates.

        Returns
        -------
        Report
            A check for each group, with the same confidence level and kind of band.

        Examples
        --------
        >>> u = np.r_[np.linspace(0.01, 0.99, 50), np.linspace(0.5, 0.99, 50)]
        >>> ew.check_pit(u).by(["north"] * 50 + ["south"] * 50).flagged
        ('south',)
        """
        parts = split(self._finding, groups, bins)
        return Report({name: Check(part) for name, part in parts.items()})

    def chart(self, views: Sequence[str] | None = None) -> "alt.TopLevelMixin":
        """Draw the check as a self-contained Altair chart, with a linked brush and tooltips.

        Parameters
        ----------
        views : list of str, optional
            Any of "histogram", "ecdf" and "difference"; "coverage" for one sample; "trace" for
            chains; and "values" for all but bare PIT values and ranks.

        Examples
        --------
        >>> chart = ew.check_pit([0.1, 0.4, 0.8]).chart(["difference"])
        """
        return _as_altair(check_figure(self._finding, views, linked=True))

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
        is_page = writable(path).suffix.lower() == ".html"
        save_figure(check_figure(self._finding, linked=is_page), path)

    def __repr__(self) -> str:
        chains, n = self.counts.shape[0], self.band.n
        size = f"{chains} chains of {n}" if chains > 1 else f"{n} values"
        if len(self._finding.outcome.grids) > 1:
            size = f"samples of {', '.join(map(str, self.counts[:, -1]))}"
        return f"<Check: {self.status}, p {self._finding.p_relation}, {size}>"


def _as_altair(figure: dict[str, Any]) -> "alt.TopLevelMixin":
    from ecdfwidget.charts.objects import as_altair  # Altair takes seconds to import

    return as_altair(figure)


def finding_of(check: Check) -> Finding:
    """The record behind a check: for the package, and no part of the users' interface."""
    return check._finding


class Skipped(Mapping[str, str]):
    """Shows reasons as text. Given to a new report, they keep their effect on its verdict.

    `draws` has those variables that another `discard` could make usable.
    """

    def __init__(self, reasons: Mapping[str, Note], draws: Mapping[str, Any] | None = None):
        self.reasons, self.draws = reasons, draws or {}

    def __getitem__(self, name: str) -> str:
        return text_of(self.reasons[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self.reasons)

    def __len__(self) -> int:
        return len(self.reasons)

    def __repr__(self) -> str:
        return repr(dict(self))


class Report(Mapping[str, Check]):
    """A mapping from name to `Check`, worst first.

    Flagged checks come first, then those whose draws are too poor to trust, then the rest; each
    group is in order of p-value.

    Parameters
    ----------
    checks : dict of str to Check
        Any checks, by name.
    skipped : dict of str to str, optional
        Names that could not be checked, each with its reason.

    Examples
    --------
    >>> u = np.linspace(0.01, 0.99, 50)
    >>> report = ew.Report({"even": ew.check_pit(u), "bent": ew.check_pit(u**3)})
    >>> list(report), report.flagged
    (['bent', 'even'], ('bent',))
    """

    __slots__ = ("_checks", "_family", "_skipped")

    def __init__(self, checks: Mapping[str, Check], skipped: Mapping[str, Any] | None = None):
        if not isinstance(checks, Mapping):
            raise TypeError(f"checks is a {type(checks).__name__}. Pass a dict of checks by name.")
        for name, check in checks.items():
            if not isinstance(name, str):
                raise TypeError(f"checks has the name {name!r}, which is not text. Pass str names.")
            if not isinstance(check, Check):
                raise TypeError(
                    f"checks[{name!r}] is a {type(check).__name__}, not a Check. Pass the results "
                    "of the check functions, or give draws to diagnose()."
                )
        findings = {name: finding_of(check) for name, check in checks.items()}
        if not isinstance(skipped, Skipped):
            skipped = Skipped({name: str(reason) for name, reason in dict(skipped or {}).items()})
        self._skipped, self._family = skipped, judge(findings, skipped.reasons)
        self._checks = {name: checks[name] for name in self._family.findings}

    def __getitem__(self, name: str) -> Check:
        if name in self._checks:
            return self._checks[name]
        if name in self._family.skipped:
            raise KeyError(f"{name!r} was skipped: {self._skipped[name]}")
        near = ", ".join(map(repr, get_close_matches(str(name), self._checks)))
        raise KeyError(f"{name!r} is not in the report.{near and f' Did you mean {near}?'}")

    def __contains__(self, name: object) -> bool:
        return name in self._checks

    def __iter__(self) -> Iterator[str]:
        return iter(self._checks)

    def __len__(self) -> int:
        return len(self._checks)

    def __reduce__(self) -> tuple[Any, ...]:
        checks = {name: self._checks[name] for name in self._family.given_order}
        return Report, (checks, self._skipped)

    @property
    def status(self) -> Status:
        """The whole report: "fail" if any check is flagged, else "inconclusive" or "pass".

        A pass needs something checked, and no divergence, low E-BFMI, low ESS, drift, stall,
        copied chain, R-hat beyond chance, or variable that was skipped for broken draws.
        """
        return self._family.status

    @property
    def problems(self) -> tuple[Problem, ...]:
        """What was found, most important first. A cause stands before what it explains."""
        return self._family.problems

    def summary(self) -> str:
        """The verdict, the likely cause and what to do first, in a few lines.

        Examples
        --------
        >>> draws = np.random.default_rng(0).normal(size=(4, 1000)) + np.linspace(0, 1, 1000)
        >>> print(ew.diagnose({"mu": draws}).summary())
        Inconclusive: all chains drift upwards in mu...
        ...
        """
        return report_summary(self._family).text

    @property
    def flagged(self) -> tuple[str, ...]:
        """The names still rejected after Holm's adjustment for the number of checks.

        If nothing is wrong, the chance that any is flagged is at most 1 - prob.
        """
        return tuple(self._family.having("fail"))

    @property
    def skipped(self) -> Skipped:
        """The names that could not be checked, each with its reason."""
        return self._skipped

    def to_dict(self) -> dict[str, list[Any]]:
        """Columns, ready for a data frame, with a row for each check.

        Examples
        --------
        >>> ew.Report({"u": ew.check_pit([0.1, 0.4, 0.8])}).to_dict()["status"]
        ['pass']
        """
        checks = self._checks.values()
        return {
            "name": list(self),
            "status": [check.status for check in checks],
            "flagged": [self._family.statuses[name] == "fail" for name in self],
            "p_value": [check.p_value for check in checks],
            "p_adjusted": [self._family.adjusted[name] for name in self],
            **{
                column: [getattr(check, column) for check in checks]
                for column in ("log_gamma_ratio", "rhat", "ess_bulk", "ess_tail")
            },
        }

    def estimates(self) -> dict[str, list[Any]]:
        """Columns, ready for a data frame, with a row for each variable in the fit's own order.

        They are name, mean, sd, q5, q50, q95 and mcse_mean, the Monte Carlo error of the mean. A
        comparison has a row for each variable of each fit, named like "mu (nuts)".

        Examples
        --------
        >>> draws = np.random.default_rng(0).normal(10, 1, (4, 1000))
        >>> round(ew.diagnose({"mu": draws}).estimates()["mean"][0], 1)
        10.0
        """
        rows = [
            (f"{name} ({sample})" if sample else name, *estimates)
            for name in self._family.given_order
            for sample, estimates in self._family.findings[name].estimates().items()
        ]
        if self and not rows:
            raise TypeError(
                "This report holds PIT values or ranks, and no draws to estimate from. Use "
                "diagnose(fit).estimates()."
            )
        columns = enumerate(("name", *COLUMNS))
        return {column: [row[place] for row in rows] for place, column in columns}

    def chart(self, worst: int = 6) -> "alt.TopLevelMixin":
        """Draw the summary and the worst checks' ECDF differences, as an Altair chart.

        Parameters
        ----------
        worst : int
            How many checks to draw.

        Examples
        --------
        >>> chart = ew.Report({"u": ew.check_pit([0.1, 0.4, 0.8])}).chart()
        """
        worst = whole_number(worst, "worst", 1)
        if not self:
            raise ValueError("The report holds no check to draw. Its `skipped` says why.")
        return _as_altair(report_figure(self._family, worst))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the summary and the worst checks to a file.

        Parameters
        ----------
        path : str or path-like
            Its suffix picks the format: .png, .svg, .pdf, or .html for the widget itself, as one
            file that works offline.

        Examples
        --------
        >>> ew.Report({"u": ew.check_pit([0.1, 0.4, 0.8])}).save("report.svg")
        """
        file = writable(path)
        if self and file.suffix.lower() == ".html":
            write_whole(file, report_page(self._family).encode())
        else:
            save_figure(report_figure(self._family), file)

    def __repr__(self) -> str:
        return table.as_text(self._family)

    def _repr_html_(self) -> str:
        return table.as_html(self._family)


def family_of(report: Report) -> Family:
    """The record behind a report: for the package, and no part of the users' interface."""
    return report._family
