"""The sampler's statistics, its name and its settings."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ecdfwidget as ew
from ecdfwidget.inputs import read_fit

RNG = np.random.default_rng(0)
MU = RNG.normal(size=(4, 200))
KINETIC = RNG.chisquare(1, MU.shape) / 2
LP = -(MU**2) / 2


def tree(attrs=None, **statistics):
    groups = {"posterior": {"mu": MU}, "sample_stats": statistics}
    return xr.DataTree.from_dict(
        {
            group: xr.Dataset({k: (("chain", "draw"), x) for k, x in arrays.items()}, attrs=attrs)
            for group, arrays in groups.items()
        }
    )


@pytest.mark.parametrize(
    ("name", "role"),
    [
        ("lp", "log_density"),
        ("logp", "log_density"),
        ("adapt_state.step_size", "step_size"),
        ("num_steps", "n_steps"),
        ("accept_prob", "accepted"),
        ("mean_tree_accept", "accepted"),
        ("reached_max_tree_depth", "at_max_depth"),
    ],
)
def test_each_name_has_its_role(name, role):
    statistics = read_fit(tree(**{name: LP})).run.statistics
    assert list(statistics) == [role] and np.array_equal(statistics[role], LP)


@pytest.mark.parametrize("constant", [-1000, 0, 1000])
def test_a_higher_log_density_is_always_better(constant):
    lp = LP + constant
    for statistics in (
        {"potential_energy": -lp},
        {"lp": lp, "energy": KINETIC - lp},
        {"lp": -lp, "energy": KINETIC - lp},
    ):
        assert np.array_equal(read_fit(tree(**statistics)).run.statistics["log_density"], lp)


def test_a_log_density_of_unknown_sign_is_named_as_left_out():
    run = read_fit(tree({"inference_library": "numpyro", "creation_library": "ArviZ"}, lp=LP)).run
    assert not run.statistics and "without lp" in run.read


def test_the_log_density_at_the_end_of_a_trajectory_is_not_that_of_the_draw():
    assert not read_fit(tree(**{"trajectory_leftmost_state.logdensity": LP})).run.statistics


@pytest.mark.parametrize(
    ("share", "most", "known"), [(0.9, 1023, True), (0.9, 2047, False), (0, 1023, False)]
)
def test_many_draws_of_1023_steps_show_the_limit_on_tree_depth(share, most, known):
    steps = np.where(RNG.random(MU.shape) < share, 1023, 255)
    steps[0, 0] = most
    at_limit = read_fit(tree(n_steps=steps)).run.statistics.get("at_max_depth")
    assert np.array_equal(at_limit, steps == 1023) if known else at_limit is None


@pytest.mark.parametrize(
    ("attrs", "statistic", "sampler"),
    [
        ({"inference_library": "numpyro"}, "diverging", "numpyro"),
        ({"inference_library": "numpyro", "tuning_steps": 100}, "diverging", "pymc"),
        ({"inference_library": "cmdstanpy"}, "diverging", "stan"),
        ({"inference_library": "emcee"}, "diverging", ""),
        ({}, "maxdepth_reached", "nutpie"),
        ({}, "diverging", ""),
    ],
)
def test_the_sampler_is_known_by_its_attributes_or_statistics(attrs, statistic, sampler):
    run = read_fit(tree(attrs, **{statistic: MU > 9})).run
    assert (run.sampler, run.target_accept) == (sampler, None)


def test_stans_files_give_their_settings_and_lp_stays_a_variable(tmp_path):
    for chain in range(4):
        table = pd.DataFrame({"lp__": LP[chain], "stepsize__": 0.5, "mu": MU[chain]})
        comments = f"# stan_version_major = 2\n#   delta = 0.95\n# id = {chain}\n"
        (tmp_path / f"{chain}.csv").write_text(comments + table.to_csv(index=False))
    assert list(read_fit(tmp_path).variables) == ["lp__", "mu"]
    run = read_fit(tmp_path, "mu").run
    assert (run.sampler, run.target_accept) == ("stan", 0.95)
    assert np.allclose(run.statistics["log_density"], LP)
    assert (run.statistics["step_size"] == 0.5).all()


def as_table(draws):
    chain = np.repeat(np.arange(4), MU.shape[1])
    return pd.DataFrame({"chain": chain} | {name: x.ravel() for name, x in draws.items()})


@pytest.mark.parametrize("beside", [{}, {"lp__": LP, "divergent__": MU > 9}])
def test_pymcs_transformed_variable_has_one_verdict_in_a_dict_and_a_table(beside):
    draws = {"mu": MU, "sigma_log__": MU[::-1] + np.c_[[0, 0, 3, 0]], **beside}
    for report in map(ew.diagnose, (draws, as_table(draws))):
        assert (report.status, report.flagged[0]) == ("fail", "sigma_log__")


def test_every_column_that_is_taken_as_the_samplers_is_named():
    names = ["divergent__", "diverging", "energy", "step_size", *(f"raw{i}__" for i in range(9))]
    draws = {"mu": MU} | dict.fromkeys(names, np.zeros(MU.shape))
    for source in (draws, as_table(draws)):
        for report in (ew.diagnose(source), ew.compare({"a": source, "b": {"mu": MU[::-1]}})):
            assert list(report) == ["mu"] and ", ".join(names) in report.summary()


@pytest.mark.parametrize("name", ["lp", "logdensity", "log_density", "logjoint"])
def test_compare_leaves_out_the_log_density_and_names_it(name):
    other = np.random.default_rng(1).normal(size=MU.shape)
    report = ew.compare({"a": {"mu": MU, name: LP}, "b": {"mu": other, name: 50 - other**2 / 2}})
    assert (report.status, list(report), list(report.skipped)) == ("pass", ["mu"], [name])
    assert name in report.summary()
