"""What the browser needs once: the widget's script and styles, Vega, and the chart specs."""

import functools
import hashlib
import re
from importlib.resources import files

import ipywidgets
import traitlets

from ecdfwidget.charts.bundle import gzipped_bundle, live_specs
from ecdfwidget.widget.lifetime import reopened

_STATIC = files("ecdfwidget.widget") / "static"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)


def script() -> str:
    """Join main.js and what it imports into one module, as anywidget loads a single text.

    The files then share one scope, so their top-level names must differ.
    """
    parts: dict[str, str] = {}

    def include(name: str) -> None:
        if name not in parts:
            source = (_STATIC / name).read_text(encoding="utf-8")
            for needed in _IMPORT.findall(source):
                include(needed)
            parts[name] = _IMPORT.sub("", source)

    include("main.js")
    joined = "\n".join(parts.values())
    return re.sub(r"^export (?!default)", "", joined, flags=re.MULTILINE)


def styles() -> str:
    return (_STATIC / "widget.css").read_text(encoding="utf-8")


class Runtime(ipywidgets.Widget):
    """Vega and the specs, in one model that all widgets share, so that a notebook saves it once."""

    bundle = traitlets.Bytes().tag(sync=True)
    specs = traitlets.Unicode().tag(sync=True)

    @functools.cached_property
    def hash(self) -> str:
        """Under this a page keeps one copy, whichever kernel sent it."""
        return hashlib.sha256(self.bundle + self.specs.encode()).hexdigest()[:16]


def runtime() -> Runtime:
    return reopened(_runtime())


@functools.cache
def _runtime() -> Runtime:
    return Runtime(bundle=gzipped_bundle(), specs=live_specs())
