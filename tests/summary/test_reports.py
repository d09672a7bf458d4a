import pickle
from html import escape

import numpy as np
import pandas as pd
import pytest
from oracles import ar1
from pictures import assert_drawn

import ecdfwidget as ew
from ecdfwidget.teaching import eight_schools

T = np.arange(1000)


@pytest.fixture
def healthy():
    return dict(zip("abc", ar1(np.random.default_rng(0), 0.3, (3, 4, 1000)), strict=True))


def report(draws, **statistics):
    return ew.diagnose({"posterior": draws, "sample_stats": statistics}, prob=0.999)


def diverging(count):
    return np.random.default_rng(1).permutation(4000).reshape(4, 1000) < count


def test_a_pass_says_what_was_and_was_not_checked(healthy):
    assert report(healthy).status == "pass"
    assert "No record of divergences, energy or tree depth" in report(healthy).summary()
    found = report(healthy, diverging=diverging(0), energy=healthy["a"])
    assert found.status == "pass" and "no divergences, E-BFMI at least 1." in found.summary()


def test_any_divergence_rules_out_a_pass_in_words_that_fit_their_number(healthy):
    one, many = (report(healthy, diverging=diverging(count)) for count in (1, 1082))
    assert one.status == many.status == "inconclusive"
    assert one.summary().startswith("Inconclusive: 1 of 4000 draws diverged.\nOne may be harmless")
    assert many.summary().startswith("Inconclusive: 1082 of 4000 draws diverged (27%); do not use")
    assert "harmless" not in many.summary()


def test_low_bfmi_rules_out_a_pass_and_names_its_chain(healthy):
    energy = healthy["a"].copy()
    energy[2] = ar1(np.random.default_rng(2), 0.95, 1000)
    assert (
        "Inconclusive: E-BFMI is below 0.3 in chain 2" in report(healthy, energy=energy).summary()
    )


def test_tree_depth_is_told_but_passes(healthy):
    found = report(healthy, reached_max_treedepth=diverging(50))
    assert found.status == "pass" and "50 of 4000 draws hit the limit" in found.summary()


@pytest.mark.parametrize(
    ("spoil", "status", "words"),
    [
        (lambda x: x + 8 * np.exp(-T / 10), "inconclusive", "warm-up is left in"),
        (lambda x: x + 3 * T / 1000, "inconclusive", "all chains drift upwards in b"),
        (lambda x: x[[0, 1, 1, 3]], "inconclusive", "chain 1 and chain 2 are copies"),
        (lambda x: x + np.c_[[0, 0, 1, 0]], "fail", "in b, chain 2 is higher than the others"),
        (lambda x: ar1(np.random.default_rng(3), 0.93), "inconclusive", "b mixes slowly"),
        (lambda x: np.where(T == 5, np.nan, x), "inconclusive", "draws of b could not be checked"),
        (lambda x: np.where(T == 5, np.inf, x), "inconclusive", "draws of b could not be checked"),
        (lambda x: np.ma.masked_greater(x, 3), "inconclusive", "draws of b could not be checked"),
    ],
)
def test_the_cause_leads_everywhere_and_survives_a_copy(healthy, spoil, status, words):
    made = report(healthy | {"b": spoil(healthy["b"])})
    for found in (made, pickle.loads(pickle.dumps(made)), ew.Report(dict(made), made.skipped)):
        headline = found.summary().splitlines()[0]
        assert found.status == status and words in headline
        assert repr(found).startswith(headline) and escape(headline) in found._repr_html_()
    assert repr(ew.ECDFWidget(made)) == f"ECDFWidget({headline})"
    assert " ".join(made.chart().title["text"]) == headline


def test_constants_and_labels_are_skipped_without_doubt(healthy):
    noise = np.random.default_rng(4).integers(-2, 3, (4, 1000))
    single = (1 + noise * np.finfo(np.float32).eps).astype(np.float32)
    rounded = {"double": 1 + noise * 2e-16, "single": single, "widened": single.astype(float)}
    found = report(healthy | rounded | {"label": np.full((4, 1000), "x")})
    assert found.status == "pass" and set(found.skipped) == {*rounded, "label"}
    small = {"precise": 1e9 + healthy["a"], "tiny": 1e-20 * healthy["b"], "count": 1e7 + noise}
    assert not report(small).skipped


def test_a_word_among_numbers_rules_out_a_pass(healthy):
    table = pd.DataFrame({"chain": np.repeat(range(4), 1000), "a": healthy["a"].ravel()})
    table["b"] = ["oops", *healthy["b"].ravel()[1:]]
    assert ew.diagnose(table).status == "inconclusive"


def test_a_report_of_nothing_is_no_pass(tmp_path):
    found = ew.diagnose({"frozen": np.ones((4, 100))})
    assert found.status == "inconclusive" and "constant" in found.summary()
    found.save(tmp_path / "nothing.svg")
    assert "nothing could be checked" in (tmp_path / "nothing.svg").read_text(encoding="utf-8")


def test_the_funnels_summary_is_about_tau_and_the_order_stays():
    found = ew.diagnose(eight_schools("centred").draws)
    assert found.summary().startswith("Fail: theta narrows to a funnel at low tau")
    assert "chain 3 is stuck at low tau, over draws 0 to 43" in found.summary()
    assert ew.ECDFWidget(found).variable == "tau"
    assert found.to_dict()["p_value"] == sorted(found.to_dict()["p_value"])
    assert next(iter(found)) == "theta[2]"
    assert "divergences gather at low tau" in ew.diagnose(eight_schools("centred").fit).summary()


def test_a_ridge_is_named_by_both_its_variables(healthy):
    walk = ar1(np.random.default_rng(5), 0.995)
    found = report(healthy | {"a": 100 * walk, "c": healthy["c"] - 100 * walk})
    assert "only a + c is well identified" in found.summary()


def test_chance_r_hats_and_alarms_of_time_do_not_spoil_a_large_fit():
    draws = np.moveaxis(ar1(np.random.default_rng(6), 0.65, (200, 4, 1000)), 0, 2)
    found = ew.diagnose(draws, prob=0.999)
    assert sum(check.rhat > 1.01 for check in found.values()) >= 3
    assert found.status == "pass"
    assert "doubtful alone" in repr(found)


def test_a_report_of_one_agrees_with_its_check():
    for draws in ar1(np.random.default_rng(7), 0.75, (40, 4, 1000)):
        assert ew.diagnose(draws).status == ew.check_chains(draws).status


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf", "html"])
def test_a_report_saves_in_every_format(healthy, tmp_path, suffix):
    report({"a": healthy["a"]}, diverging=diverging(3)).save(tmp_path / f"fit.{suffix}")
    assert_drawn(tmp_path / f"fit.{suffix}")
    content = (tmp_path / f"fit.{suffix}").read_bytes()
    marks = {"png": b"\x89PNG", "pdf": b"%PDF"}
    assert marks.get(suffix, b"3 of 4000 draws diverged") in content


def test_chains_that_differ_but_each_mix_are_not_called_slow():
    rates = np.array([[0.3], [0.3], [0.3], [0.6]])
    report = ew.diagnose({"k": np.random.default_rng(0).random((4, 1000)) < rates})
    assert [found.code for found in report.problems] == ["chains_differ", "low_ess"]
    assert report.problems[1].message.startswith("R-hat is high for k")
