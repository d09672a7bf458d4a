"""Hold back the rest of a cell's output until the student has made a guess."""

import hashlib
import html
import secrets
from typing import Any

import ipywidgets
from IPython import get_ipython
from IPython.display import display
from IPython.utils.capture import CapturedIO, capture_output

from ecdfwidget.teaching.box import OwningBox, single_press_button
from ecdfwidget.teaching.exercises import Feedback
from ecdfwidget.teaching.pictures import image_tag
from ecdfwidget.widget.output import VIEW, Bundle, bundle_of, show


def seal(option: str) -> str:
    """A code for the right option of a `guess`, which the cell's source does not give away.

    Parameters
    ----------
    option : str
        The right one.

    Examples
    --------
    >>> len(seal("lower"))
    6
    """
    return _sealed(option, secrets.token_hex(1))


def _sealed(option: str, salt: str) -> str:
    return salt + hashlib.sha256(f"{salt}{option}".encode()).hexdigest()[:4]


def guess(*options: str, right: str | None = None) -> None:
    """Show a button for each option, and what the rest of the cell shows once one is pressed.

    A notebook that is read without running it has that output in a fold. Outside a notebook,
    nothing is held back.

    Parameters
    ----------
    *options : str
        Two or more answers to choose from.
    right : str, optional
        The right one, or its code from `seal`. The guess is then marked.

    Examples
    --------
    >>> guess("higher", "lower")
    """
    if len(options) < 2 or not all(isinstance(option, str) for option in options):
        raise TypeError("guess needs two or more texts, each an argument: guess('yes', 'no').")
    salt = str(right)[:2]
    answer = next((text for text in options if right in (text, _sealed(text, salt))), None)
    if right is not None and answer is None:
        raise ValueError(
            f"right is {right!r}, which is none of the options. Pass one, or its seal."
        )
    shell = get_ipython()
    if not hasattr(shell, "kernel"):
        return
    capture = capture_output(stderr=False)
    captured = capture.__enter__()

    def finish(result: Any) -> None:
        shell.events.unregister("post_run_cell", finish)
        capture.__exit__(None, None, None)
        display(Guess(options, _outputs(captured), answer))

    shell.events.register("post_run_cell", finish)


def _outputs(captured: CapturedIO) -> list[Bundle]:
    """What was printed, then what was displayed, apart from progress bars."""
    shown = [(item.data, item.metadata or {}) for item in captured.outputs if not item.transient]
    return [({"text/plain": captured.stdout.rstrip()}, {})] * bool(captured.stdout) + shown


def _as_html(data: dict[str, Any], metadata: dict[str, Any]) -> str:
    if "image/png" in data:
        return image_tag(data, metadata)
    return data.get("text/html") or f"<pre>{html.escape(data.get('text/plain', ''))}</pre>"


class Guess(OwningBox):
    def __init__(self, options: tuple[str, ...], outputs: list[Bundle], right: str | None) -> None:
        self._options, self._outputs, self._right = options, outputs, right
        self._buttons = [single_press_button(option, self._reveal) for option in options]
        row = [ipywidgets.Label("Your guess:"), *self._buttons]
        self._question = ipywidgets.Box(row, layout={"flex_flow": "row wrap"})
        super().__init__([self._question])

    def _reveal(self, pressed: ipywidgets.Button) -> None:
        for button in self._buttons:
            button.disabled = True
        pressed.button_style, pressed.icon = "primary", "hand-o-right"
        marked = [] if self._right is None else [self._mark(pressed)]
        # Not an Output widget, which some front ends of ipywidgets 7 cannot make.
        shown = [self._widget_for(*output) for output in self._outputs]
        self.children = (self._question, *marked, *shown)

    def _mark(self, pressed: ipywidgets.Button) -> ipywidgets.HTML:
        right = self._buttons[self._options.index(str(self._right))]
        pressed.button_style, pressed.icon = "warning", "times"
        right.button_style, right.icon = "success", "check"
        guessed = f"You guessed “{pressed.description}”."
        if pressed.description == self._right:
            feedback = Feedback("correct", guessed)
        else:
            feedback = Feedback("wrong", f"{guessed} The answer is “{self._right}”.")
        return ipywidgets.HTML(feedback._repr_html_())

    def _widget_for(self, data: dict[str, Any], metadata: dict[str, Any]) -> Any:
        if VIEW in data:
            reference = f"IPY_MODEL_{data[VIEW]['model_id']}"
            widget = ipywidgets.widget_serialization["from_json"](reference, None)
            if widget is not reference:  # or else it has been closed
                self._borrowed = (*self._borrowed, widget)
                return widget
        return ipywidgets.HTML(f'<div style="line-height: 1.3">{_as_html(data, metadata)}</div>')

    def _folded(self) -> dict[str, Any]:
        still = [output for output in self._outputs if "text/plain" in output[0]]
        folded = "".join(_as_html(*output) for output in still)
        if self._right is not None:
            folded = f"<p><b>Answer:</b> {html.escape(self._right)}</p>{folded}"
        choices = html.escape(" · ".join(self._options))
        summary = f"<summary><b>Guess, then open:</b> {choices}</summary>"
        return {
            "text/html": f'<details class="ecdfw-still">{summary}{folded}</details>',
            "text/plain": "\n".join(data["text/plain"] for data, _ in still),
        }

    def __repr__(self) -> str:
        return str(self._folded()["text/plain"])

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return bundle_of(self, (self._folded(), {}))[0]

    def _ipython_display_(self, **options: Any) -> None:
        show(self, lambda: (self._folded(), {}))
