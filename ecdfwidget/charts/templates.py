"""The charts of `specs`, compiled once, so that drawing need not import Altair."""

import functools
import gzip
import hashlib
import json
import re
import sys
from collections.abc import Mapping
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from ecdfwidget.charts.files import cache_file, gzipped

Spec = dict[str, Any]

# A name in an expression, unless it is a field of `datum`.
_NAME = re.compile(r"(?<![\w.])[a-z_]+")


def templates_name() -> str:
    source = b"".join((files(__package__) / name).read_bytes() for name in ("specs.py", "style.py"))
    # What a kernel has imported may be older than what is installed, and importing is slow.
    altair = getattr(sys.modules.get("altair"), "__version__", None) or version("altair")
    return f"specs-{altair}-{hashlib.sha256(source).hexdigest()[:16]}.json"


@functools.cache
def templates() -> dict[str, Any]:
    return json.loads(gzip.decompress(gzipped(cache_file(templates_name()), _compile)))


def _compile() -> str:
    from ecdfwidget.charts.specs import compile_specs

    return json.dumps(compile_specs())


def bound(part: Any, parameters: Mapping[str, Any]) -> Any:
    """A copy of a template with values in place of its parameters.

    Vega-Lite allows parameters at the top level only, where a panel among others cannot set them.
    """
    if isinstance(part, list):
        return [bound(item, parameters) for item in part]
    if not isinstance(part, dict):
        return part
    if part.get("expr") in parameters:
        return parameters[part["expr"]]

    def literal(name: re.Match[str]) -> str:
        return json.dumps(parameters[name[0]]) if name[0] in parameters else name[0]

    return {
        key: _NAME.sub(literal, item) if key.lower().endswith("expr") else bound(item, parameters)
        for key, item in part.items()
    }
