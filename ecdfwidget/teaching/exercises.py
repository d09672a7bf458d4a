"""The kinds of exercise, and how each judges an answer and explains a wrong one."""

import copy
import html
import numbers
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, Protocol

import numpy as np

_LOOKS = {
    "correct": ("✓ Correct.", "#009e73"),
    "wrong": ("✗ Not correct.", "#d55e00"),
    "unanswered": ("○ Waiting for your answer.", "#8a8a8a"),
}


@dataclass(frozen=True, repr=False)
class Feedback:
    """What a self-check says: a `status` and a `message` that explains it."""

    status: Literal["correct", "wrong", "unanswered"]
    message: str

    def __repr__(self) -> str:
        return f"{_LOOKS[self.status][0]} {self.message}"

    def _repr_html_(self) -> str:
        heading, colour = _LOOKS[self.status]
        text = re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(self.message))
        style = f"border-left: 4px solid {colour}; padding: 0.3em 0.8em; line-height: 1.5"
        return f'<div style="{style}"><b>{heading}</b> {text}</div>'


UNANSWERED = Feedback("unanswered", "Replace the `...` above and run the cell again.")


class Exercise(Protocol):
    def judge(self, answer: Any) -> Feedback: ...


@dataclass(frozen=True)
class Choice:
    """A question with lettered options, each with its own explanation."""

    right: str
    explanations: Mapping[str, str]

    def judge(self, answer: Any) -> Feedback:
        letter = str(answer).strip(" \t\n()[]{}'\"`.,:").lower()
        if letter not in self.explanations:
            letters = ", ".join(f'`"{option}"`' for option in self.explanations)
            return Feedback("wrong", f"Answer with one of {letters}.")
        return Feedback("correct" if letter == self.right else "wrong", self.explanations[letter])


@dataclass(frozen=True)
class Number:
    """A question answered by one number. `mistakes` explains the likely wrong ones."""

    right: float
    praise: str
    hint: str
    mistakes: Mapping[float, str] = field(default_factory=dict)
    tolerance: float = 0.02

    @property
    def is_proportion(self) -> bool:
        return 0 < self.right < 1

    def judge(self, answer: Any) -> Feedback:
        value = standard_form(answer)
        if not isinstance(value, int | float):
            forms = 'such as `0.75`, `3 / 4` or `"75%"`'
            return Feedback("wrong", f"Answer with one number, {forms}, not `{_brief(answer)}`.")
        if abs(value - self.right) <= self.tolerance * abs(self.right):
            return Feedback("correct", self.praise)
        for mistake, explanation in self.mistakes.items():
            if abs(value - mistake) <= self.tolerance * abs(mistake):
                return Feedback("wrong", explanation)
        if self.is_proportion and 1 < value <= 100:
            rescaled = self.judge(value / 100)
            verdict = "Then it is right." if rescaled.status == "correct" else rescaled.message
            advice = f"That looks like a percentage: write it as {value / 100:.4g}."
            return Feedback("wrong", f"{advice} {verdict}")
        side = "high" if value > self.right else "low"
        return Feedback("wrong", f"{value:.4g} is too {side}. {self.hint}")


@dataclass(frozen=True)
class Function:
    """A function to write. It is run on `cases`, smallest first, beside `right` and `mistakes`."""

    cases: Sequence[tuple[Any, ...]]
    right: Callable[..., Any]
    praise: str
    hint: str
    mistakes: Sequence[tuple[Callable[..., Any], str]] = ()
    tolerance: float = 1e-6
    # Given a result that is close enough and its case, what is wrong with it all the same.
    flaw: Callable[..., str | None] = lambda *_: None

    def judge(self, answer: Any) -> Feedback:
        results = run_answer(answer, self.cases)
        if isinstance(results, Feedback):
            return results
        if all(self._agreement(results, self.right)):
            flaws = (self.flaw(got, *case) for got, case in zip(results, self.cases, strict=True))
            flaw = next(filter(None, flaws), None)
            return Feedback("wrong", flaw) if flaw else Feedback("correct", self.praise)
        for mistake, explanation in self.mistakes:
            if all(self._agreement(results, mistake)):
                return Feedback("wrong", explanation)
        first = self._agreement(results, self.right).index(False)
        case = self.cases[first]
        return Feedback(
            "wrong",
            f"`{_call(answer, case)}` gave `{_brief(results[first])}`, "
            f"but should give `{_brief(self.right(*case))}`. {self.hint}",
        )

    def _agreement(self, results: list[Any], function: Callable[..., Any]) -> list[bool]:
        pairs = zip(results, self.cases, strict=True)
        return [_same(got, standard_form(function(*case)), self.tolerance) for got, case in pairs]


