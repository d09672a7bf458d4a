"""Cases whose posterior has a hard shape: funnels, ridges, impropriety, walls."""

import jax
import jax.numpy as jnp
import numpy as np
import numpyro.distributions as dist
from numpyro import deterministic, factor, sample
from numpyro.distributions import constraints

from real_fits.cases import Case, Settings


def pharmacy_errors() -> None:
    """Dispensing errors at pharmacies that hardly differ."""
    rng = np.random.default_rng(101)
    volume = rng.uniform(1, 4, 14)
    errors = rng.poisson(2 * volume)
    mu = sample("mu", dist.Normal(0, 2))
    tau = sample("tau", dist.HalfNormal(1))
    log_rate = sample("log_rate", dist.Normal(mu, tau).expand([14]))
    rate = deterministic("rate", jnp.exp(log_rate))
    sample("errors", dist.Poisson(rate * volume), obs=errors)


def advert_drift() -> None:
    """A regression whose slope follows a random walk."""
    rng = np.random.default_rng(102)
    spend = rng.normal(size=30)
    sales = 2 + 0.8 * spend + rng.normal(0, 0.7, 30)
    base = sample("base", dist.Normal(0, 5))
    drift = sample("drift", dist.HalfNormal(0.3))
    walk = sample("walk", dist.GaussianRandomWalk(drift, 30))
    slope = deterministic("slope", sample("slope0", dist.Normal(0, 2)) + walk)
    sample(
        "sales", dist.Normal(base + slope * spend, sample("sigma", dist.HalfNormal(1))), obs=sales
    )


def kiln_probes() -> None:
    """Non-centred probe offsets, each measured precisely."""
    rng = np.random.default_rng(103)
    reading = rng.normal(0, 2, 10) + rng.normal(0, 0.15, (40, 10))
    mu = sample("mu", dist.Normal(0, 5))
    tau = sample("tau", dist.HalfNormal(5))
    offset = deterministic("offset", mu + tau * sample("z", dist.Normal().expand([10])))
    sample("reading", dist.Normal(offset, sample("sigma", dist.HalfNormal(1))), obs=reading)


def marker_shrinkage() -> None:
    """Shrinkage regression on genetic markers with almost no signal."""
    rng = np.random.default_rng(104)
    markers = rng.binomial(2, 0.4, (60, 35)) - 0.8
    trait = markers @ rng.normal(0, 0.04, 35) + rng.normal(size=60)
    scale = sample("scale", dist.HalfCauchy(1))
    effect = sample("effect", dist.Normal(0, scale).expand([35]))
    sigma = sample("sigma", dist.HalfNormal(2))
    genetic = markers @ effect
    deterministic("heritability", jnp.var(genetic) / (jnp.var(genetic) + sigma**2))
    sample("trait", dist.Normal(genetic, sigma), obs=trait)


def wine_panel() -> None:
    """Crossed effects: the wines differ, the judges do not."""
    rng = np.random.default_rng(105)
    score = rng.normal(0, 1.5, (12, 1)) + rng.normal(size=(12, 8))
    sd_wine = sample("sd_wine", dist.HalfNormal(2))
    sd_judge = sample("sd_judge", dist.HalfNormal(2))
    wine = sample("wine", dist.Normal(0, sd_wine).expand([12]))
    judge = sample("judge", dist.Normal(0, sd_judge).expand([8]))
    sigma = sample("sigma", dist.HalfNormal(2))
    deterministic("icc", sd_wine**2 / (sd_wine**2 + sd_judge**2 + sigma**2))
    sample("score", dist.Normal(wine[:, None] + judge, sigma), obs=score)


