import ipywidgets
import numpy as np
import pytest
from pictures import assert_drawn

import ecdfwidget as ew
from ecdfwidget.teaching.playground import explore

CHECK = ew.check_pit(np.linspace(0.01, 0.99, 30))


def fixed(**arguments):
    return CHECK


def new_sample(playground):
    playground.children[0].children[-1].click()


def test_the_random_numbers_stay_until_a_new_sample_is_asked_for():
    seen = []

    def function(shift, rng):
        seen.append(rng.random())
        return CHECK

    playground = explore(function, seed=7, shift=(-1.0, 1.0))
    playground.inputs["shift"].value = 0.5
    new_sample(playground)
    playground.inputs["shift"].value = 0.7
    new_sample(playground)
    assert seen[0] == seen[1] == np.random.default_rng(7).random()
    assert seen[2] == seen[3]
    assert len(set(seen)) == 3


def test_a_function_without_rng_gets_no_button():
    playground = explore(fixed, a=(0, 3))
    assert playground.children[0].children == (playground.inputs["a"],)


@pytest.mark.parametrize(
    ("form", "kind", "start"),
    [
        ((0, 10), ipywidgets.IntSlider, 5),
        ((-1.0, 1.0), ipywidgets.FloatSlider, 0),
        ((0, 1, 0.25), ipywidgets.FloatSlider, 0.5),
        ((10, 500, 10, 40), ipywidgets.IntSlider, 40),
        ((-5, -1, 1, -2), ipywidgets.IntSlider, -2),
        (["x", "y"], ipywidgets.Dropdown, "x"),
        ({"first": 3, "second": 4}, ipywidgets.Dropdown, 3),
        (True, ipywidgets.Checkbox, True),
        (ipywidgets.FloatLogSlider(10), ipywidgets.FloatLogSlider, 10),
    ],
)
def test_each_form_of_range_gives_its_input(form, kind, start):
    control = explore(fixed, a=form).inputs["a"]
    assert isinstance(control, kind)
    assert (control.value, control.description) == (start, "a")


def test_inputs_start_at_the_defaults_of_the_function():
    playground = explore(lambda a=0.3, b="y": CHECK, a=(0, 1), b=["x", "y"])
    assert repr(playground) == "Playground(a=0.3, b=y)"


def test_a_chosen_confidence_level_outlasts_a_move_of_a_slider():
    playground = explore(
        lambda n, rng: ew.check_pit(rng.uniform(size=n)), n=(10, 90), controls={"prob": 0.8}
    )
    playground.inputs["n"].value = 70
    assert np.array_equal(playground.widget.check.band.upper, ew.band(70, prob=0.8).upper)


def test_an_error_keeps_the_picture_and_goes_when_the_slider_moves_on():
    playground = explore(lambda a: 1 / a and CHECK, a=(0, 4))
    playground.inputs["a"].value = 0
    assert playground.widget._error.startswith("ZeroDivisionError")
    assert playground.widget.check is CHECK
    playground.inputs["a"].value = 1
    assert playground.widget._error == ""


def test_the_output_has_a_png_and_a_stable_text():
    bundle, _ = explore(fixed, a=(0, 4))._repr_mimebundle_()
    assert_drawn(bundle)
    assert set(bundle) == {"text/plain", "image/png", "application/vnd.jupyter.widget-view+json"}
    assert bundle["text/plain"] == "Playground(a=2)"


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"a": (1, 0)}, ValueError, "min < max"),
        ({"a": (0, np.inf)}, ValueError, "finite"),
        ({"a": (0, 1, 0)}, ValueError, "step > 0"),
        ({"a": (0, 1, 0.1, 2)}, ValueError, "outside 0 to 1"),
        ({"a": 3}, TypeError, "a is 3, which is not a range"),
        ({"a": ("x", "y")}, TypeError, "a list"),
        ({"a": []}, ValueError, "no options"),
        ({}, TypeError, "missing a required argument: 'a'"),
        ({"a": (0, 1), "b": (0, 1)}, TypeError, "'b'"),
        ({"a": (0, 1), "rng": (0, 1)}, ValueError, "Use seed"),
        ({"a": (0, 1), "seed": (0, 9)}, TypeError, "seed is"),
    ],
)
def test_bad_arguments_are_explained(arguments, error, message):
    with pytest.raises(error, match=message):
        explore(lambda a: CHECK, **arguments)


def test_a_menu_may_hold_arrays():
    samples = {"even": np.linspace(0.01, 0.99, 50), "bent": np.linspace(0.01, 0.99, 50) ** 4}
    playground = explore(lambda u: ew.check_pit(u), u=samples)
    playground.inputs["u"].label = "bent"
    assert playground.widget.check.rejected
    assert repr(playground) == "Playground(u=bent)"


def open_widgets():
    return set(ipywidgets.Widget.get_manager_state()["state"])


def test_closing_closes_every_part_but_an_input_that_was_passed_in():
    borrowed = ipywidgets.IntText(3)
    explore(fixed, a=(0, 4)).close()  # opens what all widgets share
    before = open_widgets()
    playground = explore(lambda a, b, rng: fixed(a=a), a=(0, 4), b=borrowed)
    assert len(open_widgets()) > len(before) + 10
    playground.close()
    assert open_widgets() == before and borrowed.comm
