"""One sample split into groups, and the ways of splitting that would mislead."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.calibration.alternatives import SERIAL_DEPENDENCE, seems_serial
from ecdfwidget.calibration.finding import one_sample_of
from ecdfwidget.calibration.predictions import allowing_for_sharing
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.family import judge
from ecdfwidget.findings.finding import Alternative, Finding
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.inputs.groups import DEFAULT_BINS, Groups, grouped_rows

_FEWEST, _FEWEST_AT_BOTH_SIDES = 20, 8
_AS_GOOD_AS = 0.15  # a residual's sd, which leaves room for another estimate of the mean
_WIDE_GAP = 30  # times the usual gap between two outcomes


def split(finding: Finding, groups: Any, bins: int | None) -> dict[str, Finding]:
    if (sample := one_sample_of(finding)) is None:
        raise TypeError(
            "by() splits one sample, but this check compares several. Use diagnose or compare."
        )
    found = grouped_rows(groups, bins, len(sample.values))
    by_outcome = _from_outcome(sample, found, np.asarray(groups))
    parts = _parts(finding, found, [_by_outcome(sample, found)] if by_outcome else [])
    if len(parts) <= 2 * DEFAULT_BINS or judge(parts, {}).status != "pass":
        return parts
    advice = "Read the check of all the observations, or merge the groups."
    larger = {"": finding}
    if found.covariate:
        quartiles = _parts(finding, grouped_rows(groups, DEFAULT_BINS, len(sample.values)), [])
        if judge(quartiles, {}).status == "fail":
            advice = f"Use quantile groups: check.by({found.covariate}, bins={DEFAULT_BINS})."
            larger = quartiles
    if judge(larger, {}).status != "fail":
        return parts
    claim = f"the {len(parts)} groups are too small to show a misfit that larger ones do"
    too_small = problem("small_groups", claim, advice=advice)
    return {name: part.noted(too_small) for name, part in parts.items()}


def _parts(finding: Finding, groups: Groups, ungrouped: list[Problem]) -> dict[str, Finding]:
    """`ungrouped` are reasons to distrust the groups, under which the whole is tested instead."""
    whole, parts = finding.sample, {}
    # One group may be too short to show a dependence that the whole does.
    in_time = seems_serial(whole)
    for name, rows in groups.rows.items():
        # A group can share an error that is lost in the whole.
        part = allowing_for_sharing(whole.part(rows, groups.covariate))
        others = [*(Alternative(found, whole) for found in ungrouped), *part.alternatives]
        if in_time:
            others.append(Alternative(SERIAL_DEPENDENCE, part.in_time_order()))
        part = replace(part, alternatives=tuple(others))
        parts[name] = finding.examine(replace(finding.recipe, sample=part))
    return parts


def _by_outcome(sample: OneSample, groups: Groups) -> Problem:
    medians = [float(np.median(sample.pit[rows])) for rows in groups.rows.values()]
    return problem(
        "grouped_by_outcome",
        "the groups follow the outcome itself",
        f"Their median PIT values run from {min(medians):.2f} to {max(medians):.2f}. If they were "
        "made from the outcome, any model gives that. If they were known beforehand, the model "
        "misses a large effect of them.",
        advice="Group by what was known beforehand, such as a predictor or the predicted mean. If "
        "these groups were, add them to the model.",
    )


def _from_outcome(sample: OneSample, groups: Groups, given: NDArray[Any]) -> bool:
    """Whether the groups were cut from the outcomes, their residuals or their PIT values."""
    if len(groups.rows) < 2 or len(given) < _FEWEST:
        return False
    is_numeric = given.dtype.kind in "biuf"
    if is_numeric and (residuals := sample.residuals) is not None:
        forms = residuals, -residuals, np.abs(residuals)
        if any(np.std(given - form) < _AS_GOOD_AS * np.std(form) for form in forms):
            return True
    keys = [key for key in (sample.outcomes, sample.pit) if key is not None]
    return any(
        (is_numeric and np.array_equal(given, key)) or _are_cuts_of(key.astype(float), groups)
        for key in keys
    )


def _are_cuts_of(key: NDArray[Any], groups: Groups) -> bool:
    """Whether each group is a stretch of the key, or one at each side, as from abs(y) > 2."""
    labels, order = np.empty(len(key), int), np.argsort(key)
    for label, rows in enumerate(groups.rows.values()):
        labels[rows] = label
    gaps = np.diff(key[order])[np.diff(labels[order]) != 0]
    # A tiny group is one or two stretches by chance.
    sides = 2 if np.bincount(labels).min() >= _FEWEST_AT_BOTH_SIDES else 1
    if len(gaps) > sides * (len(groups.rows) - 1) or not gaps.min() > 0:
        return False
    # Real groups that do not overlap leave a wider gap than a cut does.
    return bool(
        np.sort(gaps)[len(groups.rows) - 2] <= _WIDE_GAP * np.median(np.diff(np.unique(key)))
    )
