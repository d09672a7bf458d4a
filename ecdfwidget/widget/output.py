"""Show a widget in a cell, with a still picture for wherever it cannot be live.

Both go in one MIME bundle, from which the host picks. But JupyterLab picks the widget even when
the kernel is gone, so it gets three outputs: the widget, a style sheet as a switch, and the still.
"""

import base64
import zlib
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

import ipywidgets
from IPython import get_ipython
from IPython.core.displaypub import CapturingDisplayPublisher
from IPython.display import display

VIEW = "application/vnd.jupyter.widget-view+json"
Bundle = tuple[dict[str, Any], dict[str, Any]]

# What the switch hides. Outputs nest, as in ipywidgets.Output, so only direct content counts.
_SWITCH, _LIVE = ":has(> * > .ecdfw-switch)", ":has(.ecdfw-root, .widget-box)"
_HIDDEN = [
    f".jp-OutputArea-child{_SWITCH}",
    f".jp-OutputArea-child{_LIVE} + {_SWITCH} + :has(> * > STILL)",
    # The widget's panel while it holds only text, such as "model not found".
    ".jp-OutputArea-child:has(+ * > * > .ecdfw-switch) > .lm-Panel:not(:has(*))",
    # The still in Quarto's page of a saved notebook, where images are files.
    f".cell-output{_LIVE} + :has(.ecdfw-switch) + * :is(.figure-img, STILL)",
]


def bundle_of(widget: Any, still: Bundle) -> Bundle:
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {**still[0], "text/plain": repr(widget), VIEW: view}, still[1]


def show(widget: Any, draw_still: Callable[[], Bundle] | None) -> None:
    _reopen(widget)
    if draw_still is None or not _in_jupyterlab_cell():
        data, metadata = bundle_of(widget, draw_still() if draw_still else ({}, {}))
        display(data, metadata=metadata, raw=True)
        return
    # The live view need not wait for the still. Its text is empty, so exports show the still alone.
    display(bundle_of(widget, ({}, {}))[0] | {"text/plain": ""}, raw=True)
    data, metadata = draw_still()
    if "image/png" in data:
        data["image/png"] = _marked(data["image/png"])
    if data:
        display(_switch(data), raw=True)
        display(data | {"text/plain": repr(widget)}, metadata=metadata, raw=True)


def _marked(png: str) -> str:
    """The PNG with a comment before its last chunk, so that no picture of the user's ends alike."""
    raw, comment = base64.b64decode(png), b"tEXtComment\0ecdfwidget still"
    chunk = (len(comment) - 4).to_bytes(4) + comment + zlib.crc32(comment).to_bytes(4)
    return base64.b64encode(raw[:-12] + chunk + raw[-12:]).decode()


def _switch(still: dict[str, Any]) -> dict[str, str]:
    """A link, since a viewer of Markdown may print the content of a style element."""
    selector = f'[src*="{still["image/png"][-40:]}"]' if "image/png" in still else ".ecdfw-still"
    css = ",".join(_HIDDEN).replace("STILL", selector) + "{display:none!important}"
    link = f'<link class="ecdfw-switch" rel="stylesheet" href="data:text/css,{quote(css)}">'
    return {"text/html": link, "text/plain": ""}


def _in_jupyterlab_cell() -> bool:
    shell = get_ipython()
    metadata = getattr(shell, "parent_header", {}).get("metadata") or {}
    is_lab = "deletedCells" in metadata  # only JupyterLab and Notebook 7 send this
    return is_lab and not isinstance(shell.display_pub, CapturingDisplayPublisher)


def _reopen(widget: Any) -> None:
    """A widget that was closed can be shown again."""
    for part in reversed(parts(widget)):
        if part.comm is None:
            for name in ("_repr_mimebundle_", "_ipython_display_"):  # closing masks these
                vars(part).pop(name, None)
            part.open()


def parts(widget: Any) -> list[Any]:
    """The widget, then the boxes, layouts and styles that it is made of."""
    found = [widget]
    looks = [getattr(widget, name, None) for name in ("layout", "style")]
    for child in (*getattr(widget, "children", ()), *looks):
        if isinstance(child, ipywidgets.Widget):
            found += parts(child)
    return found
