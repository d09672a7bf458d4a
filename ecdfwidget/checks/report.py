"""Many checks side by side, with their number allowed for."""

import os
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from ecdfwidget.arguments import whole_number
from ecdfwidget.charts.export import save_figure
from ecdfwidget.charts.figures import report_figure
from ecdfwidget.charts.objects import as_altair
from ecdfwidget.checks.check import Check, finding_of
from ecdfwidget.findings.family import Family, judge
from ecdfwidget.findings.finding import Status
from ecdfwidget.reading import report_table
from ecdfwidget.reading.story import tell

if TYPE_CHECKING:
    import altair as alt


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

    __slots__ = ("_checks", "_family")

    def __init__(self, checks: Mapping[str, Check], skipped: Mapping[str, str] | None = None):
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
        self._family = judge(findings, skipped or {})
        self._checks = {name: checks[name] for name in self._family.findings}

    def __getitem__(self, name: str) -> Check:
        if name in self._checks:
            return self._checks[name]
        if name in self._family.skipped:
            raise KeyError(f"{name!r} was skipped: {self._family.skipped[name]}")
        near = ", ".join(map(repr, get_close_matches(str(name), self._checks)))
        raise KeyError(f"{name!r} is not in the report.{near and f' Did you mean {near}?'}")

    def __contains__(self, name: object) -> bool:
        return name in self._checks

    def __iter__(self) -> Iterator[str]:
        return iter(self._checks)

    def __len__(self) -> int:
        return len(self._checks)

    def __reduce__(self) -> tuple[Any, ...]:
        return Report, (self._checks, self._family.skipped)

    @property
    def status(self) -> Status:
        """The whole report: "fail" if any check is flagged, else "inconclusive" or "pass".

        A pass needs something checked, and no divergence, low E-BFMI, low ESS, fault along time,
        copied chain, R-hat beyond chance, or variable that was skipped for broken draws.
        """
        return self._family.status

    def summary(self) -> str:
        """The verdict, the likely cause and what to do first, in a few lines.

        Examples
        --------
        >>> draws = np.random.default_rng(0).normal(size=(4, 1000)) + np.linspace(0, 1, 1000)
        >>> print(ew.diagnose({"mu": draws}).summary())
        Inconclusive: all chains drift upwards in mu.
        ...
        """
        return "\n".join(tell(self._family).lines)

    @property
    def flagged(self) -> tuple[str, ...]:
        """The names still rejected after Holm's adjustment for the number of checks.

        If nothing is wrong, the chance that any is flagged is at most 1 - prob.
        """
        return tuple(self._family.having("fail"))

    @property
    def skipped(self) -> Mapping[str, str]:
        """The names that could not be checked, each with its reason."""
        return MappingProxyType(self._family.skipped)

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
        return as_altair(report_figure(self._family, worst))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the summary and the worst checks to a file.

        Parameters
        ----------
        path : str or path-like
            Its suffix picks the format: .png, .svg, .pdf, or .html for a page that works offline.

        Examples
        --------
        >>> ew.Report({"u": ew.check_pit([0.1, 0.4, 0.8])}).save("report.svg")
        """
        save_figure(report_figure(self._family), path)

    def __repr__(self) -> str:
        return report_table.as_text(self._family)

    def _repr_html_(self) -> str:
        return report_table.as_html(self._family)


def family_of(report: Report) -> Family:
    """The record behind a report: for the package, and no part of the users' interface."""
    return report._family
