"""The order in which a playground's settings are worth storing, where not all of them can be.

Each value of an input has a cost, which is low if a reader is likely to want it. A setting, one
value for each input, costs their sum.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import ipywidgets
import numpy as np

START, NAMED, COARSE, FINE = 0, 1, 4, 7
_COARSE_VALUES = 7
_MOST_VALUES = 300
# Not a percentage, the number of a list item, or part of a name such as "lesson 06".
_NUMBER = re.compile(r"(?<![\w.])(?!^\d+\. )-?(?:0|[1-9]\d*)(?:\.\d+)?(?![\w%]|\.\d)", re.MULTILINE)


class Input(NamedTuple):
    name: str
    kind: str  # "slider", "menu" or "sample"
    labels: list[str]
    values: list[Any]
    costs: list[int]


def inputs_of(controls: dict[str, Any], prose: str) -> list[Input]:
    """The values of each control, with their costs given the text around the playground."""
    inputs = [_input(name, control) for name, control in controls.items()]
    sliders = [one for one in inputs if one.kind == "slider"]
    for sentence in re.split(r"(?<=\D[.?!])\s+|\n", prose.replace("\N{MINUS SIGN}", "-")):
        for number in _NUMBER.finditer(sentence):
            value = float(number[0])
            possible = [slider for slider in sliders if value in slider.values]
            meant = _slider_meant(possible, sentence, number.start())
            for slider in [meant] if meant else possible:
                place = slider.values.index(value)
                slider.costs[place] = min(slider.costs[place], NAMED if meant else COARSE)
    return inputs


def sample_input() -> Input:
    """What "New sample" steps through: 20 at the first setting, and 10 at more of them."""
    costs = [START, *[COARSE] * 9, *[FINE] * 10]
    return Input("sample", "sample", [str(i + 1) for i in range(20)], list(range(20)), costs)


def cheapest_first(inputs: Sequence[Input]) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Every setting once, as its cost and the place of each input's value."""
    costs = [one.costs for one in inputs]
    for total in range(sum(map(max, costs)) + 1):
        yield from ((total, places) for places in _costing(total, costs))


def _costing(total: int, costs: Sequence[list[int]]) -> Iterator[tuple[int, ...]]:
    if not costs:
        if total == 0:
            yield ()
        return
    for place, cost in enumerate(costs[0]):
        if cost <= total:
            yield from ((place, *rest) for rest in _costing(total - cost, costs[1:]))


def _slider_meant(possible: list[Input], sentence: str, position: int) -> Input | None:
    """The only slider that has a number, or else the one whose name stands nearest to it."""
    if len(possible) == 1:
        return possible[0]
    mentions = [
        # "Set a to 1 and b to 2": a name before a number counts for more than one after it.
        (position - name.end() if name.end() <= position else 3 * (name.start() - position), i)
        for i, slider in enumerate(possible)
        for name in re.finditer(rf"\b{re.escape(slider.name)}\b", sentence, re.IGNORECASE)
    ]
    return possible[min(mentions)[1]] if mentions else None


def _input(name: str, control: Any) -> Input:
    if isinstance(control, ipywidgets.IntSlider | ipywidgets.FloatSlider):
        return _slider(name, control)
    if hasattr(control, "options"):
        labels, values, start = control._options_labels, control._options_values, control.index
    else:
        values = [False, True] if isinstance(control.value, bool) else [control.value]
        labels, start = map(str, values), values.index(control.value)
    costs = [START if place == start else NAMED for place in range(len(values))]
    return Input(name, "menu", list(labels), list(values), costs)


def _slider(name: str, slider: Any) -> Input:
    low, high, kind = slider.min, slider.max, type(slider.value)
    steps = int((high - low) / slider.step + 1e-9)
    places = np.rint(np.linspace(0, steps, min(steps + 1, _MOST_VALUES)))
    start = round(slider.value, 9)
    # Adding 0 turns -0.0 into 0.0.
    values = sorted({start, *(kind(round(low + i * slider.step, 9)) + 0 for i in places)})
    spaced = np.geomspace if low > 0 and high >= 20 * low else np.linspace
    costs = [FINE] * len(values)
    for wanted in spaced(low, high, _COARSE_VALUES):
        costs[np.abs(np.subtract(values, wanted)).argmin()] = COARSE
    costs[values.index(start)] = START
    return Input(name, "slider", [f"{value:g}" for value in values], values, costs)
