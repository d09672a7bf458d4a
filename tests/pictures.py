"""Tell a picture from a file that only has the format of one.

When Vega fails part of the way, vl-convert still returns a valid file, of a blank 15 × 15 pixels.
"""

import base64
import gzip
import io
import json
import re
import zlib

import numpy as np
import vl_convert
from PIL import Image

SMALLEST_SIDE = 100
LEAST_INK = 0.005  # the share of pixels that are not of the background
FEWEST_STROKES = 50


def assert_drawn(picture):
    """`picture` is the path or the bytes of a PNG, SVG, PDF or page, or an output's data."""
    if isinstance(picture, dict):
        picture = base64.b64decode(picture["image/png"])
    if not isinstance(picture, bytes):
        picture = picture.read_bytes()
    if picture.startswith(b"%PDF"):
        size, inked = _measure_pdf(picture)
    else:
        size, inked = _measure_png(_as_png(picture))
    assert min(size) >= SMALLEST_SIDE, f"the picture is only {size[0]} × {size[1]}"
    assert inked, "the picture is blank"


def _as_png(picture):
    if picture.startswith(b"<svg"):
        return vl_convert.svg_to_png(picture.decode())
    if found := re.search(rb'id="content">(.*)</script>', picture):
        content = json.loads(found[1])
        is_chart = "spec" in content
        return (
            vl_convert.vegalite_to_png(content["spec"]) if is_chart else _first_difference(content)
        )
    return picture


def saved_widget(content):
    """What a report's page holds: its state, specs and pictures, and the numbers of those."""
    described, numbers = (
        gzip.decompress(base64.b64decode(content[part])) for part in ("described", "numbers")
    )
    return json.loads(described), np.frombuffer(numbers)


def _first_difference(content):
    """One view of a saved widget, drawn without a browser."""
    described, numbers = saved_widget(content)
    panels = dict(described["pictures"])[described["state"]["variable"]]["panels"]
    panel = next(panel for panel in panels if panel["view"] == "difference")
    spec = json.loads(described["specs"])[panel["shape"]]
    for dataset in spec["data"]:
        table = panel["tables"].get(dataset["name"], {})
        columns = [numbers[at["start"] :][: at["length"]].tolist() for at in table.values()]
        dataset["values"] = [
            dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)
        ]
    for signal in spec["signals"]:
        if signal["name"] in ("low", "high"):
            signal["value"] = panel["y_range"][signal["name"] == "high"]
    return vl_convert.vega_to_png(spec)


def _measure_png(png):
    image = Image.open(io.BytesIO(png), formats=["PNG"])
    pixels = np.asarray(image.convert("RGBA"))
    return image.size, (pixels != pixels[0, 0]).any(axis=2).mean() >= LEAST_INK


def _measure_pdf(pdf):
    size = [float(side) for side in re.search(rb"/MediaBox ?\[0 0 (\S+) (\S+)\]", pdf).groups()]
    streams = re.findall(rb"FlateDecode.*?stream\r?\n(.*?)endstream", pdf, re.DOTALL)
    commands = b"\n".join(zlib.decompressobj().decompress(stream) for stream in streams)
    return size, len(re.findall(rb"\d l\s", commands)) >= FEWEST_STROKES
