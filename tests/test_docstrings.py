"""What Shift-Tab shows: numpydoc, with an example that runs."""

import doctest
import inspect
import re
from pathlib import Path

import numpy as np
import pytest

import ecdfwidget as ew
from ecdfwidget import teaching
from ecdfwidget.teaching import diagrams, plots


def defined_members(owner):
    return [
        member
        for name, member in vars(owner).items()
        if not name.startswith("_")
        and callable(member)
        and getattr(member, "__module__", None) == inspect.getmodule(owner).__name__
    ]


EXPORTED = [getattr(module, name) for module in (ew, teaching) for name in module.__all__]
PUBLIC = [
    *filter(callable, EXPORTED),
    plots.Picture,
    *defined_members(plots),
    *defined_members(diagrams),
    *filter(inspect.isfunction, defined_members(ew.Check) + defined_members(ew.Report)),
    ew.ECDFWidget.chart,
]
CALLED = [thing for thing in PUBLIC if thing not in (ew.Band, ew.Check)]  # users make neither


@pytest.mark.parametrize("thing", PUBLIC, ids=lambda thing: thing.__qualname__)
def test_each_public_name_has_an_example_that_runs(thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = inspect.getdoc(thing), {"ew": ew, "np": np, thing.__name__: thing}
    assert "\nExamples\n--------\n>>> " in text
    test = doctest.DocTestParser().get_doctest(text, names, thing.__qualname__, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0


@pytest.mark.parametrize("thing", CALLED, ids=lambda thing: thing.__qualname__)
def test_each_argument_is_described(thing):
    signature = inspect.signature(thing.__init__ if inspect.isclass(thing) else thing)
    section = inspect.getdoc(thing).partition("Parameters\n----------\n")[2].partition("\n\n")[0]
    described = re.findall(r"\w+", " ".join(re.findall(r"^\S[^:\n]*", section, re.MULTILINE)))
    assert set(described) == set(signature.parameters) - {"self"}


def test_there_is_one_docstring_style():
    files = Path(ew.__file__).parent.rglob("*.py")
    google = re.compile(r"^ *(Args|Returns|Attributes|Raises):$", re.MULTILINE)
    assert [file.name for file in files if google.search(file.read_text(encoding="utf-8"))] == []
