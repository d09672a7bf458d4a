"""Draws that are no MCMC chains. Stand-ins have the surface of the real objects."""

import emcee
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import ecdfwidget as ew
from ecdfwidget.inputs import read_fit
from ecdfwidget.inputs.walkers import flattened_walkers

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
        return {"samples": POINTS[:, None], "logwt": LOGL - 5000, "logl": LOGL}[key]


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


def flat_walkers(thin):
    """12 of 32 walkers are in another mode."""
    start = RNG.normal(size=(32, 2)) + np.c_[np.arange(32) < 12] * 50
    sampler = emcee.EnsembleSampler(
        32, 2, lambda x: -(np.minimum(abs(x), abs(x - 50)) ** 2).sum(axis=1) / 2, vectorize=True
    )
    sampler.run_mcmc(emcee.State(start, random_state=np.random.RandomState(0).get_state()), 1500)
    return sampler.get_chain(flat=True, thin=thin)


@pytest.mark.parametrize("thin", [1, 15])
def test_flattened_walkers_get_no_pass(thin):
    flat = flat_walkers(thin)
    named = {"a": flat[:, 0], "b": flat[:, 1]}
    results = [
        *map(ew.diagnose, (flat[None], named, pd.DataFrame(named))),
        ew.check_chains(named["a"]),
    ]
    for result in results:
        assert (result.status, codes(result)[0]) == ("inconclusive", "not_chains")
        assert "every 32 rows" in result.problems[0].message
        assert "unflattened" in result.problems[0].advice
    assert ew.diagnose(named["a"].reshape(-1, 32).T).status == "fail"
    with pytest.raises(ValueError, match="in emcee, pass the sampler"):
        ew.diagnose(flat)


@pytest.mark.parametrize("n", [100, 1000, 20_000])
@pytest.mark.parametrize(
    "coefficients", [[0], [0.9], [0.999], [-0.9], [0, -0.9], [1.3, -0.85], [0.58, -0.9]]
)
def test_slow_antithetic_and_oscillating_chains_are_no_walkers(n, coefficients):
    chains = lfilter([1], np.r_[1, -np.array(coefficients)], RNG.normal(size=(10, n)))
    sticky = np.maximum.accumulate(np.arange(n) * (RNG.random(n) < 0.05))
    modes = 30 * (np.cumsum(RNG.random(n) < 5 / n) % 2)
    for draws in (chains, chains[:, sticky], chains + modes, chains**5, chains.repeat(5, axis=1)):
        assert not flattened_walkers(draws[:, None])


class CmdStanPathfinder:
    column_names = ("lp_approx__", "lp__", "path__", "x[1]")
    stan_variable = None

    def draws(self):
        return np.c_[LOGL[:1000], LOGL[:1000], np.ones(1000), REFERENCE[0] / 2]


class CmdStanVB:
    column_names = ("lp__", "log_p__", "log_g__", "x[1]")
    stan_variable = None
    variational_sample = CmdStanPathfinder().draws()


def variational_file(folder):
    rows = pd.DataFrame(np.r_[[[0, 0, 0, 9]], CmdStanVB.variational_sample])
    text = rows.to_csv(index=False, header=CmdStanVB.column_names)
    (folder / "vb.csv").write_text(f"# method = variational\n{text}")
    return folder / "vb.csv"


@pytest.mark.parametrize(
    "make",
    [
        lambda _: CmdStanPathfinder(),
        lambda _: CmdStanVB(),
        lambda _: pd.DataFrame(CmdStanVB.variational_sample, columns=CmdStanVB.column_names),
        variational_file,
    ],
)
def test_stans_approximations_are_for_compare(make, tmp_path):
    approximation = make(tmp_path)
    with pytest.raises(ValueError, match=r"no MCMC chains.*compare\("):
        ew.diagnose(approximation)
    draws = read_fit(approximation, needs_chains=False).variables["x[1]"]
    assert np.allclose(draws, REFERENCE[:1] / 2)
    for scale, status in ((0.5, "pass"), (1, "fail")):
        report = ew.compare({"nuts": {"x[1]": scale * REFERENCE[1:]}, "other": approximation})
        assert (report.status, list(report)) == (status, ["x[1]"])


def test_ultranests_weights_stay_weights_if_rows_are_lost_or_damaged():
    table = pd.DataFrame({"weight": WEIGHTS, "logl": LOGL, "x": POINTS})
    assert codes(ew.diagnose(table[:2700]))[0] == "not_chains"
    table.loc[5, "weight"] = np.nan
    with pytest.raises(ValueError, match="weights hold a NaN"):
        ew.compare({"nested": table, "nuts": {"x": REFERENCE}})
