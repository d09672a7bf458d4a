"""The box and the button that playgrounds, guesses and the game are built on."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets

from ecdfwidget.widget.output import parts


class OwningBox(ipywidgets.VBox):
    """A box that closes what it is made of, apart from the widgets that it has borrowed."""

    _borrowed: Sequence[Any] = ()

    def close(self) -> None:
        kept = {part for widget in self._borrowed for part in parts(widget)}
        for part in parts(self)[1:] if self.comm else ():
            if part not in kept:
                part.close()
        super().close()


def single_press_button(
    text: str, action: Callable[[ipywidgets.Button], None], **look: Any
) -> ipywidgets.Button:
    """A button that a press disables, so that a double click counts once.

    The browser may send the second click before it hears of that, so the kernel checks too.
    """

    def on_click(button: ipywidgets.Button) -> None:
        if not button.disabled:
            button.disabled = True
            action(button)

    button = ipywidgets.Button(description=text, tooltip=text, layout={"width": "auto"}, **look)
    button.on_click(on_click)
    return button
