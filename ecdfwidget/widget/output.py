"""Show a widget in a cell: the live view at once, and its still picture after it."""

import functools
from collections.abc import Callable
from typing import Any

import ipywidgets

from ecdfwidget.widget.lifetime import hold, reopened

VIEW = "application/vnd.jupyter.widget-view+json"
Bundle = tuple[dict[str, Any], dict[str, Any]]


def view_of(widget: Any) -> dict[str, Any]:
    return {VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def bundle_of(widget: Any, picture: Bundle) -> Bundle:
    return {**picture[0], "text/plain": repr(widget), **view_of(widget)}, picture[1]


def show(widget: Any, draw_picture: Callable[[], Bundle] | None) -> None:
    """The picture takes longer than all the rest, so it is an output of its own.

    That output names an invisible widget too. A host with widgets so shows nothing more, and any
    other, such as GitHub, shows the picture.
    """
    from IPython.display import display

    hold(reopened(widget))
    if draw_picture is None:
        display(bundle_of(widget, ({}, {}))[0], raw=True)
        return
    display(view_of(widget), raw=True)
    data, metadata = bundle_of(widget, draw_picture())
    display(data | view_of(reopened(_invisible())), metadata=metadata, raw=True)


@functools.cache
def _invisible() -> Any:
    return ipywidgets.Box(layout={"display": "none"})
