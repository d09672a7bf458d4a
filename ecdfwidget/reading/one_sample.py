"""How one sample departs from uniformity, in words."""

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import ndtri

from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.finding import Departure, Finding
from ecdfwidget.reading.departure import comparative, where_it_leaves
from ecdfwidget.reading.phrases import clause
from ecdfwidget.reading.shapes import read_shape
from ecdfwidget.reading.spike import spike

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
    "predictive": "Revise that part of the model; the coverage view shows the effect on intervals.",
}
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
    if found := spike(sample.observed):
        return found
    if sample.dependence == "fitted":
        traits = _beyond_the_fit(sample)
    else:
        traits = read_shape(outcome.band.z, outcome.counts, max(outcome.dispersion, 1)).traits
    where, advice = where_it_leaves(finding, 0), _ADVICE[sample.kind]
    if _fitting_could_explain(sample):
        where, advice = f"{_IF_FITTED} {where}", f"If they were held out: {clause(advice)}."
    return Departure(_in_words(sample.kind, traits), where, advice, culprits=(0,))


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
    fault = " and ".join(_OPPOSITE[trait] for trait in traits)
    if kind == "sbc":
        return f"the posterior is {fault}"
    if kind == "predictive":
        return f"the predictions are {fault}"
    return f"the draws are {fault}: the ranked values are {' and '.join(traits)} than their draws"


def _fitting_could_explain(sample: OneSample) -> bool:
    """Fitted observations pull their predictions towards them, and so lie near their middles."""
    if sample.kind != "predictive" or sample.max_rank is None:
        return False
    distance = np.abs((sample.values + 0.5) / (sample.max_rank + 1) - 0.5)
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
    # Any fault of shape moves location and scale a little, so there a floor sets the unit.
    spread = np.maximum(moments[1:].std(axis=0), np.sqrt(n) * np.array([1, 0.4, 0, 0]))
    scores = (moments[0] - moments[1:].mean(axis=0)) / spread
    which = int(np.argmax(np.abs(scores[: 2 if sample.binary else 4])))
    return (_BY_MOMENT[which][int(scores[which] > 0)],) if abs(scores[which]) > 2 else ()
