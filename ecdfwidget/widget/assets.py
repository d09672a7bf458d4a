"""What every widget sends to the browser once: its script, its styles and the chart specs."""

import functools
import hashlib
import json
import re
from importlib.resources import files
from typing import Any

from ecdfwidget.charts.bundle import gzipped_bundle
from ecdfwidget.charts.templates import templates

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


@functools.cache
def runtime() -> dict[str, Any]:
    """Vega and the specs, with a hash under which a page keeps one copy for all its widgets."""
    bundle = gzipped_bundle()
    schema = {"$schema": templates()["schema"]}
    specs = json.dumps({shape: schema | spec for shape, spec in templates()["live"].items()})
    digest = hashlib.sha256(bundle + specs.encode()).hexdigest()[:16]
    return {"hash": digest, "bundle": bundle, "specs": specs}
