import base64
import struct
import threading

import ipywidgets
import numpy as np
import pytest
import traitlets
from pictures import assert_drawn

import ecdfwidget as ew
from ecdfwidget.page import payload
from ecdfwidget.widget import output
from ecdfwidget.widget import widget as module

VIEW = "application/vnd.jupyter.widget-view+json"


def uniform(n=100, seed=0):
    return np.random.default_rng(seed).uniform(size=n)


def chains(count=4, shift=0.0, seed=0):
    draws = np.random.default_rng(seed).normal(size=(count, 300))
    draws[-1] += shift
    return draws


def sent_band(widget):
    """The upper limits and the label that the browser has been given."""
    picture = widget.get_state()["_picture"]
    at = picture["panels"][1]["readout"]["upper"]
    return np.frombuffer(picture["numbers"])[at["start"] :][: at["length"]], picture["key"][0][
        "text"
    ]


def test_the_controls_start_at_the_settings_of_the_check():
    check = ew.check_chains(chains(), prob=0.9, method="independent")
    widget = ew.ECDFWidget(check)
    assert (widget.prob, widget.method, widget.variable) == (0.9, "independent", None)
    assert widget.check is check


def test_raw_draws_are_diagnosed_with_the_settings_given():
    widget = ew.ECDFWidget({"a": chains(), "b": chains(shift=1)}, prob=0.8, method="independent")
    assert widget.variable == "b"
    assert widget.check is widget.data["b"]
    assert np.array_equal(sent_band(widget)[0], ew.band(300, chains=4, prob=0.8).upper)


def test_band_label_and_trait_agree_whatever_is_assigned():
    widget = ew.ECDFWidget(ew.check_pit(uniform()))
    for trait, value, level in [
        ("data", ew.check_pit(uniform(), prob=0.8), 0.8),  # follows the data
        ("prob", 0.99, 0.99),
        ("data", ew.check_pit(uniform(seed=1), prob=0.8), 0.99),  # a choice stays
        ("data", ew.check_pit(uniform(), prob=0.9), 0.9),  # unless the data bring a new level
        ("prob", 0.5, 0.5),
        ("prob", None, 0.9),
    ]:
        setattr(widget, trait, value)
        upper, label = sent_band(widget)
        assert widget.prob == level
        assert label.startswith(f"{level:.0%} ")
        assert np.array_equal(upper, ew.band(100, prob=level).upper)


def test_each_variable_of_a_mixed_report_is_shown_at_its_own_confidence_level():
    report = ew.Report({"a": ew.check_pit(uniform(), prob=0.8), "b": ew.check_chains(chains())})
    widget = ew.ECDFWidget(report, variable="a")
    assert (widget.prob, widget.method) == (0.8, "band")
    widget.variable = "b"
    assert (widget.prob, widget.method) == (0.95, "blocks")


def test_a_method_gives_what_the_function_would():
    widget = ew.ECDFWidget(ew.check_chains(chains(shift=0.2)))
    widget.method = "independent"
    assert widget.check.p_value == ew.check_chains(chains(shift=0.2), method="independent").p_value


def test_thinning_switches_the_method_and_ends_with_it():
    widget = ew.ECDFWidget(chains())
    widget.thin = 3
    assert (widget.method, widget.check.band.n) == ("thin", 100)
    widget.method = "blocks"
    assert (widget.thin, widget.check.band.n) == (None, 300)


def test_choices_that_no_longer_apply_give_way():
    widget = ew.ECDFWidget({"a": chains()}, variable="a", thin=2, isolated=3, bins=20)
    widget.data = ew.check_ranks(np.arange(50) % 5, max_rank=4)
    assert (widget.variable, widget.thin, widget.isolated) == (None, None, None)
    assert (widget.method, widget.bins) == ("band", 5)
    widget.views = ["coverage"]
    widget.data = chains()
    assert widget.views == ("histogram", "ecdf", "difference", "trace", "values")


def test_a_chosen_variable_stays_selected_in_a_new_fit():
    widget = ew.ECDFWidget({"a": chains(), "b": chains(shift=1)})
    widget.data = {"a": chains(shift=1), "b": chains()}
    assert widget.variable == "a"
    widget.variable = "b"
    widget.data = {"a": chains(shift=2), "b": chains()}
    assert widget.variable == "b"


