"""A Sphinx extension that puts a working copy in place of the picture of a lesson's playground.

The cells with the tag "site" are run, and the last of them is the playground.
"""

import ast
import contextlib
import io
from pathlib import Path
from typing import Any

import nbformat

from ecdfwidget.teaching.frames import playground_page


def run_tagged(notebook: Any) -> tuple[Any, Any]:
    """The playground's cell and the playground, or twice None."""
    cells = [cell for cell in notebook.cells if "site" in cell.metadata.get("tags", [])]
    if not cells:
        return None, None
    *before, last = ast.parse("\n".join(cell.source for cell in cells)).body
    assert isinstance(last, ast.Expr)
    names: dict[str, Any] = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(compile(ast.Module(before, []), "<lesson>", "exec"), names)
        return cells[-1], eval(compile(ast.Expression(last.value), "<lesson>", "eval"), names)


def embed(app: Any, name: str, source: list[str]) -> None:
    if not name.startswith("notebooks/"):
        return
    notebook = nbformat.reads(source[0], 4)
    cell, playground = run_tagged(notebook)
    if cell is None:
        return
    file = Path(app.outdir) / f"{name}-playground.html"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(playground_page(playground), encoding="utf-8")
    frame = f'<iframe src="{file.name}" title="Playground" height="480" loading="lazy"></iframe>'
    cell.outputs = [nbformat.v4.new_output("display_data", {"text/html": frame})]
    source[0] = nbformat.writes(notebook)


def setup(app: Any) -> None:
    app.connect("source-read", embed)
