"""A progress bar for long work, in a notebook or a terminal."""

import html
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

Item = TypeVar("Item")

_SLOW_SECONDS = 1.0


def track(
    items: Iterable[Item], total: int | None, label: str, show: bool | None = None
) -> Iterator[Item]:
    """Yield `items`. By default the bar appears once the work proves slow, if anyone watches."""
    if show not in (None, True, False):
        raise TypeError(f"progress is {show!r}. Pass True, False or None.")
    ipython = sys.modules.get("IPython")
    in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    if show is False or not (show or in_notebook or (sys.stderr and sys.stderr.isatty())):
        yield from items
        return
    from tqdm import tqdm

    output = _Output()
    place: Any = {"file": output, "ascii": False, "ncols": 80} if in_notebook else {}
    try:
        with tqdm(items, label, total, False, delay=0 if show else _SLOW_SECONDS, **place) as bar:
            yield from bar
    finally:
        output.blank()


class _Output:
    """A file that shows its last line in a cell. tqdm's own widget would stay in the notebook."""

    handle: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        if line := text.strip():
            # It starts empty, so that tools which ignore updates, such as nbval, see nothing.
            self.handle = self.handle or display({}, raw=True, display_id=True)
            self.handle.update({"text/html": f"<pre>{html.escape(line)}</pre>"}, raw=True)

    def blank(self) -> None:
        if self.handle:
            self.handle.update({}, raw=True)
