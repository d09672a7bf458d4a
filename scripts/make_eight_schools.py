"""Fit the eight schools model by NUTS and by ADVI, and write the draws that ship with the course.

    pip install --group nuts
    python scripts/make_eight_schools.py [--fit-only | --variational-only]

The data are Rubin's (1981), as given in Gelman et al., Bayesian Data Analysis, section 5.5.
"""

import argparse
import json
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from numpyro.infer import MCMC, NUTS, SVI, Predictive, Trace_ELBO
from numpyro.infer.autoguide import AutoNormal

DATA = Path(__file__).parents[1] / "ecdfwidget" / "teaching" / "data"
EFFECTS = np.array([28.0, 8, -3, 7, -1, 1, 18, 12])
ERRORS = np.array([15.0, 10, 16, 11, 9, 11, 10, 18])

SOFTWARE = f"NumPyro {numpyro.__version__}, JAX {jax.__version__}, 64-bit floats"
SEED = 0
WARMUP = 1000
TARGET_ACCEPT = 0.8
FITS, CHAINS, DRAWS = 20, 4, 1000
# The fit kept whole, chosen for the clear picture of its centred form. Lesson 05 sets it beside
# the other nineteen.
SHOWN_FIT = 9
SBC_FITS, SBC_DRAWS, SBC_THIN = 500, 3000, 20
# The first ADVI fit is kept. The others, from other seeds, show whether it is typical.
ADVI_FITS, ADVI_DRAWS, ADVI_STEPS, ADVI_PARTICLES = 10, 2000, 30_000, 20
FIRST_LEARNING_RATE, LAST_LEARNING_RATE = 0.05, 0.0005

Model = Callable[..., None]


def centred(y: jax.Array | None = None) -> None:
    mu = numpyro.sample("mu", dist.Normal(0, 5))
    tau = numpyro.sample("tau", dist.HalfCauchy(5))
    with numpyro.plate("school", len(ERRORS)):
        theta = numpyro.sample("theta", dist.Normal(mu, tau))
        numpyro.sample("y", dist.Normal(theta, ERRORS), obs=y)


def non_centred(y: jax.Array | None = None) -> None:
    mu = numpyro.sample("mu", dist.Normal(0, 5))
    tau = numpyro.sample("tau", dist.HalfCauchy(5))
    with numpyro.plate("school", len(ERRORS)):
        offset = numpyro.sample("offset", dist.Normal(0, 1))
        theta = numpyro.deterministic("theta", mu + tau * offset)
        numpyro.sample("y", dist.Normal(theta, ERRORS), obs=y)


FORMS = {"centred": centred, "non-centred": non_centred}


def set_up_jax() -> None:
    # Has XLA compile the sampler's loops whole, which is many times faster for so small a model.
    os.environ.setdefault(
        "XLA_FLAGS",
        "--xla_cpu_multi_thread_eigen=false "
        "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=100000000",
    )
    numpyro.enable_x64()


def run_chain(model: Model, draws: int, thin: int, key: jax.Array, y: jax.Array) -> dict[str, Any]:
    sampler = MCMC(
        NUTS(model, target_accept_prob=TARGET_ACCEPT),
        num_warmup=WARMUP,
        num_samples=draws,
        thinning=thin,
        progress_bar=False,
    )
    sampler.run(key, y, extra_fields=("energy", "num_steps"))
    samples = sampler.get_samples()
    kept = {name: samples[name] for name in ("mu", "tau", "theta")}
    return kept | sampler.get_extra_fields()


def run_chains(model: Model, draws: int, thin: int, key: jax.Array, ys: Any) -> dict[str, Any]:
    """Run one chain for each row of `ys`, compiling once for all of them."""
    chain = partial(run_chain, model, draws, thin)
    results = jax.lax.map(lambda job: chain(*job), (jax.random.split(key, len(ys)), ys))
    return {name: np.asarray(values) for name, values in results.items()}


def repeated_fits(model: Model, key: jax.Array) -> dict[str, Any]:
    chains = run_chains(model, DRAWS, 1, key, jnp.tile(EFFECTS, (FITS * CHAINS, 1)))
    fits = {name: x.reshape(FITS, CHAINS, *x.shape[1:]) for name, x in chains.items()}
    shown = {name: fits[name][SHOWN_FIT].astype(np.float32) for name in ("mu", "tau", "theta")}
    return shown | {
        "tau_fits": fits["tau"].astype(np.float16),
        "divergences": fits["diverging"][SHOWN_FIT].sum(),
    }


def whole_fit(model: Model, key: jax.Array) -> dict[str, Any]:
    """One more fit, not chosen from any others, with the sampler's statistics."""
    fit = run_chains(model, DRAWS, 1, key, jnp.tile(EFFECTS, (CHAINS, 1)))
    arrays = {name: fit[name].astype(np.float32) for name in ("mu", "tau", "theta", "energy")}
    depth = np.log2(fit["num_steps"]).astype(np.uint8) + 1
    return arrays | {"diverging": fit["diverging"], "tree_depth": depth}


def sbc_ranks(model: Model, key: jax.Array, prior: dict[str, Any]) -> dict[str, Any]:
    posterior = run_chains(model, SBC_DRAWS, SBC_THIN, key, prior["y"])
    below = {name: posterior[name] < prior[name][:, None] for name in ("mu", "tau", "theta")}
    ranks = {f"rank_{name}": np.sum(x, axis=1, dtype=np.uint8) for name, x in below.items()}
    return ranks | {"prior_tau": np.asarray(prior["tau"], dtype=np.float32)}


