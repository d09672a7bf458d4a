"""A playground as a page that needs no Python, from frames that are made ahead."""

import base64
import gzip
import re
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ecdfwidget.charts.views import VIEWS, views_of
from ecdfwidget.page import payload
from ecdfwidget.page.offline import ShortNumbers, page
from ecdfwidget.teaching.playground import Playground
from ecdfwidget.teaching.settings import FINE, START, Input, cheapest_first, inputs_of, sample_input
from ecdfwidget.widget import ECDFWidget

_MOST_FRAMES = 2000
_PART_BYTES = 2_000_000  # of numbers in one file, before they are compressed


def write_playground(
    playground: Playground, file: Path, prose: str = "", seconds: float = 0
) -> None:
    """Write the page, with a frame for every setting that `prose` is likely to ask for.

    Those are each value of each input alone, the combinations of the values that `prose` names,
    and up to three of those with a coarse value of another slider or with another sample.
    Further combinations are added for `seconds` of processor time. The page holds the numbers of
    the first frames, and loads the others when it needs them, from scripts beside it.
    """
    inputs = inputs_of(playground.inputs, prose) + [sample_input()] * playground._random
    shown = getattr(playground.widget, "views", ())
    named = [name for name, view in VIEWS.items() if re.search(rf"(?i)\b{view.label}", prose)]
    views = {*shown, *named, "histogram", "difference"}
    settings, frames, parts = [], [], {"": ShortNumbers()}
    part = ""
    for setting in _show_in_turn(playground, inputs, seconds):
        if parts[part].size > _PART_BYTES:
            part = f"{file.stem}-{len(parts)}.js"
            parts[part] = ShortNumbers()
        settings.append(setting)
        frames.append(_frame(playground.widget, views, parts[part]) | {"part": part})
    described = {
        "state": {"views": shown},
        "inputs": [{"name": one.name, "kind": one.kind, "labels": one.labels} for one in inputs],
        "settings": settings,
    }
    pictures = {str(index or "start"): frame for index, frame in enumerate(frames)}
    file.write_text(page(described, pictures, parts.pop(""), [repr(playground)]), encoding="utf-8")
    for name, numbers in parts.items():
        packed = base64.b64encode(gzip.compress(bytes(numbers), 4, mtime=0)).decode()
        file.with_name(name).write_text(f'document.currentScript.numbers = "{packed}";\n')


def _show_in_turn(
    playground: Playground, inputs: list[Input], seconds: float
) -> Iterator[tuple[int, ...]]:
    """Yield each setting while the playground's widget shows it."""
    deadline = None
    for count, (cost, places) in enumerate(cheapest_first(inputs)):
        if cost > FINE:
            deadline = deadline or time.process_time() + seconds
            if count >= _MOST_FRAMES or time.process_time() >= deadline:
                break
        values = [one.values[place] for one, place in zip(inputs, places, strict=True)]
        sample = values.pop() if playground._random else 0
        arguments = dict(zip(playground.inputs, values, strict=True))
        try:
            playground.widget.data = playground._result(arguments, sample)
        except ValueError:  # a setting that is refused has no picture in a notebook either
            if cost == START:
                raise
        else:
            yield places
    playground._update()


def _frame(widget: Any, views: set[str], numbers: payload.Numbers) -> dict[str, Any]:
    if not isinstance(widget, ECDFWidget):
        data, metadata = widget._still()
        return {"png": data["image/png"], "text": data["text/plain"], **metadata["image/png"]}
    scene = widget._shown.scene
    offered = tuple(view for view in views_of(scene) if view in views)
    return payload.picture(replace(scene, views=offered), numbers)
