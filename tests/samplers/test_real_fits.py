"""Tiny fits by the real samplers: our counts of draws and divergences must be theirs.

Run by `make test-samplers`. The model is a funnel, so that there are divergences to count.
"""

import json
import re

import bambi
import blackjax
import cmdstanpy
import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
import nutpie
import pandas as pd
import pymc as pm
import pytest
from numpyro.infer import MCMC, NUTS, DiscreteHMCGibbs
from pymc.backends.zarr import ZarrTrace

import ecdfwidget as ew
from ecdfwidget.checks.results import finding_of
from ecdfwidget.inputs import read_fit, read_predictions

CHAINS, DRAWS = 2, 150
SETTINGS = {"draws": DRAWS, "tune": 100, "chains": CHAINS, "cores": 1}


def assert_counts(fit, sampler, divergences, names, shape=(CHAINS, DRAWS)):
    report = ew.diagnose(fit)
    assert divergences > 0, "the fit must diverge, or there is nothing to lose"
    assert set(names) <= set(report)
    sample = finding_of(report[names[0]]).sample
    assert sample.values.shape == shape
    assert np.count_nonzero(sample.run.statistics["diverging"]) == divergences
    assert sample.run.sampler == sampler
    assert report.status != "pass"
    assert re.search(rf"\b{divergences:,} .*diverge", report.summary())


def assert_log_density(fit):
    """In the funnel it falls as v rises."""
    read = read_fit(fit)
    statistics = read.run.statistics
    assert {"step_size", "n_steps", "accepted"} <= set(statistics)
    assert np.corrcoef(statistics["log_density"].ravel(), read.variables["v"].ravel())[0, 1] < -0.5


@pytest.fixture
def pymc_funnel():
    with pm.Model(coords={"site": ["north", "south"]}) as model:
        pm.Normal("x", 0, pm.math.exp(pm.Normal("v", 0, 3)), dims="site")
    return model


def sample_pymc(model, **options):
    return pm.sample(
        model=model, random_seed=1, target_accept=0.5, progressbar=False, **SETTINGS, **options
    )


def test_pymc(pymc_funnel):
    fit = sample_pymc(pymc_funnel)
    assert_counts(fit, "pymc", int(fit.sample_stats["diverging"].sum()), ["v", "x[north]"])
    assert_log_density(fit)


def test_pymc_in_zarr(pymc_funnel, monkeypatch):
    # PyMC pickles its own state into this in-memory store, and reads it back while it samples.
    monkeypatch.setattr("numcodecs.pickles.ALLOW_UNSAFE_PICKLE_DECODE", True, raising=False)
    trace = sample_pymc(pymc_funnel, trace=ZarrTrace(), return_inferencedata=False)
    diverging = trace.sample_stats["sampler_0__diverging"][:, -DRAWS:]
    assert_counts(trace, "pymc", int(diverging.sum()), ["v", "x[north]"])
    assert_counts(trace.to_inferencedata(), "pymc", int(diverging.sum()), ["v", "x[north]"])


def test_nutpie(pymc_funnel):
    compiled = nutpie.compile_pymc_model(pymc_funnel)
    fit = nutpie.sample(compiled, seed=1, target_accept=0.5, progress_bar=False, **SETTINGS)
    assert_counts(fit, "nutpie", int(fit.sample_stats["diverging"].sum()), ["v", "x[north]"])
    assert_log_density(fit)


def test_bambi():
    rng = np.random.default_rng(0)
    data = pd.DataFrame({"y": rng.normal(size=24), "g": list("abc") * 8})
    model = bambi.Model("y ~ 1 + (1|g)", data, noncentered=False)
    fit = model.fit(random_seed=1, target_accept=0.5, progressbar=False, **SETTINGS)
    assert_counts(fit, "pymc", int(fit.sample_stats["diverging"].sum()), ["Intercept", "1|g[a]"])


def test_pymc_through_numpyro(pymc_funnel):
    fit = sample_pymc(pymc_funnel, nuts_sampler="numpyro")
    assert_counts(fit, "pymc", int(fit.sample_stats["diverging"].sum()), ["v", "x[north]"])
    assert_log_density(fit)


def test_bambi_with_a_censored_outcome():
    rng = np.random.default_rng(0)
    x = rng.normal(size=300)
    latent = 1 + x + rng.normal(size=300)
    status = np.select([latent < -0.5, latent > 1.5], ["left", "right"], "none")
    data = pd.DataFrame({"x": x, "y": latent.clip(-0.5, 1.5), "status": status})
    model = bambi.Model("censored(y, status) ~ x", data)
    options = SETTINGS | {"draws": 500, "idata_kwargs": {"log_likelihood": True}}
    fit = model.fit(random_seed=1, progressbar=False, **options)
    model.predict(fit, kind="response", random_seed=1)
    assert ew.check_predictive(fit).status == "inconclusive"
    assert ew.check_predictive(fit, censored=data["status"]).status == "pass"


def test_pymcs_prior_predictive():
    with pm.Model():
        pm.Normal("y", pm.Normal("mu"), observed=[0.1, 0.5, 2.0])
        given = read_predictions(pm.sample_prior_predictive(50), None, None, None, None)
    assert given.is_prior and given.draws.shape == (3, 50)