def smoking_cohorts() -> None:
    """Linear age, period and cohort trends, where cohort is period minus age."""
    rng = np.random.default_rng(106)
    age, period = rng.normal(size=(2, 300))
    amount = 1 + 0.4 * age - 0.3 * period + rng.normal(0, 0.3, 300)
    mean = (
        sample("intercept", dist.Normal(0, 10))
        + sample("b_age", dist.Normal(0, 30)) * age
        + sample("b_period", dist.Normal(0, 30)) * period
        + sample("b_cohort", dist.Normal(0, 30)) * (period - age)
    )
    sample("amount", dist.Normal(mean, sample("sigma", dist.HalfNormal(1))), obs=amount)


def outbreak_onset() -> None:
    """Early epidemic growth, which fixes only contacts times risk minus recovery."""
    day = np.arange(30)
    cases = np.random.default_rng(107).poisson(5 * np.exp(0.22 * day))
    contacts = sample("contacts", dist.LogNormal(2, 1))
    risk = sample("risk", dist.Beta(1, 9))
    recovery = sample("recovery", dist.LogNormal(-1.5, 0.5))
    seeds = sample("seeds", dist.LogNormal(1, 1))
    deterministic("r0", contacts * risk / recovery)
    sample("cases", dist.Poisson(seeds * jnp.exp((contacts * risk - recovery) * day)), obs=cases)


def worker_firm() -> None:
    """Wages with unpooled worker and firm effects and no anchor."""
    rng = np.random.default_rng(108)
    who, where = rng.integers(15, size=240), rng.integers(5, size=240)
    wage = rng.normal(3, 0.4, 15)[who] + rng.normal(0, 0.2, 5)[where] + rng.normal(0, 0.1, 240)
    worker = sample("worker", dist.Normal(0, 50).expand([15]))
    firm = sample("firm", dist.Normal(0, 50).expand([5]))
    deterministic("firm_spread", jnp.std(firm))
    sample(
        "wage",
        dist.Normal(worker[who] + firm[where], sample("sigma", dist.HalfNormal(1))),
        obs=wage,
    )


def pipe_friction() -> None:
    """Pressure loss, which fixes only friction times length over a power of the bore."""
    rng = np.random.default_rng(109)
    flow = rng.uniform(1, 3, 60)
    loss = 2 * flow**2 * rng.lognormal(0, 0.01, 60)
    friction = sample("friction", dist.LogNormal(0, 2))
    length = sample("length", dist.LogNormal(1, 2))
    bore = sample("bore", dist.LogNormal(0, 1))
    resistance = deterministic("resistance", friction * length / bore**5)
    sample(
        "loss",
        dist.LogNormal(jnp.log(resistance * flow**2), sample("sigma", dist.HalfNormal(0.1))),
        obs=loss,
    )


def pump_survival() -> None:
    """Censored lifetimes with a flat prior on the mean life; one make has no failure."""
    hours, failures = np.array([80.0, 95.0, 30.0]), np.array([9, 6, 0])
    life = sample("life", dist.ImproperUniform(constraints.positive, (), (3,)))
    deterministic("survive_10", jnp.exp(-10 / life))
    factor("lifetimes", jnp.sum(-failures * jnp.log(life) - hours / life))


def trial_heterogeneity() -> None:
    """A marginal random-effects model with a flat prior on the log of the spread."""
    rng = np.random.default_rng(111)
    se = rng.uniform(0.15, 0.4, 9)
    estimate = rng.normal(0.3, se)
    mu = sample("mu", dist.Normal(0, 2))
    tau = deterministic(
        "tau", jnp.exp(sample("log_tau", dist.ImproperUniform(constraints.real, (), ())))
    )
    sample("estimate", dist.Normal(mu, jnp.sqrt(se**2 + tau**2)), obs=estimate)


def drug_washout() -> None:
    """Decay with a flat prior on its rate, first measured when it is already over."""
    rng = np.random.default_rng(112)
    hour = np.repeat([0.0, 12, 24, 48], 6)
    level = 1 + 4 * np.exp(-0.6 * hour) + rng.normal(0, 0.3, 24)
    rate = sample("rate", dist.ImproperUniform(constraints.positive, (), ()))
    deterministic("half_life", jnp.log(2) / rate)
    mean = sample("floor", dist.Normal(0, 5)) + sample("peak", dist.Normal(0, 10)) * jnp.exp(
        -rate * hour
    )
    sample("level", dist.Normal(mean, sample("sigma", dist.HalfNormal(1))), obs=level)


