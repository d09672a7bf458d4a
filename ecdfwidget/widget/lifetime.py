"""Let go of widgets that no cell shows any more.

ipywidgets holds every open widget, and IPython every cell's value, so each run of a cell would
keep one more fit alive. A widget that the user still holds stays open.
"""

import gc
import sys
from collections.abc import Sequence
from typing import Any, TypeVar
from weakref import WeakKeyDictionary, WeakSet

import ipywidgets

Widget = TypeVar("Widget", bound=ipywidgets.Widget)

# For each widget, the cells that made or showed it, with the run of each that did.
_held: WeakKeyDictionary[Any, dict[str, str]] = WeakKeyDictionary()


def reopened(widget: Widget) -> Widget:
    """The widget, with a connection to the browser again if it or a part of it was closed."""
    for part in reversed(parts(widget)):
        if part.comm is None:
            for name in ("_repr_mimebundle_", "_ipython_display_"):  # closing masks these
                vars(part).pop(name, None)
            part.open()
    return widget


def parts(widget: Any) -> list[Any]:
    """The widget, then the boxes, layouts and styles that it is made of."""
    inner = [
        *getattr(widget, "children", ()),
        *(getattr(widget, name, None) for name in ("layout", "style")),
    ]
    return [
        widget,
        *(part for own in inner if isinstance(own, ipywidgets.Widget) for part in parts(own)),
    ]


def hold(widget: Any) -> None:
    """Note that the running cell made or shows `widget`, and let go of what its last run did."""
    shell: Any = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    request = getattr(shell, "parent_header", None) or {}
    metadata = request.get("metadata") or {}
    if not (cell := metadata.get("cellId") or metadata.get("colab", {}).get("cell_id")):
        return  # a script, or a host that does not name its cells
    run = request["header"]["msg_id"]
    _held.setdefault(widget, {})[cell] = run
    for cells in _held.values():
        if cells.get(cell, run) != run:
            del cells[cell]
    if not all(_held.values()) and _let_go not in shell.events.callbacks["post_run_cell"]:
        shell.events.register("post_run_cell", _let_go)


def _let_go(result: Any = None) -> None:
    """Drop the references of IPython and ipywidgets, and restore them for whatever lives on.

    A widget closes itself when it is collected.
    """
    shell = sys.modules["IPython"].get_ipython()
    shell.events.unregister("post_run_cell", _let_go)
    loosened = _loosen(shell)
    gc.collect()
    for part in loosened:
        if part.comm is not None:
            _open_widgets()[part.model_id] = part
            part.comm.on_msg(part._handle_msg)


def _loosen(shell: Any) -> WeakSet[Any]:
    unshown = [widget for widget, cells in _held.items() if not cells]
    shown = {part for widget, cells in _held.items() if cells for part in parts(widget)}
    loosened = WeakSet({part for widget in unshown for part in parts(widget) if part.comm} - shown)
    for widget in unshown:
        _forget_as_output(shell, widget)
    for part in loosened:
        del _open_widgets()[part.model_id]
        part.comm.on_msg(None)
    return loosened


def _open_widgets() -> dict[str, Any]:
    module = sys.modules[ipywidgets.Widget.__module__]
    # Where ipywidgets 8 and 7 keep them.
    return module._instances if hasattr(module, "_instances") else ipywidgets.Widget.widgets


def _forget_as_output(shell: Any, widget: Any) -> None:
    outputs = shell.user_ns.get("_oh", {})
    for number in [number for number, value in outputs.items() if value is widget]:
        del outputs[number]
        for names in (shell.user_ns, shell.user_ns_hidden):
            names.pop(f"_{number}", None)


class OwningBox(ipywidgets.VBox):
    """A box that closes what it is made of, apart from the widgets that it has borrowed."""

    _borrowed: Sequence[Any] = ()

    def close(self) -> None:
        kept = {part for widget in self._borrowed for part in parts(widget)}
        for part in parts(self)[1:] if self.comm else ():
            if part not in kept:
                part.close()
        super().close()
