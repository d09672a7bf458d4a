import base64
import io

import vl_convert
from PIL import Image

from ecdfwidget.charts.png import png_width, recompressed

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="300" height="200">{}</svg>'


def redrawn(png):
    """Decoded by another program, then encoded again."""
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return vl_convert.svg_to_png(SVG.format(f'<image width="300" height="200" href="{source}"/>'))


def test_recompressing_shrinks_the_file_and_keeps_the_pixels():
    png = vl_convert.svg_to_png(SVG.format('<circle cx="90" cy="90" r="70" fill="teal"/>'))
    assert len(recompressed(png)) <= len(png)  # vl-convert 2 compresses well itself
    Image.open(io.BytesIO(png)).save(loose := io.BytesIO(), "PNG", compress_level=0)
    small = recompressed(loose.getvalue())
    assert len(small) < loose.tell() / 10
    assert png_width(small) == 300
    assert redrawn(small) == redrawn(png) != redrawn(b"")
