"""The Vega runtime that matches the installed Altair, as a gzipped ES module, and its specs."""

import functools
import gzip
import json
import logging
from importlib import import_module
from pathlib import Path
from typing import Any

from ecdfwidget.charts.files import cache_file, gzipped
from ecdfwidget.charts.templates import Spec, templates, templates_name
from ecdfwidget.charts.text import drawable


def vl_convert() -> Any:
    return import_module("vl_convert")  # only once something is drawn


def vega_lite_version() -> str | None:
    """Altair's Vega-Lite version, or None (the newest) if vl-convert does not carry it."""
    wanted = ".".join(templates()["version"].split(".")[:2])
    return wanted if wanted in vl_convert().get_vegalite_versions() else None


def converted(spec: Spec, kind: str, **options: Any) -> Any:
    """The one way by which a spec reaches vl-convert."""
    convert = getattr(vl_convert(), f"vegalite_to_{kind}")
    return convert(drawable(spec), vl_version=vega_lite_version(), **options)


def bundle_file() -> Path | None:
    return cache_file(f"vega-embed-{templates()['version']}-{vl_convert().__version__}.mjs")


@functools.cache
def gzipped_bundle() -> bytes:
    """A module whose default export is `vegaEmbed`."""
    # The bundler of vl-convert 2 logs its progress as errors, which would show in the user's cell.
    logging.getLogger("swc_ecma_transforms_optimization").setLevel(logging.CRITICAL)
    build = functools.partial(vl_convert().javascript_bundle, "export default vegaEmbed;")
    return gzipped(bundle_file(), lambda: build(vl_version=vega_lite_version()))


@functools.cache
def live_specs() -> str:
    """The widget's specs as JSON of plain Vega, so that no page has to compile them."""
    path = cache_file(f"live-{vl_convert().__version__}-{templates_name()}")
    specs = ((shape, converted(spec, "vega")) for shape, spec in templates()["live"].items())
    return gzip.decompress(gzipped(path, lambda: json.dumps(dict(specs)))).decode()
