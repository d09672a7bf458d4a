"""The files that students and lecturers took from a release, out of git's history."""

import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]


def released_text(release, path):
    git = shutil.which("git")
    found = git and subprocess.run(
        [git, "cat-file", "-e", f"{release}^{{commit}}"], cwd=ROOT, capture_output=True
    )
    if not found or found.returncode:
        pytest.skip(f"this copy has no git history back to {release}")
    return subprocess.check_output([git, "show", f"{release}:{path}"], cwd=ROOT).decode()


def released_notebook(release, path):
    return nbformat.reads(released_text(release, path), 4)


def run(notebook, folder):
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": folder}}).execute()


def code(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


def run_if_changed(release, name, folder):
    """A lesson must keep its name. If its code is the same too, its own test runs that."""
    path = f"notebooks/{name}.ipynb"
    current = nbformat.read(ROOT / path, 4)
    released = released_notebook(release, path)
    if code(released) != code(current):
        run(released, folder)
