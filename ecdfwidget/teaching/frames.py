"""A playground as a page that needs no Python, from frames that are made ahead."""

from typing import Any

import numpy as np

from ecdfwidget.page import payload
from ecdfwidget.page.offline import ShortNumbers, page
from ecdfwidget.teaching.playground import Playground
from ecdfwidget.widget import ECDFWidget

_POSITIONS, _SAMPLES = 13, 10


def playground_page(playground: Playground) -> str:
    """Each input moves alone, since all their combinations would be thousands of frames."""
    numbers = ShortNumbers()
    pictures = {"start": _frame(playground, numbers)}
    inputs: list[dict[str, Any]] = []
    for name, control in playground.inputs.items():
        start, options = control.value, _options(control)
        at_start = next(i for i, (_, value) in enumerate(options) if value is start)
        for place, (_, value) in enumerate(options):
            if place != at_start:
                control.value = value
                pictures[f"{len(inputs)} {place}"] = _frame(playground, numbers)
        control.value = start
        inputs.append({"name": name, "labels": [text for text, _ in options], "start": at_start})
    if playground._random:
        for place in range(1, _SAMPLES):
            playground._resample(None)
            pictures[f"{len(inputs)} {place}"] = _frame(playground, numbers)
        inputs.append({"name": "sample", "labels": list(range(1, _SAMPLES + 1)), "start": 0})
    state = {"views": getattr(playground.widget, "views", ())}
    return page({"state": state, "inputs": inputs}, pictures, numbers, [repr(playground)])


def _options(control: Any) -> list[tuple[str, Any]]:
    """Labels and values, one of which is the control's own."""
    start = control.value
    if hasattr(control, "options"):
        return list(control.options)
    steps = np.rint(np.linspace(0, (control.max - control.min) / control.step, _POSITIONS))
    values = {type(start)(round(control.min + step * control.step, 9)) for step in steps}
    others = {value for value in values if abs(value - start) > 1e-9}
    return [(f"{value:g}", value) for value in sorted({start, *others})]


def _frame(playground: Playground, numbers: payload.Numbers) -> dict[str, Any]:
    view = playground.widget
    if not isinstance(view, ECDFWidget):
        data, metadata = view._still()
        return {"png": data["image/png"], "text": data["text/plain"], **metadata["image/png"]}
    if view._error:
        raise RuntimeError(f"{playground!r} cannot be drawn: {view._error}")
    return payload.picture(view._shown.scene, numbers)
