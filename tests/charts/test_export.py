import json
import re

import numpy as np
import pytest
import vl_convert
from pictures import assert_drawn, saved_widget

import ecdfwidget as ew


@pytest.fixture(scope="module")
def check():
    return ew.check_pit(np.linspace(0.01, 0.99, 20))


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.png", b"\x89PNG"), ("a.SVG", b"<svg"), ("a.pdf", b"%PDF"), ("a.html", b"<!doctype html>")],
)
def test_the_suffix_picks_the_format(check, tmp_path, name, start):
    check.save(str(tmp_path / name))
    assert (tmp_path / name).read_bytes().startswith(start)
    assert_drawn(tmp_path / name)
    assert [file.name for file in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("a.jpg", ValueError, r"\.png, \.svg, \.pdf, \.html"),
        ("a", ValueError, "suffix"),
        ("missing/a.png", FileNotFoundError, "Create it first"),
    ],
)
def test_a_bad_path_is_explained(check, tmp_path, name, error, message):
    with pytest.raises(error, match=message):
        check.save(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_path_must_be_a_path(check):
    with pytest.raises(TypeError, match="path is of type NoneType"):
        check.save(None)


def test_a_failed_conversion_leaves_the_old_file(check, tmp_path, monkeypatch):
    def fail(*args, **kwargs):
        raise ValueError("conversion failed")

    (tmp_path / "a.png").write_text("old")
    monkeypatch.setattr(vl_convert, "vegalite_to_png", fail)
    with pytest.raises(ValueError, match="conversion failed"):
        check.save(tmp_path / "a.png")
    assert (tmp_path / "a.png").read_text() == "old"


@pytest.mark.parametrize("name", ["constructor", "toString", "if", "__proto__", "datum.x"])
def test_names_that_mean_something_to_vega_are_drawn(name, tmp_path):
    x, y = np.random.default_rng(0).normal(size=(2, 4, 100))
    results = [
        ew.check_samples({name: x, "b": y}),
        ew.compare({name: {name: x}, "b": {name: y + 1}}),
        ew.diagnose({name: x + np.arange(4)[:, None], "b": y}),
    ]
    for result in results:
        result.save(tmp_path / "a.svg")
        assert_drawn(tmp_path / "a.svg")
        assert f">{name}<" in (tmp_path / "a.svg").read_text()


def test_a_saved_report_keeps_parameters_before_derived_elements(tmp_path):
    rng = np.random.default_rng(0)
    beta = rng.normal(size=(4, 200, 3))
    beta[0, :, 0] += 1
    fit = {"beta": beta, "sigma": rng.normal(size=(4, 200)), "mu": beta @ (1 + rng.random((3, 70)))}
    report = ew.diagnose(fit, points=10)
    assert "sigma" not in list(report)[:50]
    report.save(tmp_path / "fit.html")
    content = re.search(r'id="content">(.*)</script>', (tmp_path / "fit.html").read_text("utf-8"))
    names = set(dict(saved_widget(json.loads(content[1]))[0]["pictures"]))
    assert len(names) == 50
    assert {"beta[0]", "beta[1]", "beta[2]", "sigma"} <= names
