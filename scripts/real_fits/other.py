"""Cases in trouble for a reason that is none of the named causes."""

import jax
import jax.numpy as jnp
import numpy as np
import numpyro.distributions as dist
from numpyro import deterministic, sample
from numpyro.infer import HMC

from real_fits.cases import Case, Settings


def coupon_probit() -> None:
    """Probit regression of coupon use."""
    rng = np.random.default_rng(401)
    x = rng.normal(size=(150, 4))
    used = (x @ np.array([0.6, -0.4, 0.2, 0]) + rng.normal(size=150) > 0).astype(int)
    beta = sample("beta", dist.Normal().expand([4]))
    sample("used", dist.Bernoulli(jax.scipy.stats.norm.cdf(x @ beta)), obs=used)


def fuel_units() -> None:
    """Regression on centred predictors of very different sizes."""
    rng = np.random.default_rng(402)
    x = rng.normal(size=(80, 3)) * np.array([3000, 1, 0.05])
    fuel = x @ np.array([0.001, 0.5, 0]) + rng.normal(size=80)
    beta = sample("beta", dist.Normal(0, 20).expand([3]))
    sample("fuel", dist.Normal(x @ beta, 1), obs=fuel)


def bolt_torque() -> None:
    """Eight independent means with known error."""
    torque = np.random.default_rng(403).normal(1, 1, (16, 8))
    mean = sample("mean", dist.Normal(0, 10).expand([8]))
    sample("torque", dist.Normal(mean, 1), obs=torque)


def tip_share() -> None:
    """Beta regression of tips."""
    rng = np.random.default_rng(404)
    x = rng.normal(size=(70, 3))
    true = 1 / (1 + np.exp(1.5 - 0.3 * x[:, 0]))
    tips = rng.beta(30 * true, 30 * (1 - true))
    mean = jax.nn.sigmoid(
        sample("base", dist.Normal(0, 2)) + x @ sample("beta", dist.Normal().expand([3]))
    )
    sample("tips", dist.BetaProportion(mean, sample("precision", dist.Gamma(2, 0.05))), obs=tips)


def parcel_steps() -> None:
    """Prices charged by the started kilogram, so that the tare gets no gradient."""
    rng = np.random.default_rng(405)
    weight = rng.uniform(0, 6, 200)
    price = 2 * np.ceil(weight + 0.4) + rng.normal(0, 1.5, 200)
    tare = sample("tare", dist.Normal(0, 2))
    unit = sample("unit", dist.Normal(2, 1))
    sample(
        "price",
        dist.Normal(unit * jnp.ceil(weight + tare), sample("sigma", dist.HalfNormal(2))),
        obs=price,
    )


def storm_losses() -> None:
    """Regional losses, two of them unobserved and left to a proper, heavy-tailed prior."""
    loss = np.random.default_rng(406).normal(1, 1, (10, 4))
    region = sample("region", dist.StudentT(0.7, 0, 1).expand([6]))
    sample("loss", dist.Normal(region[:4], 1), obs=loss)


def pollen_counts() -> None:
    """Negative binomial regression on the season."""
    rng = np.random.default_rng(407)
    angle = rng.uniform(0, 2 * np.pi, 90)
    x = np.stack([np.ones(90), np.sin(angle), np.cos(angle)], 1)
    grains = rng.poisson(np.exp(x @ np.array([2, 0.8, -0.4])) * rng.gamma(3, 1 / 3, 90))
    beta = sample("beta", dist.Normal(0, 3).expand([3]))
    deterministic("amplitude", jnp.hypot(beta[1], beta[2]))
    sample(
        "grains",
        dist.NegativeBinomial2(jnp.exp(x @ beta), sample("shape", dist.Gamma(2, 0.5))),
        obs=grains,
    )


CASES = [
    Case(
        coupon_probit,
        "none",
        ("beta",),
        "A fixed step too small: slow mixing everywhere.",
        Settings(
            warmup=3000,
            kernel=HMC,
            options={
                "step_size": 0.008,
                "adapt_step_size": False,
                "adapt_mass_matrix": False,
                "trajectory_length": 0.024,
            },
        ),
    ),
    Case(
        fuel_units,
        "none",
        ("beta",),
        "Scales differ and the metric is not adapted.",
        Settings(options={"adapt_mass_matrix": False}),
    ),
    Case(
        bolt_torque,
        "none",
        ("mean",),
        "Static trajectories last almost one period.",
        Settings(
            kernel=HMC,
            warmup=1500,
            options={
                "step_size": 0.02,
                "adapt_step_size": False,
                "adapt_mass_matrix": False,
                "trajectory_length": 1.52,
            },
        ),
    ),
    Case(
        tip_share,
        "none",
        ("base", "beta", "precision"),
        "The target acceptance is far too low.",
        Settings(options={"target_accept_prob": 0.4}),
    ),
    Case(
        parcel_steps,
        "none",
        ("tare",),
        "A staircase likelihood hides the gradient.",
        Settings(options={"max_tree_depth": 6}, starts={"tare": [0.4] * 4}),
    ),
    Case(storm_losses, "none", ("region",), "Proper but very heavy tails."),
    Case(
        pollen_counts,
        "none",
        ("beta", "shape"),
        "One leapfrog step per draw.",
        Settings(draws=500, options={"max_tree_depth": 1, "target_accept_prob": 0.95}),
    ),
]
