"""How one sample departs from uniformity, in words."""

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import ndtri

from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.calibration.spike import spike
from ecdfwidget.findings.finding import Departure, Finding
from ecdfwidget.findings.problem import Note, Problem, claim_of, problems_in
from ecdfwidget.phrases import percent, share_text
from ecdfwidget.summary.departure import comparative, where_it_leaves
from ecdfwidget.summary.shapes import read_shape

_BY_MOMENT = (
    ("lower", "higher"),
    ("narrower", "wider"),
    ("left skew", "right skew"),
    ("light tails", "heavy tails"),
)
_OPPOSITE = {
    "higher": "too low",
    "lower": "too high",
    "wider": "too narrow",
    "narrower": "too wide",
}
_ADVICE = {
    "pit": "Check the reference distribution, and that the values are independent.",
    "ranks": "Check that simulator and model match, and that the draws were thinned.",
    "sbc": "Check that the simulator and the model match, then look at the sampler's diagnostics.",
    "predictive": "Find where the model fails: check.by(x), for each predictor x.",
}
# For predictions, by how the observations differ from them.
_FOR_PREDICTIONS = {
    "higher": "Look for a missing predictor or trend: check.by(x) shows where the bias lies.",
    "wider": "Allow more spread, or for counts overdispersion. If only some groups of "
    "check.by(x) fail, let the spread depend on x.",
    "narrower": "Look for outliers, or a prior on the scale, that inflate the spread.",
    "heavy tails": "Try a distribution with heavier tails, such as Student's t.",
    "light tails": "Try a bounded distribution, or look for two groups: check.by(x).",
    "left skew": "Try a skewed or a bounded distribution.",
    "right skew": "Try a skewed distribution, or model the log of the outcome.",
}
_FOR_PREDICTIONS["lower"] = _FOR_PREDICTIONS["higher"]
_FOR_PREDICTIONS["heavy upper tail"] = _FOR_PREDICTIONS["right skew"]
# Whoever reads these has split the check already.
_FOR_A_GROUP = {
    "higher": "Let the mean depend on the group. If all are off alike, correct the intercept.",
    "wider": "Let the spread depend on the group. If all groups are off alike, allow more spread.",
    "narrower": "Let the spread depend on the group, or look for outliers that inflate it.",
    "unclear": "Look at this group's observations beside their predictions, in the widget.",
}
_FOR_A_GROUP["lower"] = _FOR_A_GROUP["higher"]
_IF_FITTED = (
    "If the model was fitted to these observations, that alone can cause this: pass "
    "log_likelihood, or the fit itself."
)
_SHAPES = {
    "heavy tails": "the tails of the predictions are too light: the data have more outliers",
    "light tails": "the tails of the predictions are too heavy: the data end more abruptly",
    "right skew": "the data are skewed to the right of their predictions",
    "left skew": "the data are skewed to the left of their predictions",
}


def one_sample_departure(finding: Finding[OneSample]) -> Departure:
    sample, outcome = finding.sample, finding.outcome
    for other, *_ in sample.alternatives:
        if other.code == "grouped_by_outcome":  # then the groups' own shapes may mean nothing
            return Departure("the fit is poor, with or without these groups", "", other.advice)
    if outlier := widening_outlier(sample):
        how = "the other predictions are too wide, as one such value makes them in a fit"
        return Departure(how, "", outlier.advice)
    if found := spike(sample.observed):
        return found
    if off := _with_code("calibration_curve", finding.notes):
        return Departure(claim_of(off), "", off.advice)
    if sample.dependence == "fitted" and not sample.serial:
        traits = _beyond_the_fit(sample)
    else:
        traits = read_shape(outcome.band.z, outcome.counts, max(outcome.dispersion, 1)).traits
    how = _in_words(sample.kind, traits)
    where, advice = where_it_leaves(finding, 0), _ADVICE[sample.kind]
    if sample.kind == "predictive" and traits:
        advice = _FOR_PREDICTIONS.get(traits[0], advice)
    if sample.kind == "predictive" and sample.rows is not None:
        advice = _FOR_A_GROUP.get(traits[0], advice) if traits else _FOR_A_GROUP["unclear"]
    if sample.quantiles:
        at_level, where = _worst_level(finding)
        how = how if traits and outcome.grid.points > 2 else at_level
        if {"wider", "narrower"} & set(traits):
            where = f"{where} {_widest_interval(finding)}".rstrip()
    if sample.kind == "predictive" and sample.max_rank and _too_central(sample):
        where, advice = f"{_IF_FITTED} {where}", f"If they were held out: {advice}"
    return Departure(how, where, advice)


