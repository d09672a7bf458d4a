"""The one place where problems are put in order, and so decide a status."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from ecdfwidget.findings.problem import Problem

Status = Literal["pass", "fail", "inconclusive"]

_GRAVEST_FIRST = ("fail", "inconclusive", "note")
# With one of these the test does not suit its input, so that even a rejection proves nothing.
UNSUITABLE_INPUT = frozenset(
    {
        "few_effective_draws",
        "grouped_by_outcome",
        "no_power",
        "not_chains",
        "not_replicates",
        "one_forecast_path",
        "poor_fits",
        "quantiles",
        "serial_dependence",
        "ties",
        "unconverged_fit",
        "unmatched_input",
        "unreliable_loo",
        "weights",
    }
)


class Cause(NamedTuple):
    problem: Problem
    explains: Collection[Problem]


def decide(observations: Iterable[Problem], causes: Iterable[Cause] = ()) -> tuple[Problem, ...]:
    """The problems, most important first.

    A cause takes the highest severity among the observations that it explains. Within a severity,
    unsuitable input comes first, then the causes, and then the observations in the order given.
    """
    observed = list(dict.fromkeys(observations))
    explaining = []
    for cause, explains in causes:
        gravest = min([cause, *explains], key=_rank)
        explaining.append(replace(cause, severity=gravest.severity))
        # An observation can account for others, as divergences do for poor mixing.
        observed = [found for found in observed if found != cause]
    return tuple(
        sorted([*explaining, *observed], key=lambda found: (_rank(found), not is_unsuitable(found)))
    )


def status_of(problems: Sequence[Problem]) -> Status:
    """Of problems as `decide` returns them."""
    severity = problems[0].severity if problems else "note"
    return "pass" if severity == "note" else severity


def is_unsuitable(found: Problem) -> bool:
    return found.code in UNSUITABLE_INPUT and found.severity != "note"


def _rank(found: Problem) -> int:
    return _GRAVEST_FIRST.index(found.severity)
