"""The box that playgrounds, guesses and the game are built on."""

from collections.abc import Sequence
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
