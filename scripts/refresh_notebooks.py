"""Run the notebooks and store their outputs, with every plot as a picture.

    python scripts/refresh_notebooks.py            # all of them
    python scripts/refresh_notebooks.py 03 05      # by number, name or path

Of a widget only the PNG is kept, since its live view is of no use without the kernel.
"""

import argparse
import base64
import io
import re
import sys
import tempfile
import time
from pathlib import Path

import nbformat
import numpy as np
from nbclient import NotebookClient
from nbformat import NotebookNode
from PIL import Image
from scipy.spatial import KDTree

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = ROOT / "notebooks"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_INLINE_PNG = re.compile(r'(?<=image/png;base64,)[^"]+')
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def find(name: str) -> Path:
    matches = [Path(name)] if Path(name).is_file() else list(NOTEBOOKS.glob(f"{name}*"))
    matches = [path for path in matches if path.name.startswith(f"{name}-")] or matches  # 03, 03b
    if len(matches) != 1 or matches[0].suffix != ".ipynb":
        raise argparse.ArgumentTypeError(f"{name!r} does not name exactly one notebook")
    return matches[0]


def with_palette(png: str) -> str:
    """Re-encode a base64 PNG with 256 colours: a third of the size, and no visible change."""
    image = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGBA")
    flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")
    pixels = np.asarray(flat).reshape(-1, 3)
    codes = pixels @ np.array([1 << 16, 1 << 8, 1])
    _, first, which, counts = np.unique(codes, True, True, True)
    colours = pixels[first]
    # The commonest colours stay exact, as Pillow's own palette would tint the grey band.
    spread = flat.quantize(192, Image.Quantize.MAXCOVERAGE).getpalette() or []
    common = colours[np.argsort(-counts, kind="stable")[:64]]
    palette = np.vstack([common, np.reshape(spread, (-1, 3))[:192]]).astype(np.uint8)
    nearest = KDTree(palette).query(colours)[1].astype(np.uint8)
    indexed = Image.frombytes("P", flat.size, nearest[which].tobytes())
    indexed.putpalette(palette.tobytes())
    small = io.BytesIO()
    indexed.save(small, "PNG", optimize=True)
    return base64.b64encode(small.getvalue()).decode()


def stored_outputs(outputs: list[NotebookNode]) -> list[NotebookNode]:
    kept = []
    for output in outputs:
        if output.get("name") == "stderr":
            raise RuntimeError(f"a cell warns, and students would see it:\n{output.text}")
        if output.output_type == "error":  # one in drawing a result does not stop the cell
            raise RuntimeError(f"a cell shows an error: {output.evalue}")
        if "data" in output:
            output.data.pop(WIDGET_VIEW, None)
            if not output.data:  # a progress bar
                continue
            if "image/png" in output.data:
                output.data["image/png"] = with_palette(output.data["image/png"])
            if page := output.data.get("text/html"):  # the fold of a guess
                output.data["text/html"] = _INLINE_PNG.sub(lambda png: with_palette(png[0]), page)
        kept.append(output)
    return kept


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata = nbformat.from_dict({k: v for k, v in cell.metadata.items() if k == "tags"})
        if cell.cell_type == "code":
            cell.outputs = stored_outputs(cell.outputs)
    text = nbformat.writes(notebook)
    for folder in (ROOT, Path.home(), Path(sys.prefix), Path(tempfile.gettempdir())):
        # The quote or space keeps base64, which is full of slashes, from matching by chance.
        if any(f"{before}{folder}" in text for before in " '\"("):
            raise RuntimeError(f"an output shows the local path {folder}")
    path.write_text(text + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description="Run the notebooks and store their outputs.")
    parser.add_argument("notebooks", nargs="*", type=find, help="default: all")
    for path in parser.parse_args().notebooks or sorted(NOTEBOOKS.glob("*.ipynb")):
        start = time.perf_counter()
        try:
            refresh(path)
        except RuntimeError as error:
            sys.exit(f"{path.name} is unchanged: {error}")
        print(f"{path.name}: {time.perf_counter() - start:.0f} s, {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
