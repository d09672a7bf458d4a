"""One sample split into groups, and the ways of splitting that would mislead."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri

from ecdfwidget.bands.grid import Ints
from ecdfwidget.calibration.alternatives import SERIAL_DEPENDENCE, seems_serial
from ecdfwidget.calibration.finding import one_sample_of
from ecdfwidget.calibration.misfit import one_sample_departure
from ecdfwidget.calibration.predictions import allowing_for_sharing
from ecdfwidget.calibration.sample import Grouping, OneSample
from ecdfwidget.calibration.spike import CLEAR_FOR_ZERO, spike
from ecdfwidget.calibration.trend import across_groups, between_groups, normal_scores
from ecdfwidget.findings.family import judge
from ecdfwidget.findings.finding import Alternative, Finding
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.findings.thresholds import CLEAR_P
from ecdfwidget.inputs.groups import DEFAULT_BINS, MISSING, Groups, grouped_rows

_FEWEST, _FEWEST_AT_BOTH_SIDES = 20, 8
_AS_GOOD_AS = 0.15  # a residual's sd, which leaves room for another estimate of the mean
_WIDE_GAP = 30  # times the usual gap between two outcomes


def split(finding: Finding, groups: Any, bins: int | None) -> dict[str, Finding]:
    if (sample := one_sample_of(finding)) is None:
        raise TypeError(
            "by() splits one sample, but this check compares several. Use diagnose or compare."
        )
    found = grouped_rows(groups, bins, len(sample.values))
    given = np.asarray(groups)
    parts = _parts(finding, found, given)
    are_many = len(parts) > 2 * DEFAULT_BINS
    if not (are_many or finding.status == "fail"):
        return parts
    if len(judge(parts, {}).having("pass")) < len(parts):
        return parts
    # The groups pass, which must not read as the opposite of what larger ones show.
    larger, advice = {"": finding}, "Go by the check of all the observations."
    if found.covariate and are_many:
        quartiles = _parts(finding, grouped_rows(groups, DEFAULT_BINS, len(given)), given)
        if judge(quartiles, {}).status == "fail":
            advice = f"Use quantile groups: check.by({found.covariate}, bins={DEFAULT_BINS})."
            larger = quartiles
    if (family := judge(larger, {})).status != "fail":
        return parts
    is_clear = min(family.adjusted.values()) <= CLEAR_P or are_many
    claim = f"the {len(parts)} groups are too small to show a misfit that larger ones do"
    small = problem(
        "small_groups", claim, advice=advice, severity="inconclusive" if is_clear else "note"
    )
    return {name: part.noted(small) for name, part in parts.items()}


def _parts(finding: Finding, groups: Groups, given: NDArray[Any]) -> dict[str, Finding]:
    whole, parts = finding.sample, {}
    labels = np.empty(len(given), np.int64)
    for label, rows in enumerate(groups.rows.values()):
        labels[rows] = label
    ungrouped = [_by_outcome(whole, groups)] if _from_outcome(whole, labels, given) else []
    grouping = _grouping(finding, groups, labels, given, is_trusted=not ungrouped)
    # One group may be too short to show a dependence that the whole does.
    in_time = seems_serial(whole)
    for name, rows in groups.rows.items():
        # A group can share an error that is lost in the whole.
        part = allowing_for_sharing(whole.part(rows))
        others = [Alternative(found, whole, is_known=True) for found in ungrouped]
        others += part.alternatives
        if in_time:
            others.append(Alternative(SERIAL_DEPENDENCE, part.in_time_order(), is_known=True))
        part = replace(part, alternatives=tuple(others), grouping=grouping)
        parts[name] = finding.examine(replace(finding.recipe, sample=part))
    return parts


def _grouping(
    finding: Finding, groups: Groups, labels: Ints, given: NDArray[Any], is_trusted: bool
) -> Grouping:
    whole, freedom, trend, shared = finding.sample, len(groups.rows) - 1, None, None
    known = np.flatnonzero(labels < len([name for name in groups.rows if MISSING not in name]))
    if is_trusted and finding.status == "fail" and finding.band_decides:
        are_alike = between_groups(whole, labels).max() + freedom < chdtri(max(freedom, 1), 0.005)
        # A missing predictor gives a few more zeros too, which must not hide its trend.
        if are_alike or spike(whole.observed, CLEAR_FOR_ZERO):
            shared = one_sample_departure(finding, was_split=True)
    if is_trusted and groups.covariate and freedom and not shared:
        trend = across_groups(whole.part(known), labels[known], groups.covariate)
    covariate = given if groups.covariate and given.dtype.kind in "iuf" else labels
    name = groups.covariate if covariate is given else ""
    return Grouping(whole.pit, covariate, name, tuple(groups.rows), trend, shared)


def _by_outcome(sample: OneSample, groups: Groups) -> Problem:
    medians = [float(np.median(sample.pit[rows])) for rows in groups.rows.values()]
    return problem(
        "grouped_by_outcome",
        "the groups follow the outcome itself",
        f"Their median PIT values run from {min(medians):.2f} to {max(medians):.2f}. If they were "
        "made from the outcome, any model gives that. If they were known beforehand, the model "
        "misses a large effect of them.",
        advice="Group by what was known beforehand, such as a predictor. If these groups were, "
        "add them to the model.",
    )


def _from_outcome(sample: OneSample, labels: Ints, given: NDArray[Any]) -> bool:
    """Whether the groups were cut from the outcomes, or from something that follows them."""
    if not labels.any() or len(given) < _FEWEST:
        return False
    is_numeric = given.dtype.kind in "biuf"
    if is_numeric and sample.errors:
        residuals = sample.errors.residuals
        forms = [residuals, -residuals, np.abs(residuals)]
        if _means_follow_outcomes(sample):
            forms.append(sample.errors.means)
        if any(np.std(given - form) < _AS_GOOD_AS * np.std(form) for form in forms):
            return True
    keys = [key for key in (sample.outcomes, sample.pit) if key is not None]
    return any(
        (is_numeric and np.array_equal(given, key)) or _are_cuts_of(key.astype(float), labels)
        for key in keys
    )


def _means_follow_outcomes(sample: OneSample) -> bool:
    """Whether leverage alone moves the residuals' slope on the fitted means by a standard error."""
    if sample.loo is None or sample.errors is None:
        return False
    means, scores = sample.errors.means, normal_scores(sample.pit)
    return bool(scores @ (means - sample.loo.means) > means.std() * np.sqrt(len(means)))


def _are_cuts_of(key: NDArray[Any], labels: Ints) -> bool:
    """Whether each group is a stretch of the key, or one at each side, as from abs(y) > 2."""
    order, cuts = np.argsort(key), int(labels.max())
    gaps = np.diff(key[order])[np.diff(labels[order]) != 0]
    # A tiny group is one or two stretches by chance.
    sides = 2 if np.bincount(labels).min() >= _FEWEST_AT_BOTH_SIDES else 1
    if len(gaps) > sides * cuts or not gaps.min() > 0:
        return False
    # Real groups that do not overlap leave a wider gap than a cut does.
    return bool(np.sort(gaps)[cuts - 1] <= _WIDE_GAP * np.median(np.diff(np.unique(key))))
