"""One sample split into groups, and the ways of splitting that would mislead."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.calibration.caveats import DEPENDENT_ROWS, seems_serial
from ecdfwidget.calibration.predictions import allowing_for_sharing
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.family import judge
from ecdfwidget.findings.finding import Finding
from ecdfwidget.inputs.groups import DEFAULT_BINS, Groups, grouped_rows
from ecdfwidget.notes import Effect, Note, NoteKind

_FEWEST, _FEWEST_AT_BOTH_SIDES = 20, 8
_AS_GOOD_AS = 0.15  # a residual's sd, which leaves room for another estimate of the mean
_WIDE_GAP = 30  # times the usual gap between two outcomes

BY_OUTCOME = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="the groups were made from the outcome itself",
    detail="Low outcomes lie below their predictions and high ones above, whatever the model.",
    advice="Group by what was known beforehand: check.by(x) for a predictor x, or "
    "check.by(draws.mean(axis=1)) for the predicted mean.",
)
TOO_SMALL = NoteKind(
    effect=Effect.NO_PASS,
    claim="the {count} groups are too small to show a fault that larger ones do",
    advice="{remedy}",
)


def split(finding: Finding, groups: Any, bins: int | None) -> dict[str, Finding]:
    if (sample := finding.one_sample) is None:
        raise TypeError(
            "by() splits one sample, but this check compares several. Use diagnose or compare."
        )
    found = grouped_rows(groups, bins, len(sample.values))
    if _from_outcome(sample, found, np.asarray(groups)):
        return _parts(finding, found, BY_OUTCOME())
    parts = _parts(finding, found)
    status = judge(parts, {}).status
    if status == "fail" and seems_serial(sample):
        # One group may be too short to show a dependence that the whole does.
        in_time = replace(
            finding, recipe=replace(finding.recipe, sample=replace(sample, serial=True))
        )
        if judge(_parts(in_time, found), {}).status != "fail":
            return _parts(finding, found, DEPENDENT_ROWS())
    if len(parts) <= 2 * DEFAULT_BINS or status != "pass":
        return parts
    if found.covariate:
        larger = _parts(finding, grouped_rows(groups, DEFAULT_BINS, len(sample.values)))
        if judge(larger, {}).status == "fail":
            remedy = f"Use quantile groups: check.by({found.covariate}, bins={DEFAULT_BINS})."
            return _parts(finding, found, TOO_SMALL(count=len(parts), remedy=remedy))
    if finding.status == "fail":
        remedy = "Read the check of all the observations, or merge the groups."
        return _parts(finding, found, TOO_SMALL(count=len(parts), remedy=remedy))
    return parts


def _parts(finding: Finding, groups: Groups, *notes: Note) -> dict[str, Finding]:
    parts = {}
    for name, rows in groups.rows.items():
        part = finding.sample.part(rows, groups.covariate)
        # A group can share an error that is lost in the whole.
        part = allowing_for_sharing(replace(part, notes=(*notes, *part.notes)))
        parts[name] = finding.examine(replace(finding.recipe, sample=part))
    return parts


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
