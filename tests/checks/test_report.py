import pickle

import numpy as np
import pytest
from oracles import ar1, assert_rate

import ecdfwidget as ew


def with_p(p):
    """PIET of one value has that value's own two-sided p-value."""
    return ew.check_pit([p / 2], method="piet")


def test_holms_adjustment_by_hand():
    report = ew.Report(
        {"c": with_p(0.03), "a": with_p(0.011), "d": with_p(0.04), "b": with_p(0.016)}
    )
    assert list(report) == ["a", "b", "c", "d"]
    assert report.to_dict()["p_adjusted"] == pytest.approx([0.044, 0.048, 0.06, 0.06])
    assert report.flagged == ("a", "b")
    assert report.to_dict()["flagged"] == [True, True, False, False]
    assert "rejected alone" in repr(report)


def test_sbc_ranks_are_flagged_at_the_family_wise_error_rate():
    fits = np.random.default_rng(0).integers(20, size=(600, 10, 200))
    reports = [ew.Report({str(i): ew.check_ranks(r, 19) for i, r in enumerate(f)}) for f in fits]
    assert_rate([bool(report.flagged) for report in reports], 0.05)


def test_poor_draws_come_before_healthy_ones_whatever_their_p_value():
    rng = np.random.default_rng(1)
    sticky = ar1(rng, 0.99, 500)
    checks = {
        "fine": with_p(0.2),
        "poor": ew.check_chains([sticky, sticky[::-1]]),
        "bad": with_p(1e-5),
    }
    report = ew.Report(checks)
    assert list(report) == ["bad", "poor", "fine"]
    assert repr(report).startswith("Fail: for bad,")
    assert "Also, poor mixes slowly" in repr(report)


def test_names_stay_text():
    names = ["θ[1]", "a.b", "it's", "constructor", "<b>x</b>"]
    report = ew.Report(dict.fromkeys(names, with_p(0.5)), skipped={"<i>": "<script>"})
    html = report._repr_html_()
    assert "&lt;b&gt;x&lt;/b&gt;" in html and "θ[1]" in html
    assert not any(tag in html for tag in ("<b>", "<i>", "<script>"))
    assert all(name in repr(report) for name in names)


def test_a_report_is_an_immutable_picklable_mapping():
    source = {"mu": with_p(0.01)}
    report = pickle.loads(pickle.dumps(ew.Report(source, skipped={"c": "constant"})))
    source.clear()
    assert (len(report), "mu" in report, report.get("x"), report.flagged) == (
        1,
        True,
        None,
        ("mu",),
    )
    with pytest.raises(TypeError):
        report.skipped["d"] = ""
    with pytest.raises(KeyError, match="Did you mean 'mu'"):
        report["mu_"]
    with pytest.raises(KeyError, match="skipped: constant"):
        report["c"]


def test_empty_and_wrong_contents():
    assert repr(ew.Report({})) == "Inconclusive: nothing could be checked."
    with pytest.raises(TypeError, match=r"checks\['a'\] is a list.*diagnose"):
        ew.Report({"a": [1, 2]})
