"""One model, compiled and run by CmdStan.

It is skipped where CmdStanPy finds no CmdStan, unless ECDFWIDGET_REQUIRE_STAN is set.
"""

import os

import cmdstanpy
import numpy as np
import pytest

import ecdfwidget as ew
from ecdfwidget.inputs import read_fit

MODEL = """
data { int N; vector[N] y; }
parameters { real mu; real<lower=0> sigma; }
model { mu ~ normal(0, 5); sigma ~ normal(0, 5); y ~ normal(mu, sigma); }
generated quantities {
  array[N] real y_rep = normal_rng(rep_vector(mu, N), sigma);
  vector[N] log_lik;
  for (n in 1:N) log_lik[n] = normal_lpdf(y[n] | mu, sigma);
}
"""
RNG = np.random.default_rng(0)
NORMAL, SKEWED = RNG.normal(1, 2, 150), RNG.lognormal(0, 1, 150)
PARAMETERS = ["mu", "sigma"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    try:
        cmdstanpy.cmdstan_path()
    except ValueError as error:
        stop = pytest.fail if os.environ.get("ECDFWIDGET_REQUIRE_STAN") else pytest.skip
        stop(f"CmdStan was not found: {error}")
    path = tmp_path_factory.mktemp("stan") / "normal.stan"
    path.write_text(MODEL)
    return cmdstanpy.CmdStanModel(stan_file=path)


def run(method, y, **options):
    return method(data={"N": len(y), "y": y}, seed=1, **options)


@pytest.fixture(scope="module")
def nuts(model):
    return run(model.sample, NORMAL, adapt_delta=0.9, save_warmup=True, show_progress=False)


def test_nuts_from_the_object_and_from_its_files(nuts):
    for source in (nuts, nuts.csv_files):
        fit = read_fit(source)
        assert (fit.run.sampler, fit.run.target_accept, fit.run.max_depth) == ("stan", 0.9, 10)
        assert np.allclose(fit.variables["mu"].ravel(), nuts.stan_variable("mu"))
        assert np.allclose(fit.run.statistics["log_density"].ravel(), nuts.draws_pd()["lp__"])
        assert np.allclose(fit.run.statistics["step_size"][:, 0], nuts.step_size, rtol=1e-4)
        assert ew.diagnose(source, variables=PARAMETERS, prob=0.999).status == "pass"


@pytest.mark.parametrize("method", ["pathfinder", "variational", "laplace_sample"])
def test_an_approximation_is_compared_and_not_diagnosed(model, nuts, method):
    options = {"require_converged": False} if method == "variational" else {}
    approximation = run(getattr(model, method), NORMAL + 1, **options)
    for source in (approximation, approximation.csv_file):
        with pytest.raises(ValueError, match=r"no MCMC chains.*compare"):
            ew.diagnose(source)
        draws = read_fit(source, needs_chains=False).variables["mu"]
        assert np.allclose(draws, approximation.stan_variable("mu")[None])
        report = ew.compare({"nuts": nuts, method: source}, variables=PARAMETERS)
        assert (report.status, report.flagged[0]) == ("fail", "mu")


def test_pathfinder_agrees_with_nuts_on_the_same_data(model, nuts):
    fits = {"nuts": nuts, "pathfinder": run(model.pathfinder, NORMAL)}
    assert ew.compare(fits, variables=PARAMETERS, prob=0.999).status == "pass"


@pytest.mark.parametrize(("y", "status"), [(NORMAL, "pass"), (SKEWED, "fail")])
def test_a_predictive_check(model, y, status):
    fit = run(model.sample, y, show_progress=False)
    y_rep, log_lik = (fit.stan_variable(name).T for name in ("y_rep", "log_lik"))
    assert ew.check_predictive(y, y_rep, log_likelihood=log_lik).status == status
