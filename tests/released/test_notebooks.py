"""Students keep their copies of a release's notebooks, which must go on running."""

import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]
RELEASES = {
    "243e377": [
        *("00-start-here", "01-pit", "02-simultaneous-bands", "03-power"),
        *("04-simulation-based-calibration", "05-comparing-chains"),
        *("06-autocorrelation-and-thinning", "07-predictive-checks", "08-your-own-fit"),
    ],
    "afb382a": [
        *("00-start-here", "01-pit", "02-simultaneous-bands", "03-power", "03b-mcmc-primer"),
        *("04-simulation-based-calibration", "05-comparing-chains"),
        *("06-autocorrelation-and-thinning", "06b-comparing-samples-and-fits"),
        *("07-predictive-checks", "07b-leave-one-out", "08-your-own-fit"),
    ],
}


def code(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in RELEASES for name in RELEASES[release]]
)
def test_a_released_notebook_keeps_its_name_and_still_runs(release, name, tmp_path):
    path = f"notebooks/{name}.ipynb"
    current = nbformat.read(ROOT / path, 4)
    git = shutil.which("git")
    shown = git and subprocess.run(
        [git, "show", f"{release}:{path}"], cwd=ROOT, capture_output=True
    )
    if not shown or shown.returncode:
        pytest.skip(f"this copy has no git history back to {release}")
    released = nbformat.reads(shown.stdout.decode(), 4)
    if code(released) != code(current):  # or else nbval runs the same code
        NotebookClient(released, resources={"metadata": {"path": tmp_path}}).execute()
