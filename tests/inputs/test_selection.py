import numpy as np
import pytest

from ecdfwidget.inputs import read_fit
from ecdfwidget.inputs.selection import select

ONE = np.zeros((2, 5))
ODD = ["θ[1]", "θ1", "a.b", "a", "it's", "constructor", "<b>x</b>", "s*"]
FIT = {
    "beta": np.zeros((2, 5, 2)),
    "beta1": ONE,
    "L": np.zeros((2, 5, 2, 2)),
    "sigma": ONE,
    "sigma_y": ONE,
    "pair.1": ONE,
    "pair.2[1]": ONE,
    **dict.fromkeys(ODD, ONE),
    "label": "text",
}


@pytest.mark.parametrize(
    ("variables", "names"),
    [
        ("beta", ["beta[0]", "beta[1]"]),
        ("beta[1]", ["beta[1]"]),
        ("beta[*]", ["beta[0]", "beta[1]"]),
        ("b*a", ["beta[0]", "beta[1]"]),
        ("beta?", ["beta1"]),
        ("beta[0-9]", ["beta1"]),
        ("sig*", ["sigma", "sigma_y"]),
        ("L[1, 0]", ["L[1,0]"]),
        ("L[*,1]", ["L[0,1]", "L[1,1]"]),
        ("θ", ["θ[1]"]),
        ("pair", ["pair.1", "pair.2[1]"]),
        (("sigma", "beta[1]", "sigma"), ["beta[1]", "sigma"]),
        *((name, [name]) for name in ODD),
    ],
)
def test_names_and_patterns(variables, names):
    fit = read_fit(FIT, variables)
    assert list(fit.variables) == names and not fit.skipped


def test_a_selected_variable_that_is_unusable_keeps_its_reason():
    assert list(read_fit(FIT, ["a", "label"]).skipped) == ["label"]


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ("Sigam", "Did you mean 'sigma'"),
        ("beta[12]", r"Did you mean 'beta\[1\]'"),
        (["beta", "zzz*"], "'zzz\\*', which matches nothing.*Choose from 'beta', 'beta1'"),
        ([], "variables is empty"),
    ],
)
def test_wrong_names_get_help(variables, message):
    with pytest.raises(ValueError, match=message):
        read_fit(FIT, variables)


@pytest.mark.parametrize("variables", [3, [0]])
def test_names_are_text(variables):
    with pytest.raises(TypeError, match="as text"):
        read_fit(FIT, variables)


def test_a_tilde_leaves_out():
    elements = {"a": "a", "b[0]": "b", "b[1]": "b", "~c": "~c"}
    assert select(elements, "~b") == {"a", "~c"}
    assert select(elements, ["b", "~b[1]"]) == {"b[0]"}
    assert select(elements, "~c") == {"~c"}
    with pytest.raises(ValueError, match="excludes everything"):
        select(elements, "~*")
