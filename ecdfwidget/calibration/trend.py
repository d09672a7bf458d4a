"""How the misfit of a split check changes along the covariate that it was split by."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ecdfwidget.bands.grid import Floats
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.inputs.groups import MISSING

_CLEAR_TREND, _CLEAR_END = 3.0, 2.0  # standard errors
_EXPLAINED = 0.7  # of the variation between the groups
_FEWEST = 5
_SUBJECTS = {"pit": "the reference is", "sbc": "the posterior is", "ranks": "the draws are"}
# For observations that lie lower and higher than predicted; then for narrower and wider ones.
_WORDS = (("too high", "too low"), ("too wide", "too narrow"))
_ADVICE = (
    "Let the mean depend on {x}: add it as a predictor, or give its effect more freedom.",
    "Let the spread depend on {x}, or model the outcome on a scale where it does not.",
)


class _Pattern(NamedTuple):
    strength: float
    moment: int
    is_curved: bool


def trend_across(family: Family) -> Problem | None:
    """None unless a line or a bend, in location or in spread, accounts for the groups."""
    groups = [family.findings[name] for name in family.given_order if MISSING not in name]
    if len(groups) < 2 or not (sample := groups[0].sample).covariate:
        return None
    if any(other.problem.code == "grouped_by_outcome" for other in sample.alternatives):
        return None
    effects, errors = np.array([_effects(group) for group in groups]).transpose(1, 2, 0)
    patterns = [
        _Pattern(_strength(effects[moment], errors[moment], is_curved), moment, is_curved)
        for moment in range(1 if sample.binary else 2)
        for is_curved in (False, True)[: len(groups) - 1]
    ]
    strength, moment, is_curved = max(patterns)
    if strength < _CLEAR_TREND:
        return None
    scores, x = effects[moment] / errors[moment], sample.covariate
    misfits = [_WORDS[moment][int(z > 0)] if abs(z) > _CLEAR_END else "" for z in scores]
    first, last = misfits[0], misfits[-1]
    if is_curved:
        middle = misfits[1 + int(np.abs(scores[1:-1]).argmax())]
        if first != last or first == middle:
            return None
        how = _at((first, f"at both ends of {x}"), (middle, "between"))
    elif first != last:
        how = _at((first, f"at low {x}"), (last, f"at high {x}"))
    elif first and len(set(misfits)) == 1:
        end = "low" if abs(effects[moment, 0]) > abs(effects[moment, -1]) else "high"
        how = f"{first} throughout, and most at {end} {x}"
    else:
        return None
    subject = _SUBJECTS.get(sample.kind, "the predictions are")
    advice = _ADVICE[moment].format(x=x)
    if sample.kind in ("sbc", "ranks"):
        advice = f"Look at the fits at that end of {x}, and check that simulator and model match."
    # Without the outcomes, nothing can tell a strong predictor from the outcome itself.
    is_steep = moment == 0 and np.ptp(effects[0]) > 1 and sample.kind == "pit"
    detail = f"That holds unless {x} is the outcome, or was computed from it." if is_steep else ""
    flagged = family.having("fail")
    return problem("trend", f"{subject} {how}", detail, advice=advice, variables=flagged)


def _at(*places: tuple[str, str]) -> str:
    """A place without a clear misfit comes last."""
    ordered = sorted(places, key=lambda place: not place[0])
    return ", ".join(f"{misfit or 'but not clearly so'} {where}" for misfit, where in ordered)


def _effects(group: Finding) -> tuple[Floats, Floats]:
    """The mean and the log sd of its normal scores, and their standard errors."""
    scores = ndtri(group.sample.pit.clip(1e-4, 1 - 1e-4))
    if len(scores) < _FEWEST:
        return np.zeros(2), np.full(2, 1e3)
    sd = float(scores.std(ddof=1))
    error = np.sqrt(max(group.outcome.dispersion, 1) / len(scores))
    # Far from its predictions, a group's ranks pile up at one end and say little of its spread.
    piled_up = abs(scores.mean()) > 1.5
    errors = error * np.array([max(sd, 1), 1e3 if piled_up else 0.5**0.5])
    return np.array([scores.mean(), np.log(max(sd, 1e-3))]), errors


def _strength(effects: Floats, errors: Floats, is_curved: bool) -> float:
    """The standard errors of the pattern's slope, or 0 if it leaves much unexplained."""
    places = np.linspace(-1, 1, len(effects))
    weights = errors**-2.0
    shape, effects = (
        own - np.average(own, weights=weights)
        for own in (places**2 if is_curved else places, effects)
    )
    score = abs(weights @ (shape * effects)) / np.sqrt(weights @ shape**2)
    beyond_chance = weights @ effects**2 - (len(effects) - 2)
    return float(score) if score**2 >= _EXPLAINED * beyond_chance else 0.0