def auction_ceiling() -> None:
    """Uniform bids whose ceiling may be proposed below the highest bid."""
    bids = np.random.default_rng(113).uniform(0, 5, 25)
    ceiling = sample("ceiling", dist.LogNormal(2, 1))
    deterministic("mean_bid", ceiling / 2)
    sample("bids", dist.Uniform(0, ceiling, validate_args=True), obs=jnp.asarray(bids))


def radon_excess() -> None:
    """Poisson counts with an identity link and an intercept that is not declared positive."""
    dose = np.linspace(0, 4, 30)
    counts = np.random.default_rng(114).poisson(0.02 + 1.5 * dose)
    background = sample("background", dist.Normal(0, 2))
    excess = sample("excess", dist.Normal(0, 3))
    rate = deterministic("rate", background + excess * dose)
    factor("positive", jnp.where(jnp.all(rate > 0), 0.0, -jnp.inf))
    sample("counts", dist.Poisson(rate, validate_args=False), obs=counts)


def toxicity_ladder() -> None:
    """Toxicity by dose, made monotone by rejecting unordered values."""
    logit = sample("logit", dist.Normal(-1, 2).expand([4]))
    factor("monotone", jnp.where(jnp.all(jnp.diff(logit) > 0), 0.0, -jnp.inf))
    risk = deterministic("risk", jax.nn.sigmoid(logit))
    sample("toxic", dist.Binomial(20, risk), obs=np.array([1, 5, 5, 14]))


CASES = [
    Case(
        pharmacy_errors, "funnel", ("tau", "log_rate"), "Centred Poisson rates, spread near zero."
    ),
    Case(
        advert_drift, "funnel", ("drift", "walk"), "Centred random-walk slope that barely drifts."
    ),
    Case(
        kiln_probes,
        "funnel",
        ("tau", "z"),
        "Non-centred with strong data.",
        also_acceptable=("ridge",),
    ),
    Case(
        marker_shrinkage,
        "funnel",
        ("scale", "effect"),
        "Centred shrinkage, small steps.",
        Settings(options={"target_accept_prob": 0.95}),
    ),
    Case(wine_panel, "funnel", ("sd_judge", "judge"), "One of two crossed scales is near zero."),
    Case(
        smoking_cohorts,
        "ridge",
        ("b_age", "b_period", "b_cohort"),
        "Age, period and cohort are collinear.",
    ),
    Case(
        outbreak_onset,
        "ridge",
        ("contacts", "risk", "recovery"),
        "Only the growth rate is identified.",
    ),
    Case(worker_firm, "ridge", ("worker", "firm"), "A constant moves between two vectors."),
    Case(
        pipe_friction,
        "ridge",
        ("friction", "length", "bore"),
        "Only a product of powers is identified.",
    ),
    Case(pump_survival, "improper", ("life",), "Flat prior on a mean life with no failure."),
    Case(
        trial_heterogeneity,
        "improper",
        ("log_tau",),
        "Flat prior on a log spread that may be zero.",
    ),
    Case(
        drug_washout, "improper", ("rate",), "Flat prior on a rate with no upper limit in the data."
    ),
    Case(
        auction_ceiling,
        "boundary",
        ("ceiling",),
        "The ceiling must exceed the highest bid.",
        Settings(starts={"ceiling": [6, 7, 8, 9]}),
    ),
    Case(
        radon_excess,
        "boundary",
        ("background",),
        "The intercept of a rate must be positive.",
        Settings(starts={"background": [1] * 4, "excess": [1] * 4}),
    ),
    Case(
        toxicity_ladder,
        "boundary",
        ("logit",),
        "Order is imposed by rejection.",
        Settings(starts={"logit": [[-2, -1, 0, 1]] * 4}),
    ),
]
