"""The problem sets, released and graded by nbgrader as a lecturer would."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig

import nbformat
import pytest
from nbgrader.api import Gradebook
from problem_sets.attempts import LAZY
from problem_sets.classroom import COURSE, SETS, copy_course


def python(course, *arguments):
    # nbgrader runs alembic by name, and make does not activate the environment.
    path = {"PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])}
    command = [sys.executable, *arguments]
    done = subprocess.run(
        command, cwd=course, env=os.environ | path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def answer_with(answers, path):
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        cell.source = answers.get(cell.metadata.get("nbgrader", {}).get("grade_id"), cell.source)
    nbformat.write(notebook, path)


def mark_scheme(notebook):
    return {
        cell.metadata.nbgrader.grade_id: sum(map(int, re.findall(r"- (\d) point", cell.source)))
        for cell in notebook.cells
        if cell.cell_type == "markdown" and cell.metadata.nbgrader.grade
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", SETS)
def test_the_solution_gets_full_marks_and_a_lazy_attempt_few(name, tmp_path):
    course, students = copy_course(tmp_path), ["solution", "blank", "lazy"]
    runpy.run_path(str(course / "keys" / "own_data.py"))["main"](students)
    python(course, "-m", "nbgrader", "generate_assignment", name)
    released = (course / "release" / name / f"{name}.ipynb").read_text(encoding="utf-8")
    assert not re.search(r"SOLUTION|HIDDEN|- \d point", released)
    assert {path.suffix for path in (course / "release").rglob("*.*")} == {".ipynb", ".npz"}
    assert "keys" not in released
    for student in students:
        folder = course / "submitted" / student / name
        shutil.copytree(course / ("source" if student == "solution" else "release") / name, folder)
        if student == "lazy":
            answer_with(next(iter(LAZY[name].values())), folder / f"{name}.ipynb")
    python(course, "-m", "nbgrader", "autograde", name)

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", course_id="ecdf") as book:
        solution, blank, lazy = (book.find_submission(name, student) for student in students)
        assert blank.score == 0 and not blank.needs_manual_grade
        assert solution.code_score == solution.max_code_score > 0
        assert lazy.code_score <= solution.max_code_score / 5
        # Written answers wait for a marker, who here awards each line of the mark scheme.
        source = nbformat.read(COURSE / "source" / name / f"{name}.ipynb", 4)
        for cell, points in mark_scheme(source).items():
            grade = book.find_grade(cell, name, name, "solution")
            assert grade.needs_manual_grade and grade.max_score == points
            grade.manual_score = points
        book.db.commit()
        assert solution.score == solution.max_score == 20


@pytest.mark.slow
def test_the_timeout_reaches_what_runs_a_students_cells(tmp_path):
    script = """
from nbgrader.apps import AutogradeApp
from nbgrader.preprocessors import Execute
app = AutogradeApp()
app.initialize(["bands"])
print(Execute(parent=app).timeout, app.coursedir.course_id)
"""
    assert python(copy_course(tmp_path), "-c", script).split() == ["120", "ecdf"]
