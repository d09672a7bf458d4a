"""How one sample departs from uniformity, in words."""

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import ndtri

from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.calibration.spike import spike
from ecdfwidget.findings.finding import Departure, Finding
from ecdfwidget.findings.problem import Problem, with_code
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
}
# By how the observations differ from their predictions. Many errors in a model give each of these
# shapes, so they are advised only once the groups of by() have shown no other.
_IF_ALL_ALIKE = {
    "higher": "correct the intercept, or look for what has changed since the fit",
    "wider": "allow more spread, or for counts overdispersion",
    "narrower": "look for what inflates the spread: outliers, a prior on the scale, or a family "
    "that ties it to the mean, as the Poisson and the exponential do",
    "heavy tails": "try a distribution with heavier tails, such as Student's t if y is continuous",
    "light tails": "look for two groups that the model mixes, or for bounds on the outcome",
    "left skew": "try a left-skewed or bounded distribution, or for counts zero inflation",
    "right skew": "try a distribution that is more skewed to the right",
}
_FOR_A_GROUP = {"higher": "mean", "lower": "mean", "wider": "spread", "narrower": "spread"}
_SAME_ADVICE = {"lower": "higher", "heavy upper tail": "right skew"}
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


def one_sample_departure(finding: Finding[OneSample], was_split: bool = False) -> Departure:
    """With `was_split`, its groups have been looked at, and are all off alike."""
    sample, outcome = finding.sample, finding.outcome
    if found := _special_departure(sample):
        return found
    if sample.dependence == "fitted" and not sample.serial:
        traits = _beyond_the_fit(sample)
    else:
        traits = read_shape(outcome.band.z, outcome.counts, max(outcome.dispersion, 1)).traits
    how, where = _in_words(sample.kind, traits), where_it_leaves(finding, 0)
    if sample.kind != "predictive":
        return Departure(how, where, _ADVICE[sample.kind])
    advice = _advice(finding, traits[0] if traits else "", was_split)
    if sample.quantiles:
        at_level, where = _worst_level(finding)
        how = how if traits and outcome.grid.points > 2 else at_level
    if sample.errors and sample.errors.in_other_units and finding.is_large and sample.rows is None:
        where = sample.errors.ranges_text("their draws")
        advice = f"Are both in the same units? Undo any scaling or log. If they are: {advice}"
    elif sample.errors and sample.errors.has_censored and {"higher", "lower"} & {*traits}:
        advice = f"Does censored mark the censored rows, and not the events? If it does: {advice}"
    elif sample.max_rank and sample.rows is None and _too_central(sample) and not was_split:
        where, advice = f"{_IF_FITTED} {where}", f"If they were held out: {advice}"
    return Departure(how, where, advice)


def _special_departure(sample: OneSample) -> Departure | None:
    """One that is plainer than any shape, or that makes the shape misleading."""
    for other, *_ in sample.alternatives:
        if other.code == "grouped_by_outcome":
            return Departure("the fit is poor, with or without these groups", "", other.advice)
        if other.code == "not_replicates":
            how = "the fit is poor, and these may be draws of the mean and not of the outcome"
            return Departure(how, "", other.advice)
    if sample.grouping and sample.grouping.shared:
        how, _, advice, _ = sample.grouping.shared
        return Departure(f"as in the whole sample, {how}", "", advice)
    if outlier := widening_outlier(sample):
        how = "the other predictions are too wide, as one such value makes them in a fit"
        return Departure(how, "", outlier.advice)
    return spike(sample.observed)


def _advice(finding: Finding[OneSample], trait: str, was_split: bool) -> str:
    if finding.is_small:
        return "Judge by the size whether it matters: large samples show any misfit."
    if (trend := with_code("trend", finding.notes)) and not finding.is_large:
        return trend.advice
    if finding.sample.rows is not None and trait in _FOR_A_GROUP:
        return f"The groups differ, so let the {_FOR_A_GROUP[trait]} depend on the group."
    trait = _SAME_ADVICE.get(trait, trait)
    # Binary outcomes have no spread or shape apart from their mean.
    change = _IF_ALL_ALIKE.get(trait) if trait == "higher" or not finding.sample.binary else None
    if was_split or finding.sample.rows is not None:
        look = "look at the observations beside their predictions, in the values view"
        return f"Try any other predictor in check.by(). If none stands out, {change or look}."
    split = "Find where the model fails: check.by(x), for each predictor x."
    return f"{split} If all groups are off alike, {change}." if change else split


def widening_outlier(sample: OneSample) -> Problem | None:
    outlier = with_code("outlier", sample.notes)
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


def quantile_coverage(finding: Finding) -> str:
    """Of the given intervals that are nearest to 50% and 90%, or below a lone quantile."""
    grid, counts = finding.outcome.grid, finding.outcome.counts[0]
    if not (intervals := finding.sample.quantiles.intervals):
        below = share_text(counts[1] / grid.n)
        return f"{below} of the observations lay below their {percent(grid.z[1])} quantile."
    nearest = (
        min(intervals, key=lambda ends: abs(grid.z[ends[1]] - grid.z[ends[0]] - width))
        for width in (0.5, 0.9)
    )
    held = [
        f"from {percent(grid.z[low])} to {percent(grid.z[high])} held "
        f"{share_text((counts[high] - counts[low]) / grid.n)}"
        for low, high in dict.fromkeys(nearest)
    ]
    return f"The intervals {', and those '.join(held)} of the observations."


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
    distance = np.abs(sample.pit - 0.5)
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