def test_an_array_changed_in_place_can_be_assigned_again():
    draws = chains()
    widget = ew.ECDFWidget(draws)
    draws[0] += 2
    widget.data = draws
    assert widget.check.rejected


@pytest.mark.parametrize(
    ("trait", "value", "error", "advice"),
    [
        ("prob", 95, ValueError, "0.95"),
        ("prob", float("nan"), ValueError, "0.95"),
        ("prob", "0.9", TypeError, "0.95"),
        ("method", "pot", ValueError, "'blocks'"),
        ("thin", 0, ValueError, "1 or more"),
        ("thin", 300, ValueError, "at most"),
        ("bins", 2.0, TypeError, "not an integer"),
        ("bins", 10**9, ValueError, "at most"),
        ("views", [], ValueError, "'ecdf'"),
        ("views", ["coverage"], ValueError, "chains do not have"),
        ("views", 3, TypeError, "list of names"),
        ("isolated", 4, ValueError, "0 to 3"),
        ("variable", "thetta", ValueError, "'theta'"),
        ("variable", "flat", ValueError, "skipped"),
        ("brush", (0.6, 0.2), ValueError, "low < high"),
        ("brush", 0.5, TypeError, "low < high"),
        ("pointwise", None, TypeError, "True or False"),
        ("data", {"flat": np.ones((4, 300))}, ValueError, "flat"),
    ],
)
def test_a_bad_value_is_explained_and_changes_nothing(trait, value, error, advice):
    fit = {"theta": chains(), "flat": np.ones((4, 300))}
    widget = ew.ECDFWidget(fit)
    before = widget.get_state()
    with pytest.raises(error, match=advice):
        setattr(widget, trait, value)
    after = widget.get_state()
    assert advice in after["_error"]
    assert {**after, "_error": ""} == before

    open_widgets = len(ipywidgets.Widget.get_manager_state()["state"])
    with pytest.raises(error, match=advice):
        ew.ECDFWidget(**{"data": fit, trait: value})
    assert len(ipywidgets.Widget.get_manager_state()["state"]) == open_widgets


