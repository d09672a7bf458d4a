"""Check each value given to the widget by itself, before it is checked against the data."""

import numbers
from functools import partial
from typing import Any

import numpy as np

from ecdfwidget.arguments import whole_number

count = partial(whole_number, least=1)
index = partial(whole_number, least=0)


def text(value: Any, name: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} is {value!r}, which is not text. Pass a name, or None.")
    return str(value)


def span(value: Any, name: str) -> tuple[float, float]:
    advice = "Pass (low, high) with 0 <= low < high <= 1, or None."
    ends = list(value) if np.iterable(value) else []
    are_numbers = all(isinstance(end, numbers.Real) and not isinstance(end, bool) for end in ends)
    if len(ends) != 2 or not are_numbers:
        raise TypeError(f"{name} is {value!r}, which is not a pair of numbers. {advice}")
    if not 0 <= ends[0] < ends[1] <= 1:
        raise ValueError(f"{name} is {value!r}, which is not a range of the axis. {advice}")
    return float(ends[0]), float(ends[1])
