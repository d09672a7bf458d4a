"""Many checks side by side, with their number allowed for."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from ecdfwidget.arguments import whole_number
from ecdfwidget.checks import report_table
from ecdfwidget.checks.check import Check, Status

if TYPE_CHECKING:
    import altair as alt

_WORST_FIRST = {"fail": 0, "inconclusive": 1, "pass": 2}


class Report(Mapping[str, Check]):
    """A mapping from name to `Check`, worst first.

    Flagged checks come first, then those whose draws are too poor to trust, then the rest; each
    group is in order of p-value.

    Args:
        checks: Any checks, by name.
        skipped: Names that could not be checked, each with its reason.
    """

    __slots__ = ("_adjusted", "_checks", "_skipped")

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
        self._checks, self._skipped = dict(checks), dict(skipped or {})
        adjusted = _holm([check.p_value for check in checks.values()])
        self._adjusted = dict(zip(checks, adjusted, strict=True))
        self._checks = dict(sorted(checks.items(), key=lambda item: self._badness(*item)))

    def _status(self, name: str) -> Status:
        """Unlike the check's own status, "fail" only if it is flagged."""
        check = self[name]
        if self._adjusted[name] <= 1 - check._recipe.prob:
            return "fail"
        return "inconclusive" if check._doubts else "pass"

    def _badness(self, name: str, check: Check) -> tuple[int, float, float]:
        return _WORST_FIRST[self._status(name)], check.p_value, check.log_gamma_ratio

    def __getitem__(self, name: str) -> Check:
        if name in self._checks:
            return self._checks[name]
        if name in self._skipped:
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
        return Report, (self._checks, self._skipped)

    @property
    def flagged(self) -> tuple[str, ...]:
        """The names still rejected after Holm's adjustment for the number of checks.

        If nothing is wrong, the chance that any is flagged is at most 1 - prob.
        """
        return tuple(name for name in self if self._status(name) == "fail")

    @property
    def skipped(self) -> Mapping[str, str]:
        """The names that could not be checked, each with its reason."""
        return MappingProxyType(self._skipped)

    def to_dict(self) -> dict[str, list[Any]]:
        """Columns, ready for a data frame, with a row for each check."""
        checks = self._checks.values()
        return {
            "name": list(self),
            "status": [check.status for check in checks],
            "flagged": [self._status(name) == "fail" for name in self],
            "p_value": [check.p_value for check in checks],
            "p_adjusted": [self._adjusted[name] for name in self],
            **{
                column: [getattr(check, column) for check in checks]
                for column in ("log_gamma_ratio", "rhat", "ess_bulk", "ess_tail")
            },
        }

    def chart(self, worst: int = 6) -> "alt.TopLevelMixin":
        """Small multiples of the ECDF differences of the `worst` few."""
        from ecdfwidget.charts import report_chart

        return report_chart(self, whole_number(worst, "worst", 1))

    def __repr__(self) -> str:
        return report_table.as_text(self)

    def _repr_html_(self) -> str:
        return report_table.as_html(self)


def _holm(p_values: list[float]) -> list[float]:
    """Holm's step-down adjustment, which holds however the checks depend on each other."""
    order = np.argsort(p_values)
    scaled = np.sort(p_values) * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(scaled).clip(max=1)
    return adjusted.tolist()
