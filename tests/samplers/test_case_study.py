"""The last lesson, whose claims must hold whatever the seed and the processor."""

import re
from pathlib import Path

import nbformat
import pytest
from released.copies import released_notebook, run, run_if_changed

from ecdfwidget.teaching import check_answer

LESSON = Path(__file__).parents[2] / "notebooks" / "09-case-study.ipynb"
CLAIMS = """
report = ew.diagnose(first)
assert report.status != "pass" and "trade off" in report.summary().splitlines()[0]
assert ew.ECDFWidget(report).partner.startswith(("by_sex", "intercept"))
for mcmc in (second, third):
    assert all(one.rhat < 1.02 and one.ess_bulk > 400 for one in ew.diagnose(mcmc).values())
assert check.status == "fail" and len(check.by(birds["species"]).flagged) == 3
assert mended.status == "pass" == mended.by(birds["species"]).status
assert np.quantile(second.get_samples()["slope"], 0.95) < 0
assert np.quantile(third.get_samples()["slope"], 0.05) > 0
"""


def test_it_runs_and_shows_what_it_says_on_another_seed(tmp_path):
    notebook = nbformat.read(LESSON, 4)
    notebook.cells[1].source += "\nSEED = 7"
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS))
    run(notebook, tmp_path)
    assert not notebook.cells[-1].outputs


def test_the_released_copy_keeps_its_name_and_still_runs(tmp_path):
    run_if_changed("3128e5f", "09-case-study", tmp_path)


def models_of(notebook):
    names, cells = {}, notebook.cells
    for source in (cells[1].source, cells[3].source):
        exec(source, names)
    for cell in cells:
        if solution := re.match(r"<details>.*?```python\n(def .*?)```", cell.source, re.S):
            exec(solution[1], names)
    return names


@pytest.fixture(scope="module")
def models():
    return models_of(nbformat.read(LESSON, 4))


@pytest.mark.parametrize(
    ("exercise", "model", "status", "why"),
    [
        ("9.1", "second_model", "correct", "Now fit it"),
        ("9.1", "first_model", "wrong", "more parameters"),
        ("9.2", "second_model", "wrong", "the species"),
        ("9.2", "third_model", "correct", "Now fit it"),
    ],
)
def test_the_self_checks_tell_the_models_apart(models, exercise, model, status, why):
    feedback = check_answer(exercise, models[model])
    assert feedback.status == status and why in feedback.message
    assert check_answer(exercise, lambda *given: ...).status == "unanswered"


@pytest.mark.parametrize(
    ("exercise", "right", "wrong"),
    [("9.1", "second_model", "first_model"), ("9.2", "third_model", "second_model")],
)
def test_each_released_exercise_keeps_its_number_and_its_answer(exercise, right, wrong):
    released = models_of(released_notebook("3128e5f", "notebooks/09-case-study.ipynb"))
    statuses = [check_answer(exercise, released[name]).status for name in (right, wrong)]
    assert statuses == ["correct", "wrong"]
