"""Fits that converge: no divergences, R-hat at most 1.01 and ESS at least 400."""

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from scipy.special import expit

from real_fits.cases import Case, Settings


def sleep_slopes() -> None:
    """Reaction times with a centred intercept and slope for each well-measured subject."""
    rng = np.random.default_rng(501)
    day = np.arange(10)[:, None] - 4.5
    reaction = rng.normal(rng.normal(3, 0.4, 16) + rng.normal(0.1, 0.1, 16) * day, 0.15)
    mean = numpyro.sample("mean", dist.Normal(np.array([3.0, 0.0]), 1))
    spread = numpyro.sample("spread", dist.HalfNormal(0.5).expand([2]))
    subject = numpyro.sample("subject", dist.Normal(mean, spread).expand([16, 2]))
    sigma = numpyro.sample("sigma", dist.HalfNormal(0.5))
    expected = subject[:, 0] + subject[:, 1] * day
    numpyro.sample("reaction", dist.Normal(expected, sigma), obs=reaction)


def herd_infections() -> None:
    """Infections in small herds, with non-centred herd effects."""
    rng = np.random.default_rng(502)
    infected = rng.binomial(12, expit(rng.normal(-1, 0.5, 25)))
    mu = numpyro.sample("mu", dist.Normal(0, 1.5))
    tau = numpyro.sample("tau", dist.HalfNormal(0.7))
    z = numpyro.sample("z", dist.Normal(0, 1).expand([25]))
    log_odds = numpyro.deterministic("log_odds", mu + tau * z)
    numpyro.sample("infected", dist.Binomial(12, logits=log_odds), obs=infected)


def pain_grades() -> None:
    """Ordered logistic regression of pain grades on treatment."""
    rng = np.random.default_rng(503)
    treated = np.tile([-0.5, 0.5], 90)
    grade = np.digitize(rng.logistic(-0.9 * treated), [-1.2, 0.1, 1.4])
    effect = numpyro.sample("effect", dist.Normal(0, 2))
    ordered = dist.transforms.OrderedTransform()
    cuts = numpyro.sample(
        "cuts", dist.TransformedDistribution(dist.Normal(0, 2).expand([3]), ordered)
    )
    numpyro.deterministic("odds_ratio", jnp.exp(effect))
    numpyro.sample("grade", dist.OrderedLogistic(effect * treated, cuts), obs=grade)


def brand_switching() -> None:
    """A Markov transition matrix for shoppers who move between three brands."""
    rng = np.random.default_rng(504)
    moves = rng.multinomial(90, [[0.8, 0.15, 0.05], [0.1, 0.7, 0.2], [0.02, 0.18, 0.8]])
    transition = numpyro.sample("transition", dist.Dirichlet(np.ones((3, 3))))
    numpyro.deterministic("mean_stay", 1 / (1 - jnp.diag(transition)))
    numpyro.sample("moves", dist.Multinomial(90, transition), obs=moves)


def tree_allometry() -> None:
    """Log biomass on uncentred log diameter, so that intercept and exponent are correlated."""
    rng = np.random.default_rng(505)
    log_diameter = rng.normal(3, 0.5, 70)
    biomass = rng.lognormal(-2 + 2.4 * log_diameter, 0.3)
    intercept = numpyro.sample("intercept", dist.Normal(0, 5))
    exponent = numpyro.sample("exponent", dist.Normal(2, 1))
    sigma = numpyro.sample("sigma", dist.HalfNormal(1))
    numpyro.sample(
        "biomass", dist.LogNormal(intercept + exponent * log_diameter, sigma), obs=biomass
    )


def city_budgets() -> None:
    """Yearly spending of a city in currency units, in the hundreds of millions."""
    rng = np.random.default_rng(506)
    year = np.arange(25) - 12
    spending = rng.normal(4e8 + 9e6 * year, 2e7)
    level = numpyro.sample("level", dist.LogNormal(20, 1))
    growth = numpyro.sample("growth", dist.Normal(0, 0.05))
    sigma = numpyro.sample("sigma", dist.LogNormal(17, 1))
    numpyro.deterministic("next_year", level * (1 + 13 * growth))
    numpyro.sample("spending", dist.Normal(level * (1 + growth * year), sigma), obs=spending)


