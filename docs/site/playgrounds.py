"""A Sphinx extension that fits a lesson to a page without Python.

The cells with the tag "site" are run. The last of them is a playground, and a working copy takes
the place of its picture. Every other widget stays a picture, with a note that says so.
"""

import ast
import contextlib
import io
import re
from pathlib import Path
from typing import Any

import nbformat

from ecdfwidget.teaching.frames import write_playground

INTRODUCTION = """\
:::{{note}}
This page runs no Python. Where the text asks for a guess, make one and then open the fold. To
change the code, have your answers checked, or use a widget that is a picture here,
{{download}}`download the notebook <{file}>` and run it in Jupyter.
:::"""
WORKING_COPY = (
    "This playground shows stored results, and moves to the nearest setting that it has. Other "
    "settings, and the controls for the confidence level, method, bins and extra bands, need "
    "{notebook}."
)
# By the call that shows the widget.
PICTURES = {
    "explore": "This playground is a picture here: its sliders need {notebook}.",
    "mystery": "The game is a picture here: to play it, you need {notebook}.",
    "ECDFWidget": "A picture of the widget. Hovering, dragging and its controls need {notebook}.",
}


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


def answers_in(cell: Any) -> str:
    """The fold with which a cell starts, if any."""
    fold = re.match(r"\s*<details>.*?</details>", cell.source, re.DOTALL)
    return fold[0] if fold else ""


def prose_around(before: Any, after: Any) -> str:
    """A playground's questions, from the last heading on, and their answers."""
    questions = re.split(r"(?m)^#+ .*", before.source)[-1] if before.cell_type == "markdown" else ""
    return f"{questions}\n{answers_in(after)}"


def note(text: str, file: str) -> Any:
    link = f"{{download}}`the running notebook <{file}>`"
    source = f":::{{container}} needs-notebook\n{text.format(notebook=link)}\n:::"
    return nbformat.v4.new_markdown_cell(source)


def adapt(notebook: Any, page: Path, seconds: float) -> None:
    """Change the cells of the lesson that will be written to `page`."""
    working, playground = run_tagged(notebook)
    file, old = f"{page.stem}.ipynb", notebook.cells
    notebook.cells = [old[0], nbformat.v4.new_markdown_cell(INTRODUCTION.format(file=file))]
    following = [*old[2:], nbformat.v4.new_markdown_cell()]
    for before, cell, after in zip(old[:-1], old[1:], following, strict=True):
        notebook.cells.append(cell)
        if cell is working:
            copy = page.with_stem(f"{page.stem}-playground")
            copy.parent.mkdir(parents=True, exist_ok=True)
            write_playground(playground, copy, prose_around(before, after), seconds)
            frame = f'<iframe src="{copy.name}" title="Playground" height="480" loading="lazy">'
            html = {"text/html": f"{frame}</iframe>"}
            cell.outputs = [nbformat.v4.new_output("display_data", html)]
            notebook.cells.append(note(WORKING_COPY, file))
        elif cell.get("outputs") and (call := re.search(rf"({'|'.join(PICTURES)})\(", cell.source)):
            text = PICTURES[call[1]]
            if call[1] == "explore" and answers_in(after):
                after.source = after.source.replace("<details>", "<details open>", 1)
                text += " The answers below say what they show."
            notebook.cells.append(note(text, file))


def on_source_read(app: Any, name: str, source: list[str]) -> None:
    if name.startswith("notebooks/"):
        notebook = nbformat.reads(source[0], 4)
        adapt(notebook, Path(app.outdir) / f"{name}.html", app.config.playground_seconds)
        source[0] = nbformat.writes(notebook)


def setup(app: Any) -> None:
    # The processor time that each playground may spend on settings beyond those that it must have.
    app.add_config_value("playground_seconds", 5, "env")
    app.connect("source-read", on_source_read)