def _with_code(code: str, notes: tuple[Note, ...]) -> Problem | None:
    return next((found for found in problems_in(notes) if found.code == code), None)


def widening_outlier(sample: OneSample) -> Problem | None:
    outlier = _with_code("outlier", sample.notes)
    return outlier if outlier and _too_central(sample) else None


def _worst_level(finding: Finding) -> tuple[str, str]:
    """What is wrong with one quantile, and the count that shows it."""
    grid, counts = finding.outcome.grid, finding.outcome.counts[0]
    scores = np.abs(counts - grid.expected) / np.sqrt(grid.variance.clip(1e-9))
    at = int(np.argmax(scores * finding.outside[0]))
    which = f"{percent(grid.z[at])} quantile"
    return (
        f"the {which} is too {'high' if counts[at] > grid.expected[at] else 'low'}",
        f"{counts[at]} of {grid.n} observations ({share_text(counts[at] / grid.n)}) lie below "
        f"their {which}.",
    )


def _widest_interval(finding: Finding) -> str:
    grid, counts = finding.outcome.grid, finding.outcome.counts[0]
    held, width = counts[-2] - counts[1], percent(grid.z[-2] - grid.z[1])
    return f"Their {width} interval held {share_text(held / grid.n)}." if grid.points > 2 else ""


def _in_words(kind: str, traits: tuple[str, ...]) -> str:
    if not traits:
        return "the shape of the departure is unclear"
    if traits[0] in _SHAPES:
        return _SHAPES[traits[0]]
    if traits[0].endswith("tail"):
        weight, side, _ = traits[0].split()
        if kind == "pit":
            return f"the sample has a {comparative(weight)} {side} tail than the reference"
        subject = {"predictive": "predictions", "sbc": "posterior"}.get(kind, "draws")
        return (
            f"the {side} tail of the {subject} is too {'light' if weight == 'heavy' else 'heavy'}"
        )
    if kind == "pit":
        return f"the sample is {' and '.join(traits)} than the reference"
    misfit = " and ".join(_OPPOSITE[trait] for trait in traits)
    if kind == "sbc":
        return f"the posterior is {misfit}"
    if kind == "predictive":
        return f"the predictions are {misfit}"
    return f"the draws are {misfit}: the ranked values are {' and '.join(traits)} than their draws"


def _too_central(sample: OneSample) -> bool:
    """Whether the observations lie near the middles of their predictions, as fitted ones do."""
    ranks = sample.max_rank
    distance = np.abs(
        (sample.values if ranks is None else (sample.values + 0.5) / (ranks + 1)) - 0.5
    )
    return bool((0.25 - distance.mean()) * np.sqrt(48 * len(distance)) > 1.5)


def _beyond_the_fit(sample: OneSample) -> tuple[str, ...]:
    """The L-moment of the normal scores that is least like those that chance gives.

    The catalogue of shapes would see the shifts and changes of scale that a fit makes up for.
    """
    n = len(sample.values)
    if n < 10:
        return ()
    weights = legvander((2 * np.arange(n) + 1) / n - 1, 3)
    rows = [np.sort(sample.values), *sample.null[:200]]
    moments = np.array([ndtri(row.astype(float).clip(1e-7, 1 - 1e-7)) @ weights for row in rows])
    moments[:, 2:] /= moments[:, 1:2].clip(1e-9)
    # Any misfit of shape moves location and scale a little, so there a floor sets the unit.
    spread = np.maximum(moments[1:].std(axis=0), np.sqrt(n) * np.array([1, 0.4, 0, 0]))
    scores = (moments[0] - moments[1:].mean(axis=0)) / spread
    which = int(np.argmax(np.abs(scores[: 2 if sample.binary else 4])))
    return (_BY_MOMENT[which][int(scores[which] > 0)],) if abs(scores[which]) > 2 else ()