def log_lik_ranks(model: Model, key: jax.Array, prior: dict[str, Any]) -> Any:
    """From fits of their own, so that they can be made without touching the other ranks."""
    theta, y = run_chains(model, SBC_DRAWS, SBC_THIN, key, prior["y"])["theta"], prior["y"][:, None]
    of_draws, of_truth = (
        dist.Normal(effects, ERRORS).log_prob(y).sum(axis=-1)
        for effects in (theta, prior["theta"][:, None])
    )
    return np.sum(of_draws < of_truth, axis=1).astype(np.uint8)


def learning_rate(step: jax.Array) -> jax.Array:
    """It decays, so that the noise of the last gradients hardly moves the result."""
    return FIRST_LEARNING_RATE * (LAST_LEARNING_RATE / FIRST_LEARNING_RATE) ** (step / ADVI_STEPS)


def run_advi(model: Model, key: jax.Array) -> dict[str, Any]:
    """Mean-field ADVI: independent normals on the unconstrained scale, fitted by the ELBO."""
    fit_key, draw_key = jax.random.split(key)
    guide = AutoNormal(model)
    svi = SVI(model, guide, numpyro.optim.Adam(learning_rate), Trace_ELBO(ADVI_PARTICLES))
    result = svi.run(fit_key, ADVI_STEPS, EFFECTS, progress_bar=False)
    draws = guide.sample_posterior(draw_key, result.params, EFFECTS, sample_shape=(ADVI_DRAWS,))
    elbo = -result.losses[-ADVI_STEPS // 10 :].mean()
    return {name: draws[name] for name in ("mu", "tau", "theta")} | {"elbo": elbo}


def write_variational() -> dict[str, Any]:
    """Write the first ADVI fit of each form, and return the provenance, with all fits' figures."""
    keys = jax.random.split(jax.random.key(SEED + 2), ADVI_FITS)
    figures = {}
    for form, model in FORMS.items():
        fits = {
            name: np.asarray(x) for name, x in jax.lax.map(partial(run_advi, model), keys).items()
        }
        first: dict[str, Any] = {
            name: fits[name][:1].astype(np.float32) for name in ("mu", "tau", "theta")
        }
        np.savez_compressed(DATA / f"eight-schools-{form}-variational.npz", **first)
        low, median, high = np.quantile(fits["tau"], [0.1, 0.5, 0.9], axis=1)
        columns = {"elbo": fits["elbo"], "tau_median": median, "tau_central_80_width": high - low}
        figures[form] = {name: column.round(2).tolist() for name, column in columns.items()}
        print(f"{form}, for each seed: {figures[form]}")
    return {
        "method": "mean-field ADVI: SVI with AutoNormal and Adam",
        "software": SOFTWARE,
        "seed": SEED + 2,
        "steps": ADVI_STEPS,
        "particles": ADVI_PARTICLES,
        "learning_rates": [FIRST_LEARNING_RATE, LAST_LEARNING_RATE],
        "draws": ADVI_DRAWS,
        "shown_fit_choice": "the first",
        "fits": figures,
    }


def write_nuts(fit_only: bool) -> dict[str, Any]:
    """Write the NUTS draws and SBC ranks of each form, and return their provenance."""
    prior_key, fit_key, sbc_key = jax.random.split(jax.random.key(SEED), 3)
    # Both forms are the same model, so they are given the same simulated data sets.
    prior = Predictive(centred, num_samples=SBC_FITS)(prior_key)
    for form, model in FORMS.items():
        fit = whole_fit(model, jax.random.key(SEED + 1))
        fit["rank_log_lik"] = log_lik_ranks(model, sbc_key, prior)
        np.savez_compressed(DATA / f"eight-schools-{form}-fit.npz", **fit)
        if fit_only:
            continue
        arrays = repeated_fits(model, fit_key) | sbc_ranks(model, sbc_key, prior)
        np.savez_compressed(DATA / f"eight-schools-{form}.npz", **arrays)
        print(f"{form}: {np.sum(arrays['rank_tau'] == 0)} of {SBC_FITS} ranks of tau are 0")
    return {
        "made_by": "scripts/make_eight_schools.py",
        "data": "Rubin (1981), as given in Gelman et al., Bayesian Data Analysis, section 5.5",
        "priors": "mu ~ normal(0, 5), tau ~ half-Cauchy(0, 5)",
        "sampler": f"NUTS, {SOFTWARE}",
        "seed": SEED,
        "warmup": WARMUP,
        "target_accept": TARGET_ACCEPT,
        "fits": FITS,
        "shown_fit": SHOWN_FIT,
        "shown_fit_choice": "chosen for the clear picture of its centred form",
        "sbc_fits": SBC_FITS,
        "sbc_draws": SBC_DRAWS,
        "sbc_thin": SBC_THIN,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--fit-only", action="store_true", help="only `fit` and `log_lik_ranks`")
    only.add_argument("--variational-only", action="store_true", help="only `variational`")
    options = parser.parse_args()
    set_up_jax()
    record = DATA / "eight-schools.json"
    provenance = json.loads(record.read_text()) if record.exists() else {}
    if not options.variational_only:
        provenance |= write_nuts(options.fit_only)
    if not options.fit_only:
        provenance["variational"] = write_variational()
    record.write_text(json.dumps(provenance, indent=2) + "\n")


if __name__ == "__main__":
    main()
