"""What the draws show at the place where divergences gather."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.posterior import Array, Posterior
from ecdfwidget.chains.sampler_problems import SMALLER_STEPS
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.inputs.statistics import is_log_density

_NARROWED = 0.4
_SHARP_EDGE = 0.6


class Place(NamedTuple):
    """`kind` is "funnel", with the array that narrows, or "bound", with the edge; or empty."""

    kind: str = ""
    variable: str = ""
    way: str = ""
    narrowed: str = ""
    edge: float = np.nan
    narrowed_element: str = ""


def funnel_or_boundary(posterior: Posterior) -> Problem | None:
    if not (gathering := posterior.signals and posterior.signals.gathering):
        return None
    found = place_of(gathering.variable, gathering.way, posterior.arrays)
    if found.kind == "funnel":
        claim = f"{found.narrowed} narrows to a funnel at {found.way} {found.variable}"
        advice = f"Non-centre {found.narrowed}: sample it standardised, and scale it afterwards."
        variables = found.variable, found.narrowed
        return problem("funnel", claim, advice=advice, severity="note", variables=variables)
    if not found.kind:
        return None
    claim = f"the draws of {found.variable} stop short at {found.edge:.3g}"
    advice = "If the model allows nothing beyond that, declare the bound. If it is declared, "
    advice += f"raise {SMALLER_STEPS}."
    return problem("boundary", claim, advice=advice, severity="note", variables=[found.variable])


def place_of(name: str, way: str, arrays: Sequence[Array]) -> Place:
    """`way` is "low", "high", or "extreme" for both ends."""
    home = next((array for array in arrays if name in array.samples), None)
    if home is None:
        return Place()
    values = home.draws([name]).ravel()
    if way == "extreme":
        return next((own for sign in (1, -1) if (own := _bound(name, values, sign)).kind), Place())
    sign = 1 if way == "high" else -1
    at_end = sign * values >= np.quantile(sign * values, 0.85)
    elsewhere = sign * values <= np.median(sign * values)
    others = [array for array in arrays if array is not home and not is_log_density(array.name)]
    ratios = [_narrowing(array, at_end, elsewhere) for array in others[:50]]
    if ratios and min(ratios) < _NARROWED:
        array = others[int(np.argmin(ratios))]
        return Place("funnel", name, way, array.name, narrowed_element=next(iter(array.samples)))
    return _bound(name, values, sign)


def _bound(name: str, values: Floats, sign: int) -> Place:
    """Whether the draws stop short at one end, without a tail."""
    bulk, near, edge = sign * np.quantile(sign * values, [0.9, 0.98, 1])
    # A scale piles up at zero too, but its bound is always declared.
    is_scale = sign < 0 and 0 <= edge < 0.05 * values.std()
    is_sharp = abs(edge - near) < _SHARP_EDGE * abs(near - bulk)
    return Place("bound", name, edge=float(edge)) if is_sharp and not is_scale else Place()


def _narrowing(array: Array, at_end: np.ndarray, elsewhere: np.ndarray) -> float:
    """Its spread at that end over its spread elsewhere: between its elements, if it has several."""
    draws = array.draws(array.leading(20))
    draws = draws.reshape(len(draws), -1)
    if len(draws) > 1:
        draws = draws - draws.mean(axis=0)
    ratios = draws[:, at_end].std(axis=1) / draws[:, elsewhere].std(axis=1).clip(1e-300)
    return float(np.median(ratios))
