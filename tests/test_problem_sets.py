"""The problem sets, released and graded by nbgrader as a lecturer would."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import nbformat
import pytest
from nbgrader.api import Gradebook

COURSE = Path(__file__).parents[1] / "problem-sets"
SETS = ("bands", "sbc", "fits")
# Attempts that skip the work: for each set, code to put in place of its answers.
LAZY = {
    "bands": [
        "def upper_limits(n, z, prob):\n"
        "    band = ew.band(n, prob=2 * prob - 1, points=1000)\n"
        "    return band.upper[np.rint(1000 * z).astype(int)]\n"
        "largest_gap, held = 0.15, 0.9"
    ],
    "sbc": [
        "repairs = dict.fromkeys('ABCD', (0, 1))\n"
        "def run_sbc(draws):\n"
        "    return dict.fromkeys(['mean', 'log_lik', 'log_joint'], ew.check_pit([0.5]))",
        "repairs = dict.fromkeys('ABCD')",
    ],
    "fits": [
        f"keep = dict.fromkeys('ABCDE', {choice})\nestimate, error = FITS['A'].mean(), 0.03"
        for choice in ("(300, [0, 1, 2, 3])", "(0, [0, 1, 2, 3])", "None")
    ],
}


def nbgrader(course, *arguments):
    # nbgrader runs alembic by name, and make does not activate the environment.
    path = {"PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])}
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(
        command, cwd=course, env=os.environ | path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def keys_of(course):
    (course / "keys" / "secret.txt").write_text("for the tests")
    return runpy.run_path(str(course / "keys" / "own_data.py"))


def answer_with(code, path):
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        if cell.cell_type == "code" and cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = code
    nbformat.write(notebook, path)


def mark_scheme(notebook):
    return {
        cell.metadata.nbgrader.grade_id: sum(map(int, re.findall(r"- (\d) point", cell.source)))
        for cell in notebook.cells
        if cell.cell_type == "markdown" and cell.metadata.nbgrader.grade
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", SETS)
def test_the_solution_gets_full_marks_and_lazy_attempts_few(name, tmp_path):
    course = shutil.copytree(COURSE, tmp_path / "course")
    lazy = {f"lazy{place}": code for place, code in enumerate(LAZY[name])}
    keys_of(course)["main"](["solution", "blank", *lazy])
    nbgrader(course, "generate_assignment", name)
    released = (course / "release" / name / f"{name}.ipynb").read_text(encoding="utf-8")
    assert not re.search(r"SOLUTION|HIDDEN|- \d point", released)
    assert {path.suffix for path in (course / "release").rglob("*.*")} == {".ipynb", ".npz"}
    assert "keys" not in released
    for student in ("solution", "blank", *lazy):
        folder = course / "submitted" / student / name
        shutil.copytree(course / ("source" if student == "solution" else "release") / name, folder)
        if student in lazy:
            answer_with(lazy[student], folder / f"{name}.ipynb")
    nbgrader(course, "autograde", name)

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        solution, blank = (book.find_submission(name, who) for who in ("solution", "blank"))
        assert blank.score == 0 and not blank.needs_manual_grade
        assert solution.code_score == solution.max_code_score > 0
        for student in lazy:
            assert book.find_submission(name, student).code_score <= solution.max_code_score / 5
        # Written answers wait for a marker, who here awards each line of the mark scheme.
        source = nbformat.read(COURSE / "source" / name / f"{name}.ipynb", 4)
        for cell, points in mark_scheme(source).items():
            grade = book.find_grade(cell, name, name, "solution")
            assert grade.needs_manual_grade and grade.max_score == points
            grade.manual_score = points
        book.db.commit()
        assert solution.score == solution.max_score == 20


@pytest.mark.parametrize("name", SETS)
def test_students_get_different_answers_and_each_the_same_every_time(name, tmp_path):
    made = keys_of(shutil.copytree(COURSE, tmp_path / "course"))["made"]
    answers = [str(made(name, student)[1]) for student in "abcdef"]
    assert len(set(answers)) == 6 and str(made(name, "d")[1]) == answers[3]
