"""The widget's script and styles."""

import re
from importlib.resources import files

_STATIC = files("ecdfwidget.page") / "static"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)


def script(first: str = "main.js") -> str:
    """Join a file and what it imports into one module, as anywidget loads a single text.

    The files then share one scope, so their top-level names must differ.
    """
    parts: dict[str, str] = {}

    def include(name: str) -> None:
        if name not in parts:
            source = (_STATIC / name).read_text(encoding="utf-8")
            for needed in _IMPORT.findall(source):
                include(needed)
            parts[name] = _IMPORT.sub("", source)

    include(first)
    joined = "\n".join(parts.values())
    return re.sub(r"^export (?!default)", "", joined, flags=re.MULTILINE)


def styles() -> str:
    return (_STATIC / "widget.css").read_text(encoding="utf-8")
