"""One small notebook for every host: not yet run, or as JupyterLab saved it."""

import nbformat
import pytest
from browser.conftest import chromium, chromium_path, exported, open_page, server  # noqa: F401
from browser.driver import Notebook, drawn

CELLS = [
    "import numpy as np\nimport ecdfwidget as ew\nfrom ecdfwidget.teaching import explore\n"
    "u = np.random.default_rng(0).random(50)",
    "print('before'.upper())\ndisplay(ew.ECDFWidget(ew.check_pit(u)))\nprint('after'.upper())",
    "explore(lambda power=3.0: ew.check_pit(u**power), power=(1.0, 3.0))",
    "ew.check_pit(u).chart()",
]


@pytest.fixture(scope="session")
def not_run(tmp_path_factory):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell(code) for code in CELLS]
    path = tmp_path_factory.mktemp("not_run") / "page.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    return path


@pytest.fixture(scope="session")
def saved_with_state(chromium, server, not_run):  # noqa: F811
    """With JupyterLab's setting "Save Widget State Automatically"."""
    lab = Notebook(chromium, server, not_run, height=2400)
    lab.command("@jupyter-widgets/jupyterlab-manager:saveWidgetState")
    lab.run_all()
    drawn(lab.cell(1)), drawn(lab.cell(2))
    lab.command("docmanager:save")
    lab.close()
    [saved] = server.root.glob("*/page.ipynb")
    assert "widgets" in nbformat.read(saved, 4).metadata
    return saved


@pytest.fixture(scope="session")
def saved(saved_with_state, tmp_path_factory):
    """As JupyterLab saves by default."""
    notebook = nbformat.read(saved_with_state, 4)
    del notebook.metadata["widgets"]
    path = tmp_path_factory.mktemp("saved") / "page.ipynb"
    nbformat.write(notebook, path)
    return path
