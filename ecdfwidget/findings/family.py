"""The record of many tests, with their number allowed for."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ecdfwidget.findings.finding import Finding, Status

_WORST_FIRST = {"fail": 0, "inconclusive": 1, "pass": 2}


@dataclass(frozen=True, eq=False)
class Family:
    """Findings by name, worst first. Here the status of one is "fail" only if it is flagged."""

    findings: Mapping[str, Finding]
    adjusted: Mapping[str, float]
    statuses: Mapping[str, Status]
    skipped: Mapping[str, str]


def judge(findings: Mapping[str, Finding], skipped: Mapping[str, str]) -> Family:
    p_values = [finding.outcome.p_value for finding in findings.values()]
    adjusted = dict(zip(findings, _holm(p_values), strict=True))

    def status(name: str) -> Status:
        if adjusted[name] <= 1 - findings[name].recipe.prob:
            return "fail"
        return "inconclusive" if findings[name].doubts else "pass"

    def badness(name: str) -> tuple[int, float, float]:
        outcome = findings[name].outcome
        return _WORST_FIRST[status(name)], outcome.p_value, outcome.log_gamma_ratio

    names = sorted(findings, key=badness)
    statuses = {name: status(name) for name in names}
    return Family({name: findings[name] for name in names}, adjusted, statuses, dict(skipped))


def _holm(p_values: list[float]) -> list[float]:
    """Holm's step-down adjustment, which holds however the checks depend on each other."""
    order = np.argsort(p_values)
    scaled = np.sort(p_values) * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(scaled).clip(max=1)
    return adjusted.tolist()
