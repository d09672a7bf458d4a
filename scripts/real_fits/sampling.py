"""Fits of sound models in which one chain is stuck or a transient is left in the draws."""

import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist

from real_fits.cases import Case, Settings


def bearing_lifetimes() -> None:
    """Weibull lifetimes of ball bearings."""
    rng = np.random.default_rng(301)
    hours = 80 * rng.weibull(2.0, 60)
    scale = numpyro.sample("scale", dist.LogNormal(4, 1))
    shape = numpyro.sample("shape", dist.LogNormal(0.5, 1))
    numpyro.sample("hours", dist.Weibull(scale, shape), obs=hours)


def house_prices() -> None:
    """Log house prices regressed on three standardised predictors."""
    rng = np.random.default_rng(302)
    features = rng.normal(size=(100, 3))
    log_price = rng.normal(features @ [0.5, -0.2, 0.3], 0.5)
    intercept = numpyro.sample("intercept", dist.Normal(0, 1))
    slope = numpyro.sample("slope", dist.Normal(0, 1).expand([3]))
    sigma = numpyro.sample("sigma", dist.HalfNormal(1))
    numpyro.sample("log_price", dist.Normal(intercept + features @ slope, sigma), obs=log_price)


def salmon_recruits() -> None:
    """A Ricker curve for the recruits of salmon, with normal errors."""
    rng = np.random.default_rng(303)
    spawners = rng.uniform(2, 60, 45)
    recruits = rng.normal(3 * spawners * np.exp(-0.04 * spawners), 3)
    productivity = numpyro.sample("productivity", dist.LogNormal(1, 1))
    crowding = numpyro.sample("crowding", dist.Normal(0, 1))
    sigma = numpyro.sample("sigma", dist.HalfNormal(5))
    mean = productivity * spawners * jnp.exp(-crowding * spawners)
    numpyro.sample("recruits", dist.Normal(mean, sigma), obs=recruits)


def birth_weights() -> None:
    """Birth weight in grams, regressed on gestation and smoking."""
    rng = np.random.default_rng(304)
    gestation, smoker = rng.normal(0, 1.5, 200), rng.binomial(1, 0.3, 200)
    grams = rng.normal(3_400 + 140 * gestation - 200 * smoker, 400)
    intercept = numpyro.sample("intercept", dist.Normal(3_000, 1_000))
    per_week = numpyro.sample("per_week", dist.Normal(0, 300))
    smoking = numpyro.sample("smoking", dist.Normal(0, 300))
    sigma = numpyro.sample("sigma", dist.HalfNormal(1_000))
    mean = intercept + per_week * gestation + smoking * smoker
    numpyro.sample("grams", dist.Normal(mean, sigma), obs=grams)


def call_volumes() -> None:
    """Poisson counts of calls to a help desk on each working day of the week."""
    rng = np.random.default_rng(305)
    calls = rng.poisson([260, 220, 205, 200, 170], (8, 5))
    log_rate = numpyro.sample("log_rate", dist.Normal(4, 3).expand([5]))
    rate = numpyro.deterministic("rate", jnp.exp(log_rate))
    numpyro.sample("calls", dist.Poisson(rate), obs=calls)


def survey_elevation() -> None:
    """The height of a benchmark in metres, from readings with Student-t errors."""
    rng = np.random.default_rng(306)
    reading = 64 + 0.8 * rng.standard_t(4, 40)
    height = numpyro.sample("height", dist.Normal(0, 100))
    sigma = numpyro.sample("sigma", dist.LogNormal(0, 0.5))
    numpyro.sample("reading", dist.StudentT(4, height, sigma), obs=reading)


CASES = [
    Case(
        bearing_lifetimes,
        "stuck_chain",
        ("scale", "shape"),
        "One chain starts where the density is so steep that it never gets away.",
        Settings(starts={"scale": [60, 90, 1, 70], "shape": [1, 2, 60, 1.5]}, warmup=150),
    ),
    Case(
        house_prices,
        "stuck_chain",
        ("intercept", "slope", "sigma"),
        "With a fixed step size, the chain that starts at a tiny sigma rejects every proposal.",
        Settings(
            options={"step_size": 0.035, "adapt_step_size": False, "adapt_mass_matrix": False},
            starts={"sigma": [2, 0.02, 3, 2.5]},
        ),
    ),
    Case(
        salmon_recruits,
        "stuck_chain",
        ("productivity", "crowding", "sigma"),
        "One chain starts at explosive growth, and its step size collapses.",
        Settings(
            warmup=200,
            starts={
                "crowding": [0.05, 0.02, 0.04, -1.9],
                "productivity": [2, 2, 4, 3],
                "sigma": [5, 4, 6, 1],
            },
        ),
    ),
    Case(
        birth_weights,
        "warm_up",
        ("intercept", "per_week", "smoking", "sigma"),
        "The warm-up is left in front of the draws.",
        Settings(warmup=200, keep_warmup=True),
    ),
    Case(
        call_volumes,
        "warm_up",
        ("log_rate",),
        "With no warm-up and small steps, the draws begin far below the posterior.",
        Settings(warmup=0, options={"step_size": 0.003, "max_tree_depth": 4}),
    ),
    Case(
        survey_elevation,
        "warm_up",
        ("height", "sigma"),
        "The warm-up ends before the chains have reached the posterior.",
        Settings(
            warmup=20,
            options={
                "step_size": 0.08,
                "adapt_step_size": False,
                "adapt_mass_matrix": False,
                "max_tree_depth": 5,
            },
        ),
    ),
]
