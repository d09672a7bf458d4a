"""Troubled fits that have none of the named causes."""

import numpy as np
import numpyro
import numpyro.distributions as dist
from scipy.special import expit

from real_fits.cases import Case, Settings


def claim_sizes() -> None:
    """Mean claim sizes of four kinds of policy, each with only a few claims."""
    rng = np.random.default_rng(401)
    claims = rng.exponential([2.0, 5.0, 1.0, 9.0], (3, 4))
    mean = numpyro.sample("mean", dist.LogNormal(1, 1.5).expand([4]))
    numpyro.sample("claims", dist.Exponential(1 / mean), obs=claims)


def churn_pilot() -> None:
    """Logistic regression of churn on four standardised predictors."""
    rng = np.random.default_rng(402)
    features = rng.normal(size=(250, 4))
    churned = rng.binomial(1, expit(-0.7 + features @ [0.8, -0.5, 0.0, 0.3]))
    intercept = numpyro.sample("intercept", dist.Normal(0, 2))
    slope = numpyro.sample("slope", dist.Normal(0, 1).expand([4]))
    numpyro.sample("churned", dist.Bernoulli(logits=intercept + features @ slope), obs=churned)


def clock_offsets() -> None:
    """Offsets of six clocks with wide Cauchy priors, each read once with Cauchy error."""
    rng = np.random.default_rng(403)
    reading = rng.standard_cauchy(6)
    offset = numpyro.sample("offset", dist.Cauchy(0, 20_000).expand([6]))
    numpyro.sample("reading", dist.Cauchy(offset, 1), obs=reading)


def fuel_use() -> None:
    """Fuel use regressed on centred mass in kilograms and centred drag in small units."""
    rng = np.random.default_rng(404)
    mass, drag = rng.normal(0, 300, 80), rng.normal(0, 0.003, 80)
    mass, drag = mass - mass.mean(), drag - drag.mean()
    litres = rng.normal(7 + 0.004 * mass + 150 * drag, 0.6)
    intercept = numpyro.sample("intercept", dist.Normal(7, 5))
    b_mass = numpyro.sample("b_mass", dist.Normal(0, 0.1))
    b_drag = numpyro.sample("b_drag", dist.Normal(0, 500))
    sigma = numpyro.sample("sigma", dist.HalfNormal(2))
    mean = intercept + b_mass * mass + b_drag * drag
    numpyro.sample("litres", dist.Normal(mean, sigma), obs=litres)


def reading_scores() -> None:
    """Reading scores of thirty classes with a fixed prior on each class mean."""
    rng = np.random.default_rng(405)
    scores = rng.normal(rng.normal(0, 1, 30), 0.8, (10, 30))
    class_mean = numpyro.sample("class_mean", dist.Normal(0, 2).expand([30]))
    sigma = numpyro.sample("sigma", dist.HalfNormal(2))
    numpyro.sample("scores", dist.Normal(class_mean, sigma), obs=scores)


def wind_speeds() -> None:
    """Rayleigh wind speeds at three masts, with the power density stored."""
    rng = np.random.default_rng(406)
    speed = rng.rayleigh([4.0, 6.0, 5.0], (6, 3))
    scale = numpyro.sample("scale", dist.LogNormal(1.5, 1).expand([3]))
    numpyro.deterministic("power_density", 0.8 * scale**3)
    numpyro.sample("speed", dist.Weibull(scale, 2), obs=speed)


def email_clicks() -> None:
    """Click rates of five versions of an email."""
    rng = np.random.default_rng(407)
    clicks = rng.binomial(400, [0.1, 0.12, 0.09, 0.15, 0.11])
    rate = numpyro.sample("rate", dist.Beta(1, 5).expand([5]))
    numpyro.deterministic("lift", rate[1:] - rate[0])
    numpyro.sample("clicks", dist.Binomial(400, rate), obs=clicks)


CASES = [
    Case(
        claim_sizes,
        "none",
        ("mean",),
        "Small fixed steps make skewed positive parameters mix slowly.",
        Settings(
            warmup=1_000,
            options={
                "step_size": 0.025,
                "adapt_step_size": False,
                "adapt_mass_matrix": False,
                "max_tree_depth": 3,
            },
        ),
    ),
    Case(churn_pilot, "none", ("intercept", "slope"), "The run is too short.", Settings(draws=30)),
    Case(
        clock_offsets,
        "none",
        ("offset",),
        "The posterior is proper, but its heavy tails are explored slowly.",
        Settings(seed=1),
    ),
    Case(
        fuel_use,
        "none",
        ("b_drag",),
        "Without a mass matrix, the coefficient on the largest scale mixes slowly.",
        Settings(options={"adapt_mass_matrix": False}, starts={"b_drag": [130, 150, 170, 140]}),
    ),
    Case(
        reading_scores,
        "none",
        ("class_mean", "sigma"),
        "Trees of depth one make every parameter mix slowly.",
        Settings(options={"max_tree_depth": 1}),
    ),
    Case(
        wind_speeds,
        "none",
        ("scale",),
        "Single small steps make skewed positive parameters mix slowly.",
        Settings(
            warmup=1_000, draws=1_000, options={"target_accept_prob": 0.998, "max_tree_depth": 1}
        ),
    ),
    Case(
        email_clicks,
        "none",
        ("rate",),
        "Small fixed steps and shallow trees give plain autocorrelation.",
        Settings(
            warmup=1_000,
            options={
                "step_size": 0.015,
                "adapt_step_size": False,
                "adapt_mass_matrix": False,
                "max_tree_depth": 2,
            },
        ),
    ),
]
