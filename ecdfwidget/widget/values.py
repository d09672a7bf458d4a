"""Check each value given to the widget on its own, before the data have a say."""

import numbers
from typing import Any

import numpy as np

from ecdfwidget import arguments
from ecdfwidget.arguments import probability, whole_number
from ecdfwidget.charts.views import valid_views


def _is_real(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def level(name: str, value: Any) -> float:
    return probability(value)


def count(name: str, value: Any) -> int:
    return whole_number(value, name, 1)


def index(name: str, value: Any) -> int:
    return whole_number(value, name, 0)


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} is {value!r}, which is not text. Pass a name, or None.")
    return str(value)


def switch(name: str, value: Any) -> bool:
    return arguments.switch(value, name)


def views(name: str, value: Any) -> tuple[str, ...]:
    return valid_views(value)


def span(name: str, value: Any) -> tuple[float, float]:
    remedy = "Pass (low, high) with 0 <= low < high <= 1, or None."
    ends = list(value) if np.iterable(value) else []
    if len(ends) != 2 or not all(map(_is_real, ends)):
        raise TypeError(f"{name} is {value!r}, which is not a pair of numbers. {remedy}")
    if not 0 <= ends[0] < ends[1] <= 1:
        raise ValueError(f"{name} is {value!r}, which is not a range of the axis. {remedy}")
    return float(ends[0]), float(ends[1])
