"""Imports point down only, lazy and type-only ones too: see docs/contributing.md."""

import ast
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "ecdfwidget"
# From the bottom up. Two in one layer may not import each other.
LAYERS = [
    {"arguments", "phrases", "scales"},
    {"bands"},
    {"findings"},
    {"inputs", "summary"},
    {"chains"},
    {"calibration"},
    {"samples"},
    {"charts"},
    {"page"},
    {"checks"},
    {"widget"},
    {"__init__"},
    {"teaching"},
]
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}
TREES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")}


def imported_names(path):
    for node in ast.walk(TREES[path]):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def imported_files(path):
    for top, *parts in imported_names(path):
        if top == "ecdfwidget":
            places = [PACKAGE.joinpath(*parts[:length]) for length in range(len(parts), -1, -1)]
            files = (f for p in places for f in (p.with_suffix(".py"), p / "__init__.py"))
            yield next(file for file in files if file in TREES)


def part_of(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def test_every_part_has_a_layer():
    assert set(map(part_of, TREES)) == set(HEIGHT)


@pytest.mark.parametrize("part", sorted(HEIGHT))
def test_a_part_imports_only_itself_and_what_is_below(part):
    used = {
        part_of(file) for path in TREES if part_of(path) == part for file in imported_files(path)
    }
    assert {other for other in used - {part} if HEIGHT[other] >= HEIGHT[part]} == set()


def test_no_files_import_each_other_in_a_circle():
    graph = {path: set(imported_files(path)) for path in TREES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(TREES)


def test_the_engine_needs_only_numpy_and_scipy():
    used = {name[0] for path in TREES if part_of(path) == "bands" for name in imported_names(path)}
    assert used - sys.stdlib_module_names == {"ecdfwidget", "numpy", "scipy"}


@pytest.mark.parametrize("field", ["_finding", "_family"])
def test_only_its_own_file_reaches_into_a_result(field):
    users = {
        path.name
        for path, tree in TREES.items()
        if any(getattr(node, "attr", None) == field for node in ast.walk(tree))
    }
    assert users == {"results.py"}
