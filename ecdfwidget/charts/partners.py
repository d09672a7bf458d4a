"""Which variable to draw another against."""

from weakref import WeakKeyDictionary

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.causes.dependence import is_copy, scores, standardised
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.inputs.statistics import is_log_density

_DRAWS = 500

_Scores = dict[tuple[int, ...], tuple[list[str], Floats, Floats]]
_kept: WeakKeyDictionary[Family, _Scores] = WeakKeyDictionary()


def can_pair(one: Finding, other: Finding) -> bool:
    """Whether they are of the same draws."""
    return one.labels == other.labels and _sizes(one) == _sizes(other) != ()


def has_partner(family: Family, name: str) -> bool:
    own = family.findings[name]
    others = (finding for other, finding in family.findings.items() if other != name)
    return bool(own.draws) and any(can_pair(own, other) for other in others)


def most_dependent(family: Family, name: str) -> str:
    """In place or in spread, as in a funnel. A copy or the log density only for want of another."""
    own, known = family.findings[name], _kept.setdefault(family, {})
    if name not in known.get(_sizes(own), [()])[0]:
        names = [other for other in family.given_order if can_pair(own, family.findings[other])]
        rows = scores(np.array([_some(family.findings[other]) for other in names])[:, None])
        known[_sizes(own)] = names, standardised(rows), standardised(np.abs(rows))
    names, places, spreads = known[_sizes(own)]
    at = names.index(name)
    products = [places @ places[at], places @ spreads[at], spreads @ places[at]]
    ranked = [i for i in np.argsort(-np.abs(products).max(axis=0), kind="stable") if i != at]
    fit = (i for i in ranked if not (is_log_density(names[i]) or is_copy(places[at], places[i])))
    return names[next(fit, ranked[0])]


def _sizes(finding: Finding) -> tuple[int, ...]:
    return tuple(map(len, finding.draws))


def _some(finding: Finding) -> Floats:
    draws = finding.draws
    step = 1 + sum(map(len, draws)) // _DRAWS
    return np.concatenate([own[::step] for own in draws], dtype=float)
