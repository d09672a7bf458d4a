import numpy as np
import pytest

import ecdfwidget as ew
from ecdfwidget.checks.results import family_of, finding_of
from ecdfwidget.summary.variable import caption_alone, caption_among, listed_status

EVEN = (np.arange(200) + 0.5) / 200


@pytest.fixture(scope="module")
def report():
    bent = (ew.check_pit(EVEN**power) for power in np.arange(1, 2, 0.02))
    checks = {"barely": next(c for c in bent if c.p_value < 0.02), "far": ew.check_pit(EVEN**3)}
    return ew.Report(checks | dict.fromkeys(map(str, range(50)), ew.check_pit(EVEN)))


def test_label_and_claim_make_up_the_headline(report):
    for check in (report["far"], report["0"]):
        verdict = caption_alone(finding_of(check))
        assert check.summary().startswith(f"{verdict.label}: {verdict.claim}\n")


def test_a_rejection_by_chance_is_neither_a_failure_nor_a_pass(report):
    names = ["far", "barely", "0"]
    assert [listed_status(family_of(report), name) for name in names] == ["fail", "chance", "pass"]
    verdicts = [caption_among(family_of(report), name, finding_of(report[name])) for name in names]
    assert [verdict.label for verdict in verdicts] == ["Fail", "Not flagged", "Pass"]
    assert verdicts[1].advice == ""


@pytest.mark.parametrize(
    ("prob", "label"), [(0.97, "Not flagged"), (0.5, "Fail"), (0.9999, "Pass")]
)
def test_the_report_speaks_only_for_its_confidence_level_and_higher_ones(report, prob, label):
    verdict = caption_among(
        family_of(report), "barely", finding_of(report["barely"]).redone(prob=prob)
    )
    assert verdict.label == label
    assert "95% confidence level" in verdict.context
