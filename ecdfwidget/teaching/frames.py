"""A playground as a page that needs no Python, from frames that are made ahead."""

import re
import time
from dataclasses import replace
from typing import Any

from ecdfwidget.charts.views import VIEWS, views_of
from ecdfwidget.page import payload
from ecdfwidget.page.offline import ShortNumbers, page
from ecdfwidget.teaching.playground import Playground
from ecdfwidget.teaching.settings import FINE, START, cheapest_first, inputs_of, sample_input
from ecdfwidget.widget import ECDFWidget

_MOST_FRAMES, _MOST_BYTES = 3000, 16_000_000  # the bytes before they are compressed


def playground_page(playground: Playground, prose: str = "", seconds: float = 0) -> str:
    """The page, with a frame for every setting that `prose` is likely to ask for.

    Those are each value of each input alone, the combinations of the values that `prose` names,
    and up to three of those with a coarse value of another slider or with another sample.
    Further combinations are added for `seconds` of processor time, while the page stays small.
    """
    inputs = inputs_of(playground.inputs, prose) + [sample_input()] * playground._random
    shown = getattr(playground.widget, "views", ())
    named = [name for name, view in VIEWS.items() if re.search(rf"(?i)\b{view.label}", prose)]
    views = {*shown, *named, "histogram", "difference"}
    numbers, image_bytes, deadline = ShortNumbers(), 0, None
    frames: dict[tuple[int, ...], dict[str, Any]] = {}
    for cost, places in cheapest_first(inputs):
        if cost > FINE:
            deadline = deadline or time.process_time() + seconds
            is_full = len(frames) >= _MOST_FRAMES or numbers.size + image_bytes >= _MOST_BYTES
            if is_full or time.process_time() >= deadline:
                break
        values = [one.values[place] for one, place in zip(inputs, places, strict=True)]
        sample = values.pop() if playground._random else 0
        try:
            arguments = dict(zip(playground.inputs, values, strict=True))
            playground.widget.data = playground._result(arguments, sample)
        except (
            ValueError
        ):  # a setting that the function refuses has no picture in a notebook either
            if cost == START:
                raise
            continue
        frames[places] = _frame(playground.widget, views, numbers)
        image_bytes += len(frames[places].get("png", ""))
    playground._update()
    described = {
        "state": {"views": shown},
        "inputs": [{"name": one.name, "kind": one.kind, "labels": one.labels} for one in inputs],
        "settings": list(frames),
    }
    names = ["start", *map(str, range(1, len(frames)))]
    pictures = dict(zip(names, frames.values(), strict=True))
    return page(described, pictures, numbers, [repr(playground)])


def _frame(widget: Any, views: set[str], numbers: payload.Numbers) -> dict[str, Any]:
    if not isinstance(widget, ECDFWidget):
        data, metadata = widget._still()
        return {"png": data["image/png"], "text": data["text/plain"], **metadata["image/png"]}
    scene = widget._shown.scene
    offered = tuple(view for view in views_of(scene) if view in views)
    return payload.picture(replace(scene, views=offered), numbers)
