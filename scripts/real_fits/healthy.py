"""Cases that are sampled well."""

import jax
import jax.numpy as jnp
import numpy as np
import numpyro.distributions as dist
from numpyro import deterministic, sample

from real_fits.cases import Case, Settings


def fishing_zeros() -> None:
    """Zero-inflated Poisson catches."""
    rng = np.random.default_rng(501)
    hours = rng.normal(size=150)
    fish = rng.poisson(np.exp(1.2 + 0.4 * hours)) * (rng.random(150) > 0.3)
    gate = sample("gate", dist.Beta(2, 2))
    rate = jnp.exp(sample("base", dist.Normal(0, 2)) + sample("slope", dist.Normal()) * hours)
    deterministic("expected", (1 - gate) * rate)
    sample("fish", dist.ZeroInflatedPoisson(gate, rate), obs=fish)


def orchard_blocks() -> None:
    """Centred group means with strong data."""
    rng = np.random.default_rng(502)
    crop = rng.normal(5, 2, 15) + rng.normal(size=(12, 15))
    mu = sample("mu", dist.Normal(0, 10))
    tau = sample("tau", dist.HalfNormal(3))
    block = sample("block", dist.Normal(mu, tau).expand([15]))
    deterministic("deviation", block - mu)
    sample("crop", dist.Normal(block, sample("sigma", dist.HalfNormal(2))), obs=crop)


def penalty_takers() -> None:
    """Non-centred scoring rates with weak data."""
    goals = np.random.default_rng(503).binomial(10, 0.75, 20)
    mu = sample("mu", dist.Normal(0, 1.5))
    tau = sample("tau", dist.HalfNormal(0.5))
    skill = deterministic("skill", mu + tau * sample("z", dist.Normal().expand([20])))
    sample("goals", dist.Binomial(10, logits=skill), obs=goals)


def blood_groups() -> None:
    """Allele frequencies from ABO phenotypes."""
    a, b, o = jnp.asarray(sample("allele", dist.Dirichlet(jnp.ones(3))))
    share = deterministic(
        "share", jnp.stack([a * a + 2 * a * o, b * b + 2 * b * o, 2 * a * b, o * o])
    )
    sample("people", dist.Multinomial(500, share), obs=np.array([210, 50, 20, 220]))


def rent_quantile() -> None:
    """Quantile regression of rents."""
    rng = np.random.default_rng(505)
    area = rng.normal(size=120)
    rent = 3 + area + rng.normal(0, 0.6, 120)
    line = sample("level", dist.Normal(0, 5)) + sample("slope", dist.Normal(0, 2)) * area
    sample(
        "rent",
        dist.AsymmetricLaplaceQuantile(line, sample("scale", dist.HalfNormal(1)), 0.75),
        obs=rent,
    )


def eyewitness_signal() -> None:
    """Signal detection, with a stored indicator."""
    sensitivity = sample("sensitivity", dist.Normal(0, 2))
    criterion = sample("criterion", dist.Normal())
    rates = deterministic(
        "rates", jax.scipy.stats.norm.cdf(jnp.array([0.5, -0.5]) * sensitivity - criterion)
    )
    deterministic("cautious", (criterion > 0).astype(float))
    sample("yes", dist.Binomial(80, rates), obs=np.array([58, 17]))


def crab_sexes() -> None:
    """A mixture with ordered means."""
    rng = np.random.default_rng(507)
    width = rng.normal(rng.choice([-2, 2], 150), 0.7)
    mean = sample(
        "mean",
        dist.TransformedDistribution(dist.Normal().expand([2]), dist.transforms.OrderedTransform()),
    )
    weight = sample("weight", dist.Dirichlet(jnp.full(2, 5.0)))
    parts = dist.Normal(mean, sample("sigma", dist.LogNormal(-0.5, 0.3)))
    sample("width", dist.MixtureSameFamily(dist.Categorical(weight), parts), obs=width)


def minimum_wage() -> None:
    """Difference in differences, with a cost ratio that has heavy tails."""
    rng = np.random.default_rng(508)
    treated, after = rng.integers(2, size=(2, 160))
    x = np.stack([np.ones(160), treated, after, treated * after], 1)
    jobs = x @ np.array([2, 0.5, -0.3, 0.2]) + rng.normal(size=160)
    beta = sample("beta", dist.Normal(0, 5).expand([4]))
    deterministic("cost_per_job", 1 / beta[3])
    sample("jobs", dist.Normal(x @ beta, sample("sigma", dist.HalfNormal(2))), obs=jobs)


def grip_correlation() -> None:
    """Correlated strengths of the two hands, with the matrix stored."""
    grip = np.random.default_rng(509).multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 60)
    rho = sample("rho", dist.Uniform(-1, 1))
    sd = sample("sd", dist.HalfNormal(2).expand([2]))
    corr = deterministic("corr", jnp.eye(2) + rho * (1 - jnp.eye(2)))
    sample(
        "grip",
        dist.MultivariateNormal(
            sample("mean", dist.Normal().expand([2])), corr * jnp.outer(sd, sd)
        ),
        obs=grip,
    )


def noise_by_speed() -> None:
    """Regression with a spread that depends on the predictor."""
    rng = np.random.default_rng(510)
    speed = rng.normal(size=100)
    loudness = rng.normal(1 + speed, np.exp(-0.5 + 0.4 * speed))
    beta = sample("beta", dist.Normal(0, 3).expand([2]))
    gamma = sample("gamma", dist.Normal().expand([2]))
    spread = deterministic("spread", jnp.exp(gamma[0] + gamma[1] * speed))
    sample("loudness", dist.Normal(beta[0] + beta[1] * speed, spread), obs=loudness)


CASES = [
    Case(model, "healthy", (), model.__doc__ or "", Settings(draws=1000))
    for model in (
        fishing_zeros,
        orchard_blocks,
        penalty_takers,
        blood_groups,
        rent_quantile,
        eyewitness_signal,
        crab_sexes,
        minimum_wage,
        grip_correlation,
        noise_by_speed,
    )
]
