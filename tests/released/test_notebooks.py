"""Students keep their copies of a release's notebooks, which must go on running."""

import runpy
import shutil

import nbformat
import pytest
from released.copies import released_notebook, released_text, run, run_if_changed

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
    # Its 09-case-study needs a sampler, and is run by tests/samplers/test_case_study.py.
    "3128e5f": [
        *("00-start-here", "01-pit", "02-simultaneous-bands", "03-power", "03b-mcmc-primer"),
        *("04-simulation-based-calibration", "05-comparing-chains"),
        *("06-autocorrelation-and-thinning", "06b-comparing-samples-and-fits"),
        *("07-predictive-checks", "07b-leave-one-out", "08-your-own-fit"),
    ],
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in RELEASES for name in RELEASES[release]]
)
def test_a_released_notebook_keeps_its_name_and_still_runs(release, name, tmp_path):
    run_if_changed(release, name, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["bands", "sbc", "fits"])
def test_a_released_problem_sets_solution_still_passes_its_hidden_tests(name, tmp_path):
    notebook = released_notebook("3128e5f", f"problem-sets/source/{name}/{name}.ipynb")
    keys, source = tmp_path / "keys", tmp_path / "source"
    for folder in (keys, source / "bands", source / "sbc", source / "fits"):
        folder.mkdir(parents=True)
    script = released_text("3128e5f", "problem-sets/keys/own_data.py")
    (keys / "own_data.py").write_text(script, encoding="utf-8")
    (keys / "secret.txt").write_text("for the tests")
    runpy.run_path(str(keys / "own_data.py"))["main"](["your-id"])
    run(notebook, shutil.copytree(source / name, tmp_path / "submitted" / "your-id" / name))


@pytest.mark.slow
def test_a_guess_is_marked_alike_by_its_option_and_by_an_old_or_a_new_seal(tmp_path):
    rights = ["'no'", "seal('no')", "'806c06'", "'yes'", "None"]
    cells = ["from ecdfwidget.teaching import guess, seal"]
    cells += [f"guess('yes', 'no', right={right})\n6 * 7" for right in rights]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    run(notebook, tmp_path)
    plain, new, old, *others = (cell.outputs[-1].data["text/html"] for cell in notebook.cells[1:])
    assert plain == new == old and len({plain, *others}) == 3