def particle_diffusion() -> None:
    """Diffusion coefficients of three beads in square metres per second."""
    rng = np.random.default_rng(507)
    steps = rng.normal(0, np.sqrt(2 * 0.05 * np.array([2e-13, 5e-13, 9e-13])), (80, 3))
    diffusion = numpyro.sample("diffusion", dist.LogNormal(-28, 2).expand([3]))
    numpyro.deterministic("radius", 2.2e-19 / diffusion)
    numpyro.sample("steps", dist.Normal(0, jnp.sqrt(2 * 0.05 * diffusion)), obs=steps)


def soil_gaussian_process() -> None:
    """Soil acidity along a transect, as a Gaussian process with the function integrated out."""
    rng = np.random.default_rng(508)
    place = np.linspace(0, 10, 24)
    acidity = rng.normal(np.sin(place), 0.25)
    amplitude = numpyro.sample("amplitude", dist.LogNormal(0, 0.5))
    length = numpyro.sample("length", dist.InverseGamma(6, 8))
    noise = numpyro.sample("noise", dist.LogNormal(-1, 0.5))
    correlation = jnp.exp(-0.5 * ((place[:, None] - place) / length) ** 2)
    covariance = amplitude**2 * correlation + noise**2 * np.eye(24)
    numpyro.sample("acidity", dist.MultivariateNormal(np.zeros(24), covariance), obs=acidity)


def owl_occupancy() -> None:
    """Occupancy of woods by owls, from five visits with imperfect detection."""
    rng = np.random.default_rng(509)
    cover = rng.normal(size=120)
    heard = rng.binomial(5, 0.45 * rng.binomial(1, expit(0.3 + cover)))
    intercept = numpyro.sample("intercept", dist.Normal(0, 1.5))
    slope = numpyro.sample("slope", dist.Normal(0, 1.5))
    detection = numpyro.sample("detection", dist.Beta(2, 2))
    occupied = jax.nn.sigmoid(intercept + slope * cover)
    numpyro.deterministic("mean_occupancy", occupied.mean())
    if_present = jnp.exp(dist.Binomial(5, detection).log_prob(heard))
    numpyro.factor("heard", jnp.log(occupied * if_present + (1 - occupied) * (heard == 0)).sum())


def bird_headings() -> None:
    """Von Mises headings of migrating birds, with the mean direction in degrees stored."""
    rng = np.random.default_rng(510)
    heading = rng.vonmises(0.8, 3.0, 60)
    direction = numpyro.sample("direction", dist.Uniform(-np.pi / 2, np.pi))
    concentration = numpyro.sample("concentration", dist.Gamma(2, 0.5))
    numpyro.deterministic("degrees", jnp.degrees(direction))
    numpyro.sample("heading", dist.VonMises(direction, concentration), obs=heading)


CASES = [
    Case(sleep_slopes, "healthy", (), "A centred hierarchy with strong data."),
    Case(
        herd_infections,
        "healthy",
        (),
        "A non-centred hierarchy with weak data.",
        Settings(draws=1_000, options={"target_accept_prob": 0.9}),
    ),
    Case(pain_grades, "healthy", (), "Ordered cut points and a derived odds ratio."),
    Case(brand_switching, "healthy", (), "Rows of a matrix that each sum to one."),
    Case(
        tree_allometry,
        "healthy",
        (),
        "Strongly correlated coefficients that still mix well.",
        Settings(draws=1_000),
    ),
    Case(city_budgets, "healthy", (), "Parameters in very large units."),
    Case(particle_diffusion, "healthy", (), "Parameters in very small units."),
    Case(soil_gaussian_process, "healthy", (), "Skewed, correlated, positive hyperparameters."),
    Case(owl_occupancy, "healthy", (), "A discrete state summed out of the likelihood."),
    Case(bird_headings, "healthy", (), "A bounded angle, stored in two units."),
]
