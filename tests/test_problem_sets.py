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
import numpy as np
import pytest
from nbgrader.api import Gradebook

COURSE = Path(__file__).parents[1] / "problem-sets"
SETS = {"bands": "own_sample", "sbc": "own_programs", "fits": "own_fits"}


def nbgrader(course, *arguments):
    # nbgrader runs alembic by name, and make does not activate the environment.
    path = {"PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])}
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(
        command, cwd=course, env=os.environ | path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def mark_scheme(notebook):
    return {
        cell.metadata.nbgrader.grade_id: sum(map(int, re.findall(r"- (\d) point", cell.source)))
        for cell in notebook.cells
        if cell.cell_type == "markdown" and cell.metadata.nbgrader.grade
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", SETS)
def test_the_solution_gets_full_marks_and_a_blank_copy_none(name, tmp_path):
    course = shutil.copytree(COURSE, tmp_path / "course")
    nbgrader(course, "generate_assignment", name)
    released = (course / "release" / name / f"{name}.ipynb").read_text(encoding="utf-8")
    assert not re.search(r"SOLUTION|HIDDEN|- \d point", released)
    for student, folder in {"solution": "source", "blank": "release"}.items():
        shutil.copytree(course / folder / name, course / "submitted" / student / name)
    nbgrader(course, "autograde", name)

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        solution, blank = (book.find_submission(name, who) for who in ("solution", "blank"))
        assert blank.score == 0 and not blank.needs_manual_grade
        assert solution.code_score == solution.max_code_score > 0
        # Written answers wait for a marker, who here awards each line of the mark scheme.
        source = nbformat.read(COURSE / "source" / name / f"{name}.ipynb", 4)
        for cell, points in mark_scheme(source).items():
            grade = book.find_grade(cell, name, name, "solution")
            assert grade.needs_manual_grade and grade.max_score == points
            grade.manual_score = points
        book.db.commit()
        assert solution.score == solution.max_score == 20


@pytest.mark.parametrize(("name", "maker"), SETS.items())
def test_students_get_different_answers_and_each_the_same_every_time(name, maker):
    make = runpy.run_path(str(COURSE / "source" / name / f"{maker}.py"))[maker]
    answers = [str(make(seed)[-1]) for seed in np.arange(8)[:, None].tolist()]
    assert len(set(answers)) > 2
    assert str(make([3])[-1]) == answers[3]
