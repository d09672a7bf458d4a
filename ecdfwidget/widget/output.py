"""Show a widget in a cell: the live view at once, and after it a still one that outlives it."""

import functools
import sys
from collections.abc import Callable
from typing import Any

import ipywidgets

from ecdfwidget.widget.lifetime import hold, reopened

VIEW = "application/vnd.jupyter.widget-view+json"
Bundle = tuple[dict[str, Any], dict[str, Any]]

_OUTPUT = ":is(.jp-OutputArea-child, .output_area)"
_LIVE, _SWITCH = ":has(.ecdfw-root, .widget-box)", f"{_OUTPUT}:has(.ecdfw-switch)"
# An output between the two. It hides the still one while the live one is there, and otherwise what
# is left of the live one: Jupyter's "model not found".
SWITCH = {
    "text/html": f'<style class="ecdfw-switch">{_SWITCH}, '
    f"{_OUTPUT}{_LIVE} + {_SWITCH} + {_OUTPUT}, "
    f"{_OUTPUT}:not({_LIVE}):has(+ {_OUTPUT} .ecdfw-switch) {{ display: none !important }}</style>"
}


def view_of(widget: Any) -> dict[str, Any]:
    return {VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def bundle_of(widget: Any, picture: Bundle) -> Bundle:
    return {**picture[0], "text/plain": repr(widget), **view_of(widget)}, picture[1]


def show(widget: Any, draw_still: Callable[[], Bundle] | None) -> None:
    """The still takes longer than all the rest, so the live view does not wait for it."""
    from IPython.display import display

    hold(reopened(widget))
    if draw_still is None:
        display(bundle_of(widget, ({}, {}))[0], raw=True)
        return
    display(view_of(widget), raw=True)
    if has_jupyters_page := not _in_colab_or_vs_code():
        display(SWITCH, raw=True)
    data, metadata = bundle_of(widget, draw_still())
    del data[VIEW]
    if not has_jupyters_page:  # such a host shows this widget in place of the still
        data |= view_of(reopened(_invisible()))
    display(data, metadata=metadata, raw=True)


def _in_colab_or_vs_code() -> bool:
    shell = sys.modules["IPython"].get_ipython()
    metadata = (getattr(shell, "parent_header", None) or {}).get("metadata") or {}
    return "colab" in metadata or str(metadata.get("cellId")).startswith("vscode")


@functools.cache
def _invisible() -> Any:
    return ipywidgets.Box(layout={"display": "none"})
