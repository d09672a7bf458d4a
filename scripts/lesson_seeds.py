"""Show how typical the lessons' examples are: python scripts/lesson_seeds.py [01 03b ...]

Each lesson is run as it is stored, and again with other seeds. A line of output that changes is
printed with the range of each number, or with its other wordings. Keep an example only if the
prose around it holds for most seeds. Lesson 09 runs only if it is named, and needs NumPyro.
"""

import argparse
import ast
import contextlib
import io
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest.mock import patch

import nbformat
import numpy as np
from refresh_notebooks import NOTEBOOKS, find

import ecdfwidget as ew
from ecdfwidget import teaching

NUMBER = re.compile(r"(?<![\w\[.])-?\d+(?:\.\d+)?(?:e-?\d+)?")
TAKE_A_SEED = ("ar1", "explore", "false_alarm_rate", "power")
APART = 1000  # between the seeds of two runs


def reseeded(function: Callable[..., Any], run: int) -> Callable[..., Any]:
    def call(*args: Any, seed: Any = 0, **options: Any) -> Any:
        moved = seed + APART * run if isinstance(seed, int) else seed
        return function(*args, seed=moved, **options)

    return call


def verdict(result: ew.Check | ew.Report) -> str:
    headline, second, *_ = [*result.summary().splitlines(), ""]
    is_read = result.status == "fail" and isinstance(result, ew.Check)
    return f"{headline} {second.split('. ')[0]}" if is_read else headline


def print_verdicts(checks: dict[str, ew.Check], title: str) -> None:
    for name, check in checks.items():
        print(f"{name}: {verdict(check)}")


def outputs(path: Path, run: int) -> Iterator[tuple[int, str]]:
    """What each cell prints, with verdicts in place of pictures."""
    names: dict[str, Any] = {}
    replaced = {name: reseeded(getattr(teaching, name), run) for name in TAKE_A_SEED}
    replaced["guess"] = lambda *options, right: None
    with (
        patch.dict(vars(teaching), replaced),
        patch.object(teaching.plots, "differences", print_verdicts),
    ):
        for index, cell in enumerate(nbformat.read(path, 4).cells):
            if cell.cell_type != "code" or "mystery(" in cell.source:
                continue
            source = re.sub(r"(default_rng\(|SEED = )(\d+)", rf"\1\2 + {APART * run}", cell.source)
            *before, last = ast.parse(source).body
            shows = isinstance(last, ast.Expr)
            source = ast.unparse(ast.Module(before, [])) + "\n" + "_ = " * shows + ast.unparse(last)
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(source, names)
                shown = names.pop("_", None)
                if isinstance(widget := getattr(shown, "widget", shown), ew.ECDFWidget):
                    print(verdict(widget.data))
                    shown.close()
            yield index, printed.getvalue()


def report(path: Path, seeds: int) -> None:
    lines: dict[tuple[int, int], list[str]] = defaultdict(list)
    for run in range(1 + seeds):
        for cell, text in outputs(path, run):
            for place, line in enumerate(text.splitlines()):
                lines[cell, place].append(" ".join(line.split()))
    print(f"== {path.name}")
    for (cell, _), (stored, *others) in lines.items():
        if set(others) == {stored}:
            continue
        wording = NUMBER.sub("#", stored)
        alike = [line for line in others if NUMBER.sub("#", line) == wording]
        print(f"cell {cell}: {stored}\n    so in {len(alike)} of {seeds}", end="")
        for values in np.array([NUMBER.findall(line) for line in alike], float).T:
            if np.ptp(values):
                low, middle, high = np.quantile(values, [0, 0.5, 1])
                print(f"; {middle:.3g} ({low:.3g} to {high:.3g})", end="")
        print()
        unlike = Counter(NUMBER.sub("#", line) for line in others if line not in alike)
        for line, count in unlike.most_common(3):
            print(f"    {count} times: {line}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Run the lessons with other seeds.")
    parser.add_argument("notebooks", nargs="*", type=find, help="default: all that need no sampler")
    parser.add_argument("--seeds", type=int, default=20)
    options = parser.parse_args()
    for path in options.notebooks or sorted(NOTEBOOKS.glob("*.ipynb"))[:-1]:
        report(path, options.seeds)


if __name__ == "__main__":
    main()
