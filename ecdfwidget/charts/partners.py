"""Which variable to draw another against."""

from weakref import WeakKeyDictionary

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.derived import is_copy, scores, standardised
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.findings.problem import Problem
from ecdfwidget.inputs.statistics import is_log_density

_DRAWS = 500
_PLACES = ("funnel", "boundary", "divergences")
_SEEN_IN_PAIRS = (*_PLACES, "ridge", "correlations_differ")

_Scores = dict[object, tuple[list[str], Floats, Floats]]
_kept: WeakKeyDictionary[Family, _Scores] = WeakKeyDictionary()


def layout_of(finding: Finding) -> tuple[tuple[str, int], ...]:
    """The name and size of each series of draws; empty for PIT values and ranks."""
    return tuple(zip(finding.labels, map(len, finding.draws), strict=False))


def can_pair(one: Finding, other: Finding) -> bool:
    """Whether they are of the same draws."""
    return layout_of(one) == layout_of(other) != ()


def has_partner(family: Family | None, name: str) -> bool:
    findings = family.findings if family else {}
    return any(can_pair(findings[name], findings[other]) for other in findings if other != name)


def named_pair(family: Family) -> tuple[Problem | None, list[str]]:
    """The first problem that a plot of two variables shows, and the elements to draw."""
    for found in family.problems:
        if found.code in _SEEN_IN_PAIRS and found.variables:
            return found, list(filter(None, map(family.element_of, found.variables[:2])))
    return None, []


def partner_of(family: Family, name: str) -> str:
    """The variable that a problem names with this one, or else the most dependent."""
    (found, pair), finding = named_pair(family), family.findings[name]
    # A variable that locates the divergences is every other's partner. A ridge pairs only its own.
    named = pair if name in pair or (found and found.code in _PLACES) else []
    others = (one for one in named if one != name and can_pair(finding, family.findings[one]))
    return next(others, None) or _most_dependent(family, name)


def _most_dependent(family: Family, name: str) -> str:
    """By rank correlation with its location or spread. Copies and the log density come last."""
    layout, known = layout_of(family.findings[name]), _kept.setdefault(family, {})
    if layout not in known:
        names = [key for key in family.given_order if layout_of(family.findings[key]) == layout]
        step = 1 + sum(size for _, size in layout) // _DRAWS
        thinned = [[series[::step] for series in family.findings[other].draws] for other in names]
        rows = scores(np.array(list(map(np.concatenate, thinned)), dtype=float)[:, None])
        known[layout] = names, standardised(rows), standardised(np.abs(rows))
    names, places, spreads = known[layout]
    at = names.index(name)
    products = [places @ places[at], places @ spreads[at], spreads @ places[at]]
    ranked = [i for i in np.argsort(-np.abs(products).max(axis=0), kind="stable") if i != at]
    fit = (i for i in ranked if not (is_log_density(names[i]) or is_copy(places[at], places[i])))
    return names[next(fit, ranked[0])]
