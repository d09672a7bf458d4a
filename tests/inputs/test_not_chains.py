"""Draws that are no MCMC chains. Stand-ins have the surface of the real objects."""

import numpy as np
import pandas as pd
import pytest

import ecdfwidget as ew
from ecdfwidget.inputs import read_fit

RNG = np.random.default_rng(0)
REFERENCE = RNG.normal(size=(4, 1000))
# As nested sampling gives them: from a wide prior, in the order of rising likelihood.
POINTS = np.array(sorted(RNG.uniform(-6, 6, 3000), key=abs, reverse=True))
LOGL = -(POINTS**2) / 2
WEIGHTS = np.exp(LOGL) / np.exp(LOGL).sum()


def codes(result):
    return [problem.code for problem in result.problems]


class Results:
    """dynesty's."""

    importance_weights = samples_equal = None

    def __getitem__(self, key):
        return {"samples": POINTS[:, None], "logwt": LOGL - 5000}[key]


def ultranest(folder):
    path = folder / "weighted_post.txt"
    np.savetxt(path, np.c_[WEIGHTS, LOGL, POINTS], header="weight logl x[0]", comments="")
    return path


def anesthetic(_):
    index = pd.MultiIndex.from_arrays([range(len(POINTS)), WEIGHTS], names=[None, "weights"])
    labels = [("x[0]", "$x$"), ("logL", "$L$"), ("logL_birth", "$B$"), ("nlive", "$n$")]
    columns = pd.MultiIndex.from_tuples(labels, names=[None, "labels"])
    return pd.DataFrame(np.c_[POINTS, LOGL, LOGL - 1, np.full(len(LOGL), 100)], index, columns)


@pytest.mark.parametrize("make", [ultranest, anesthetic, lambda _: Results()])
def test_nested_samples_are_no_chains_and_are_compared_by_their_weights(make, tmp_path):
    nested = make(tmp_path)
    report = ew.diagnose(nested)
    assert (report.status, codes(report)[0], list(report)) == (
        "inconclusive",
        "not_chains",
        ["x[0]"],
    )
    for shift, status in ((0, "pass"), (0.4, "fail")):
        other = REFERENCE + shift
        assert ew.compare({"nested": nested, "nuts": other[..., None]}).status == status
        assert ew.check_samples({"nested": nested, "nuts": other}).status == status


def test_one_column_of_anesthetics_samples_keeps_its_weights():
    column = anesthetic(None).iloc[:, 0].rename("x")
    assert ew.check_samples({"nested": column, "nuts": REFERENCE}).status == "pass"


def test_a_parameter_named_weight_stays_one_beside_logl():
    fit = read_fit({"weight": np.exp(REFERENCE), "logl": -(REFERENCE**2)})
    assert list(fit.variables) == ["weight", "logl"] and not fit.notes