def test_an_interrupted_update_puts_the_control_back(monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    widget = ew.ECDFWidget(ew.check_pit(uniform()))
    monkeypatch.setattr(payload, "picture", interrupt)
    with pytest.raises(KeyboardInterrupt):
        widget.prob = 0.5
    assert widget.prob == 0.95


def test_observers_see_the_new_check_and_traits_can_be_linked():
    widget, seen = ew.ECDFWidget(ew.check_pit(uniform())), []
    widget.observe(lambda change: seen.append(widget.check.band.coverage), "prob")
    slider = ipywidgets.FloatSlider(0.95, min=0.5, max=0.99)
    traitlets.link((slider, "value"), (widget, "prob"))
    slider.value = 0.5
    assert seen == [pytest.approx(0.5, abs=0.03)]


def test_brushed_draws_are_numbered_as_in_the_unthinned_chains():
    draws = chains()
    widget = ew.ECDFWidget(draws, thin=3)
    assert widget.brushed is None
    widget.brush = (0.9, 1)
    picked = np.concatenate([chain[i] for chain, i in zip(draws, widget.brushed, strict=True)])
    assert len(picked) == 40
    assert picked.min() > np.quantile(draws, 0.8)


def test_only_the_selected_curves_go_to_the_browser():
    checks = {f"x[{i}]": ew.check_pit(uniform(seed=i)) for i in range(20)}
    many = ew.ECDFWidget(ew.Report(checks), variable="x[3]").get_state()
    alone = ew.ECDFWidget(checks["x[3]"])._picture
    assert all(many["_picture"][part] == alone[part] for part in ("panels", "numbers"))
    assert set(many["_listing"]) == {"names", "statuses", "reasons", "sorts", "firstSort"}


def test_the_output_has_a_png_and_a_stable_text():
    widget = ew.ECDFWidget(ew.check_pit(uniform()))
    bundle, metadata = widget._repr_mimebundle_()
    assert set(bundle) == {"text/plain", "image/png", VIEW}
    assert bundle["text/plain"] == repr(ew.ECDFWidget(ew.check_pit(uniform())))
    assert_drawn(bundle)
    width, height = struct.unpack_from(">II", base64.b64decode(bundle["image/png"]), 16)
    assert width > metadata["image/png"]["width"] > height > 200
    widget.png = False
    assert set(widget._repr_mimebundle_()[0]) == {"text/plain", VIEW}


def test_a_closed_widget_opens_again_when_it_is_shown():
    widget = ew.ECDFWidget(ew.check_pit(uniform()), png=False)
    widget.close()
    output.show(widget, None)
    assert widget.comm and widget.layout.comm and VIEW in widget._repr_mimebundle_()[0]


def test_a_png_that_fails_does_not_take_the_widget_with_it(monkeypatch):
    monkeypatch.setattr(module, "png_bundle", lambda *args: 1 / 0)
    with pytest.warns(UserWarning, match="PNG could not be drawn"):
        assert VIEW in ew.ECDFWidget(ew.check_pit(uniform()))._repr_mimebundle_()[0]


def test_the_chart_follows_the_controls():
    widget = ew.ECDFWidget({"mu": chains()}, views="difference", prob=0.8, independent=True)
    spec = widget.chart().to_dict()
    assert len(spec["vconcat"][0]["vconcat"][0]["concat"]) == 1
    assert spec["title"]["text"][0].startswith("mu · ")
    assert "Dashed: 80%" in " ".join(spec["vconcat"][0]["title"]["text"])


def test_data_assigned_while_the_browser_changes_a_control_are_not_lost(monkeypatch):
    widget, new = ew.ECDFWidget(ew.check_pit(uniform())), ew.check_pit(uniform() ** 3)
    cell = threading.Thread(target=setattr, args=(widget, "data", new))
    picture = payload.picture

    def overtaken(*arguments):
        if cell.ident is None:
            cell.start()
            cell.join(0.2)  # time to go as far as it can
        return picture(*arguments)

    monkeypatch.setattr(payload, "picture", overtaken)
    widget.set_state({"bins": 7})
    cell.join()
    assert (widget.check, widget.bins) == (new, 7)


def test_discarding_equals_checking_the_rest_for_the_whole_fit():
    start = 8 * np.exp(-np.arange(300) / 5)
    diverging = np.tile(start > 1, (4, 1))
    fit = {"a": chains() + start, "b": chains(seed=1) + start, "diverging": diverging}
    widget = ew.ECDFWidget(fit, brush=(0.9, 1))
    variable = widget.variable
    assert widget.discard == 0 and "warm-up" in repr(widget)
    widget.discard = 50
    rest = ew.diagnose({name: draws[:, 50:] for name, draws in fit.items()})
    assert repr(widget) == f"ECDFWidget({rest.summary().splitlines()[0]})"
    assert (widget.variable, widget.check.p_value) == (variable, rest[variable].p_value)
    picked = [chain[held] for chain, held in zip(fit[variable], widget.brushed, strict=True)]
    assert sorted(np.concatenate(picked)) == sorted(fit[variable][:, 50:].ravel())[900:]
    widget.discard = 0
    assert widget.check is widget.data[variable]


def test_a_discard_that_no_longer_applies_gives_way():
    widget = ew.ECDFWidget(chains(), discard=200)
    assert widget.check.band.n == 100
    with pytest.raises(ValueError, match="at most 296"):
        widget.discard = 297
    widget.data = chains()[:, :150]
    assert (widget.discard, widget.check.band.n) == (0, 150)
    with pytest.raises(ValueError, match="no chains"):
        ew.ECDFWidget(ew.check_pit(uniform()), discard=5)


def test_the_brush_counts_weighted_draws_by_their_weight():
    rng = np.random.default_rng(0)
    x = rng.normal(size=2000)
    pd = pytest.importorskip("pandas")
    # These weights turn N(0, 1) into N(1, 1).
    samples = {
        "weighted": pd.DataFrame({"x": x, ".log_weight": x}),
        "target": rng.normal(1, 1, 2000),
    }
    widget = ew.ECDFWidget(ew.check_samples(samples), brush=(0.5, 1))
    counts = widget._brush_counts["counts"]
    assert sum(counts) == 2000
    assert counts[0] == pytest.approx(1000, abs=100)
    assert len(widget.brushed[0]) < 400