def numpyro_funnel(switch=False):
    v = numpyro.sample("v", dist.Normal(0, 3))
    centre = numpyro.sample("on", dist.Bernoulli(0.5)) if switch else 0
    numpyro.sample("x", dist.Normal(centre, jnp.exp(v)).expand([2]))


def run_numpyro(kernel, chain_method="sequential", chains=CHAINS, draws=DRAWS, **options):
    fit = MCMC(
        kernel,
        num_warmup=100,
        num_samples=draws,
        num_chains=chains,
        chain_method=chain_method,
        progress_bar=False,
    )
    fit.run(jax.random.key(1), **options)
    return fit


def test_numpyro():
    fields = ["potential_energy", "num_steps", "accept_prob", "adapt_state.step_size"]
    fit = run_numpyro(NUTS(numpyro_funnel, target_accept_prob=0.5), extra_fields=fields)
    assert_log_density(fit)
    assert read_fit(fit).run.target_accept == 0.5
    assert_counts(fit, "numpyro", int(fit.get_extra_fields()["diverging"].sum()), ["v", "x[0]"])


def test_numpyro_with_more_chains_than_draws():
    fit = run_numpyro(NUTS(numpyro_funnel, target_accept_prob=0.5), "vectorized", 64, 10)
    assert_counts(
        fit, "numpyro", int(fit.get_extra_fields()["diverging"].sum()), ["v"], shape=(64, 10)
    )


def test_numpyro_within_gibbs():
    kernel = DiscreteHMCGibbs(NUTS(numpyro_funnel, target_accept_prob=0.5))
    fit = run_numpyro(kernel, switch=True, extra_fields=["hmc_state.diverging"])
    assert_counts(
        fit, "numpyro", int(fit.get_extra_fields()["hmc_state.diverging"].sum()), ["v", "x[0]"]
    )


def test_blackjax():
    def log_density(position):
        v, x = position["v"], position["x"]
        return -(v**2) / 18 - 2 * v - jnp.sum(x**2) / 2 * jnp.exp(-2 * v)

    nuts = blackjax.nuts(log_density, step_size=1.0, inverse_mass_matrix=jnp.ones(3))

    def step(state, key):
        state, info = nuts.step(key, state)
        return state, (state, info)

    def chain(key):
        start = nuts.init({"v": jnp.zeros(()), "x": jnp.ones(2)})
        return jax.lax.scan(step, start, jax.random.split(key, DRAWS))[1]

    states, info = jax.vmap(chain)(jax.random.split(jax.random.key(1), CHAINS))
    for fit in ((states, info), {"posterior": states.position, "sample_stats": info}):
        assert_counts(fit, "blackjax", int(info.is_divergent.sum()), ["v", "x[0]"])


def write_stan_chain(folder, chain, rng):
    """As CmdStan writes a chain whose every tree reaches a limit of 6."""
    columns = {
        "lp__": rng.normal(size=DRAWS),
        "accept_stat__": 0.9,
        "stepsize__": 0.1,
        "treedepth__": 6,
        "n_leapfrog__": 63,
        "divergent__": (rng.random(DRAWS) < 0.1).astype(int),
        "energy__": rng.normal(size=DRAWS),
        "v": rng.normal(size=DRAWS),
    }
    run = {
        "num_samples": DRAWS,
        "num_warmup": 100,
        "save_warmup": False,
        "thin": 1,
        "num_chains": 1,
    }
    version = {"stan_major_version": "2", "stan_minor_version": "37", "stan_patch_version": "0"}
    engine = {"engine": {"value": "nuts", "nuts": {"max_depth": 6}}}
    method = {"value": "sample", "sample": run | {"algorithm": {"value": "hmc", "hmc": engine}}}
    csv, config = folder / f"fit_{chain}.csv", folder / f"fit_{chain}_config.json"
    about = {"model_name": "fit", "id": chain, "method": method, "output": {"file": csv.name}}
    config.write_text(json.dumps(version | about))
    settings = (
        {"model": "fit", "method": "sample"} | run | {"save_warmup": 0, "max_depth": 6, "id": chain}
    )
    header, rows = pd.DataFrame(columns).to_csv(index=False).split("\n", 1)
    csv.write_text(
        "".join(f"# {name} = {value}\n" for name, value in settings.items())
        + f"{header}\n# Adaptation terminated\n# Step size = 0.1\n"
        + f"# Diagonal elements of inverse mass matrix:\n# 1\n{rows}"
        + "# \n#  Elapsed Time: 0.1 seconds (Warm-up)\n#                0.1 seconds (Sampling)\n"
        + "#                0.2 seconds (Total)\n# \n"
    )
    return str(csv), str(config)


def test_cmdstanpy(tmp_path):
    rng = np.random.default_rng(0)
    files = [write_stan_chain(tmp_path, chain, rng) for chain in (1, 2)]
    fit = cmdstanpy.from_output_files([path for pair in files for path in pair])
    assert_counts(fit, "stan", int(fit.method_variables()["divergent__"].sum()), ["v"])
    from_files = ew.diagnose([csv for csv, _ in files]).summary()
    assert "depth" in from_files
    assert ew.diagnose(fit).summary() == from_files
