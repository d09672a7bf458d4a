"""Tell a picture from a file that only has the format of one.

When Vega fails part of the way, vl-convert still returns a valid file, of a blank 15 × 15 pixels.
"""

import base64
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
    if picture.startswith(b"<!doctype html>"):
        spec = re.search(r"^const spec = (.*);$", picture.decode(), re.MULTILINE)[1]
        return vl_convert.vegalite_to_png(json.loads(spec))
    return picture


def _measure_png(png):
    image = Image.open(io.BytesIO(png), formats=["PNG"])
    pixels = np.asarray(image.convert("RGBA"))
    return image.size, (pixels != pixels[0, 0]).any(axis=2).mean() >= LEAST_INK


def _measure_pdf(pdf):
    size = [float(side) for side in re.search(rb"/MediaBox ?\[0 0 (\S+) (\S+)\]", pdf).groups()]
    streams = re.findall(rb"FlateDecode.*?stream\r?\n(.*?)endstream", pdf, re.DOTALL)
    commands = b"\n".join(zlib.decompressobj().decompress(stream) for stream in streams)
    return size, len(re.findall(rb"\d l\s", commands)) >= FEWEST_STROKES
