"""Marks attempts at the problem sets in one process, which is far quicker than nbgrader.

cd tests && python -m problem_sets.classroom 30 [SET ...]    # every attempt, for 30 students
"""

import contextlib
import functools
import io
import json
import runpy
import shutil
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from problem_sets.attempts import LAZY, MISTAKES, VALID

COURSE = Path(__file__).parents[2] / "problem-sets"
SETS = ("bands", "sbc", "fits", "predictive")


def copy_course(folder):
    """Without any class's secret, data or work that the checkout may hold."""
    for part in ("keys", "source"):
        shutil.copytree(COURSE / part, folder / part, ignore=shutil.ignore_patterns("data"))
    shutil.copy(COURSE / "nbgrader_config.py", folder)
    (folder / "keys" / "secret.txt").write_text("for the tests")
    return folder


def code_cells(name):
    notebook = json.loads((COURSE / "source" / name / f"{name}.ipynb").read_text(encoding="utf-8"))
    return [
        (cell["metadata"]["nbgrader"], "".join(cell["source"]))
        for cell in notebook["cells"]
        if cell["cell_type"] == "code" and "nbgrader" in cell["metadata"]
    ]


class Classroom:
    def __init__(self, folder):
        self.folder = copy_course(folder)
        self.keys = {path.name: runpy.run_path(str(path)) for path in folder.glob("keys/*.py")}
        self.made = functools.lru_cache(maxsize=8)(self.keys["own_data.py"]["made"])
        self.keys["own_data.py"]["made"] = self.made
        self.given = functools.lru_cache(maxsize=2)(self._run_given_cells)
        (folder / "data").mkdir()

    def _run_given_cells(self, name, student):
        np.savez(self.folder / "data" / f"{student}.npz", **self.made(name, student)[0])
        variables = {"STUDENT": student}
        with contextlib.chdir(self.folder), contextlib.redirect_stdout(io.StringIO()):
            for cell, source in code_cells(name):
                if not cell["solution"] and not cell["grade"]:
                    exec(source, variables)
        # The hidden tests get the keys that are loaded already.
        return variables | {"runpy": SimpleNamespace(run_path=lambda p: self.keys[Path(p).name])}

    def lost(self, name, student, answers):
        """The points of each test cell that fails, with `answers` in place of the model's cells."""
        cells, lost = code_cells(name), {}
        assert set(answers) <= {cell["grade_id"] for cell, _ in cells if cell["solution"]}
        variables = self.given(name, student) | {
            "rng": np.random.default_rng(list(student.encode()))
        }
        for cell, source in cells:
            # An answer that crashes is an error here: it would lose points for the wrong reason.
            if cell["solution"]:
                exec(answers.get(cell["grade_id"], source), variables)
            elif cell["grade"]:
                try:
                    exec(source, variables)
                except (AssertionError, TypeError):  # the second, where None was wrongly given
                    lost[cell["grade_id"]] = cell["points"]
        return lost


def automatic_points(name):
    return sum(cell["points"] for cell, _ in code_cells(name) if cell["grade"])


def main(size, names):
    with tempfile.TemporaryDirectory() as folder:
        classroom = Classroom(Path(folder))
        for name in names:
            attempts = {"model solution": {}}
            attempts |= {f"valid: {label}": cells for label, cells in VALID[name].items()}
            attempts |= {f"lazy: {label}": cells for label, cells in LAZY[name].items()}
            attempts |= {f"mistake: {label}": cells for label, (_, cells) in MISTAKES[name].items()}
            full, marks = automatic_points(name), {label: [] for label in attempts}
            for student in range(size):
                for label, answers in attempts.items():
                    lost = classroom.lost(name, f"student{student}", answers)
                    marks[label].append(full - sum(lost.values()))
            print(f"\n{name}: mean, least and most of {full} automatic points")
            for label, points in marks.items():
                print(
                    f"{np.mean(points):5.1f} {min(points):3} {max(points):3}  {label}", flush=True
                )


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:] or SETS)
