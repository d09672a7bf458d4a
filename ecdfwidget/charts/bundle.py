"""The Vega runtime that matches the installed Altair, as a gzipped ES module, and its specs."""

import functools
import gzip
import json
import logging
from pathlib import Path

from ecdfwidget.charts.cache import cache_file, gzipped
from ecdfwidget.charts.templates import templates, templates_name


def vega_lite_version() -> str | None:
    """Altair's Vega-Lite version, or None (the newest) if vl-convert does not carry it."""
    import vl_convert

    wanted = ".".join(templates()["version"].split(".")[:2])
    return wanted if wanted in vl_convert.get_vegalite_versions() else None


def _converter() -> str:
    import vl_convert

    return vl_convert.__version__  # type: ignore[attr-defined]


def bundle_file() -> Path | None:
    return cache_file(f"vega-embed-{templates()['version']}-{_converter()}.mjs")


@functools.cache
def gzipped_bundle() -> bytes:
    """A module whose default export is `vegaEmbed`."""
    return gzipped(bundle_file(), _build)


def _build() -> str:
    import vl_convert

    # The bundler of vl-convert 2 logs its progress as errors, which would show in the user's cell.
    logging.getLogger("swc_ecma_transforms_optimization").setLevel(logging.CRITICAL)
    return vl_convert.javascript_bundle("export default vegaEmbed;", vl_version=vega_lite_version())


@functools.cache
def live_specs() -> str:
    """The widget's specs as JSON of plain Vega, which spares each page their compiling."""
    path = cache_file(f"live-{_converter()}-{templates_name()}")
    return gzip.decompress(gzipped(path, _compile_live)).decode()


def _compile_live() -> str:
    import vl_convert

    compile_ = functools.partial(vl_convert.vegalite_to_vega, vl_version=vega_lite_version())
    return json.dumps({shape: compile_(spec) for shape, spec in templates()["live"].items()})
