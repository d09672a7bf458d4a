from itertools import product

import pytest

import ecdfwidget as ew
from ecdfwidget.teaching import explore
from ecdfwidget.teaching.settings import FINE, NAMED, cheapest_first, inputs_of


@pytest.fixture(scope="module")
def controls():
    ranges = {"shift": (-3.0, 3.0, 0.1, 0.0), "scale": (0.5, 2.0, 0.5, 1.0), "n": (1, 100, 1, 50)}
    return explore(lambda shift, scale, n: ew.check_pit([0.2, 0.7]), **ranges).inputs


@pytest.mark.parametrize(
    ("prose", "named"),
    [
        ("Set `shift` to 2 and `scale` to 1.5.", {"shift": [2], "scale": [1.5]}),
        ("Set `scale` to 2 and `shift` to 1.5.", {"shift": [1.5], "scale": [2]}),
        (
            "Try a `shift` of 3, then of \N{MINUS SIGN}0.3. Use 80 values.",
            {"shift": [-0.3, 3], "n": [80]},
        ),
        ("7. About 40% pass, as in lesson 06, and p is 0.123.", {}),
    ],
)
def test_a_number_in_the_prose_goes_to_the_slider_that_is_meant(controls, prose, named):
    found = {
        one.name: [
            value for value, cost in zip(one.values, one.costs, strict=True) if cost == NAMED
        ]
        for one in inputs_of(controls, prose)
    }
    assert {name: values for name, values in found.items() if values} == named


def test_every_setting_comes_once_and_each_value_alone_comes_early(controls):
    inputs = inputs_of(controls, "")
    assert [len(one.values) for one in inputs] == [61, 4, 100]
    costs, settings = zip(*cheapest_first(inputs), strict=True)
    assert sorted(settings) == list(product(range(61), range(4), range(100)))
    assert list(costs) == sorted(costs) and settings[0] == (30, 1, 49)
    early = {setting for cost, setting in zip(costs, settings, strict=True) if cost <= FINE}
    assert {(place, 1, 49) for place in range(61)} | {(30, 1, n) for n in range(100)} <= early