@dataclass(frozen=True)
class Open:
    """An exercise with many right answers, which brings its own judge."""

    verdict: Callable[[Any], Feedback]

    def judge(self, answer: Any) -> Feedback:
        return self.verdict(standard_form(answer))


def standard_form(value: Any) -> Any:
    """An answer as a judge expects it, however the student wrote it.

    One number becomes an int if it is whole and a float otherwise, and several become a NumPy
    array. Dicts and ragged sequences are converted item by item. The rest is left as it is.
    """
    if isinstance(value, str):
        number = _read_number(value)
        return value if number is None else standard_form(number)
    if isinstance(value, numbers.Real | Decimal):
        return _int_or_float(value)
    if isinstance(value, Mapping):
        return {key: standard_form(item) for key, item in value.items()}
    if hasattr(value, "__array__") and not callable(value):  # NumPy, pandas, xarray, JAX
        array = np.asanyarray(value)
        if array.dtype.kind in "biuf" and array.size != 1:
            return array
        return standard_form(array.tolist()) if array.dtype.kind in "biufOU" else value
    if isinstance(value, list | tuple | range):
        items = [standard_form(item) for item in value]
        numeric = all(isinstance(item, int | float | np.ndarray) for item in items)
        if not numeric or len({np.shape(item) for item in items}) > 1:
            return tuple(items) if isinstance(value, tuple) else items
        array = np.array(items)
        return array.item() if array.size == 1 else array
    return value


def _int_or_float(number: Any) -> int | float:
    try:
        value = float(number)
    except OverflowError:
        return np.inf if number > 0 else -np.inf
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _read_number(text: str) -> Fraction | None:
    """The number in a text such as "0.4", "2/5", "40%", "0,4" or "2,500"."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    divisor = 100 if text.endswith("%") else 1
    parts = [part.strip() for part in text.removesuffix("%").split("/", 1)]
    try:
        top, bottom = (Fraction(float(_without_commas(part))) for part in [*parts, "1"][:2])
        return top / bottom / divisor
    except (ValueError, ArithmeticError):
        return None


def _without_commas(digits: str) -> str:
    """Commas and spaces between groups of three separate thousands. Another comma is a point."""
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?", digits):
        return re.sub("[, ]", "", digits)
    return digits.replace(",", ".")


def run_answer(answer: Any, cases: Sequence[tuple[Any, ...]]) -> list[Any] | Feedback:
    """The results of a student's function on each case, in standard form, or why it failed."""
    if not callable(answer):
        return Feedback("wrong", "Pass the function itself, without parentheses after its name.")
    results = []
    for case in cases:
        try:
            result = standard_form(answer(*copy.deepcopy(case)))
        except Exception as error:  # whatever went wrong, the student should read it as feedback
            problem = f"{type(error).__name__}: {error}"
            return Feedback("wrong", f"`{_call(answer, case)}` raised `{problem}`.")
        if result is ...:
            return UNANSWERED
        if result is None:
            return Feedback("wrong", "Your function returned nothing. Is a `return` missing?")
        results.append(result)
    return results


def _same(result: Any, expected: Any, tolerance: float) -> bool:
    if isinstance(expected, Mapping):
        return (
            isinstance(result, Mapping)
            and set(result) == set(expected)
            and all(_same(result[key], expected[key], tolerance) for key in expected)
        )
    try:
        values = np.asarray(result, dtype=float)
    except (TypeError, ValueError):
        return False
    return values.shape == np.shape(expected) and np.allclose(values, expected, tolerance, 1e-12)


def _call(function: Any, case: tuple[Any, ...]) -> str:
    return f"{getattr(function, '__name__', 'f')}({', '.join(map(_brief, case))})"


def _brief(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {_brief(item)}" for key, item in value.items()) + "}"
    if isinstance(value, np.ndarray | np.generic):
        return f"<array of shape {value.shape}>" if value.size > 16 else _brief(value.tolist())
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_brief, value[:16])) + (", …]" if len(value) > 16 else "]")
    if isinstance(value, float):
        return f"{value:.4g}"
    return getattr(value, "__name__", repr(value)[:80])
