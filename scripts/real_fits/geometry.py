"""Fits troubled by the shape of the posterior: funnels, ridges, flat tails and hidden bounds."""

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from numpyro.distributions import constraints
from scipy.special import expit

from real_fits.cases import Case, Settings

FLAT = dist.ImproperUniform(constraints.real, (), ())


def storm_counts() -> None:
    """Yearly storm counts whose log rate follows a centred random walk."""
    rng = np.random.default_rng(101)
    storms = rng.poisson(9.0, 35)
    level = numpyro.sample("level", dist.Normal(2, 1))
    step_sd = numpyro.sample("step_sd", dist.HalfNormal(0.2))
    walk = numpyro.sample("walk", dist.GaussianRandomWalk(step_sd, 35))
    rate = numpyro.deterministic("rate", jnp.exp(level + walk))
    numpyro.sample("storms", dist.Poisson(rate), obs=storms)


def district_turnout() -> None:
    """Non-centred turnout of districts with thousands of voters each."""
    rng = np.random.default_rng(102)
    voters = rng.integers(8_000, 30_000, 14)
    votes = rng.binomial(voters, expit(rng.normal(0.4, 0.6, 14)))
    mu = numpyro.sample("mu", dist.Normal(0, 1.5))
    tau = numpyro.sample("tau", dist.HalfNormal(1))
    z = numpyro.sample("z", dist.Normal(0, 1).expand([14]))
    turnout = numpyro.deterministic("turnout", jax.nn.sigmoid(mu + tau * z))
    numpyro.sample("votes", dist.Binomial(voters, turnout), obs=votes)


def litter_frailty() -> None:
    """Survival of treated and untreated rats, with a centred frailty for each litter."""
    rng = np.random.default_rng(103)
    litter = np.repeat(np.arange(20), 4)
    treated = np.tile([0, 0, 1, 1], 20)
    weeks = rng.exponential(np.exp(3.5 + 0.5 * treated))
    died, weeks = weeks < 80, np.minimum(weeks, 80)
    baseline = numpyro.sample("baseline", dist.Normal(-3, 2))
    effect = numpyro.sample("effect", dist.Normal(0, 1))
    frailty_sd = numpyro.sample("frailty_sd", dist.HalfNormal(0.5))
    frailty = numpyro.sample("frailty", dist.Normal(0, frailty_sd).expand([20]))
    log_hazard = baseline + effect * treated + frailty[litter]
    numpyro.factor("survival", jnp.sum(died * log_hazard - weeks * jnp.exp(log_hazard)))


def ozone_spline() -> None:
    """A centred penalised spline for ozone, whose trend with temperature is in fact linear."""
    rng = np.random.default_rng(104)
    temperature = rng.uniform(-2, 2, 90)
    ozone = rng.normal(40 + 6 * temperature, 5)
    basis = np.exp(-2 * (temperature[:, None] - np.linspace(-2, 2, 10)) ** 2)
    intercept = numpyro.sample("intercept", dist.Normal(40, 20))
    slope = numpyro.sample("slope", dist.Normal(0, 10))
    smooth_sd = numpyro.sample("smooth_sd", dist.Exponential(0.5))
    weight = numpyro.sample("weight", dist.Normal(0, smooth_sd).expand([10]))
    sigma = numpyro.sample("sigma", dist.HalfNormal(10))
    mean = intercept + slope * temperature + basis @ weight
    numpyro.sample("ozone", dist.Normal(mean, sigma), obs=ozone)


def seed_trays() -> None:
    """Germination rates of similar trays, drawn from a beta with unknown concentration."""
    rng = np.random.default_rng(105)
    sprouted = rng.binomial(20, 0.7, 16)
    mean = numpyro.sample("mean", dist.Beta(2, 2))
    concentration = numpyro.sample("concentration", dist.LogNormal(4, 2.5))
    rate = numpyro.sample("rate", dist.BetaProportion(mean, concentration).expand([16]))
    numpyro.sample("sprouted", dist.Binomial(20, rate), obs=sprouted)


def shift_output() -> None:
    """Factory output with an intercept, a dummy for every shift and vague priors."""
    rng = np.random.default_rng(106)
    shift = np.tile(np.arange(3), 50)
    staffing = rng.normal(size=150)
    output = rng.normal(np.array([21.0, 19.5, 17.0])[shift] + 1.2 * staffing, 1.5)
    intercept = numpyro.sample("intercept", dist.Normal(0, 200))
    shift_effect = numpyro.sample("shift_effect", dist.Normal(0, 200).expand([3]))
    slope = numpyro.sample("slope", dist.Normal(0, 10))
    sigma = numpyro.sample("sigma", dist.HalfNormal(5))
    mean = intercept + shift_effect[shift] + slope * staffing
    numpyro.sample("output", dist.Normal(mean, sigma), obs=output)


def enzyme_kinetics() -> None:
    """Michaelis-Menten rates, measured only far below saturation."""
    rng = np.random.default_rng(107)
    substrate = np.repeat(np.linspace(0.05, 0.5, 10), 4)
    velocity = rng.normal(900 * substrate / (3_000 + substrate), 0.0005)
    v_max = numpyro.sample("v_max", dist.LogNormal(7, 1.5))
    k_m = numpyro.sample("k_m", dist.LogNormal(8, 1.5))
    sigma = numpyro.sample("sigma", dist.HalfNormal(0.01))
    mean = v_max * substrate / (k_m + substrate)
    numpyro.sample("velocity", dist.Normal(mean, sigma), obs=velocity)


def blossom_dates() -> None:
    """The day of first blossom, regressed on the uncentred calendar year."""
    rng = np.random.default_rng(108)
    year = np.repeat(np.arange(2016, 2024), 8)
    day = rng.normal(100 - 0.4 * (year - 2020), 3)
    intercept = numpyro.sample("intercept", dist.Normal(0, 5_000))
    trend = numpyro.sample("trend", dist.Normal(0, 5))
    sigma = numpyro.sample("sigma", dist.HalfNormal(10))
    numpyro.deterministic("day_in_2030", intercept + trend * 2030)
    numpyro.sample("day", dist.Normal(intercept + trend * year, sigma), obs=day)


def reported_burglaries() -> None:
    """Police records, which fix only the burglary rate times the share that is reported."""
    rng = np.random.default_rng(109)
    households = rng.uniform(200, 900, 40)
    density = rng.normal(size=40)
    reports = rng.poisson(0.5 * 60 * households * np.exp(0.3 * density))
    rate = numpyro.sample("rate", dist.LogNormal(4, 1))
    reported = numpyro.sample("reported", dist.Beta(2, 2))
    slope = numpyro.sample("slope", dist.Normal(0, 1))
    mean = reported * rate * households * jnp.exp(slope * density)
    numpyro.sample("reports", dist.Poisson(mean), obs=reports)


def loan_defaults() -> None:
    """Logistic regression with flat priors, where every borrower in arrears defaults."""
    rng = np.random.default_rng(110)
    income = rng.normal(size=120)
    arrears = np.arange(120) < 9
    default = np.where(arrears, 1, rng.binomial(1, expit(-1 - 0.8 * income)))
    intercept = numpyro.sample("intercept", FLAT)
    b_income = numpyro.sample("b_income", FLAT)
    b_arrears = numpyro.sample("b_arrears", FLAT)
    logits = intercept + b_income * income + b_arrears * arrears
    numpyro.sample("default", dist.Bernoulli(logits=logits), obs=default)


def barley_varieties() -> None:
    """Yields with a flat prior on the mean of each variety, one of which was never sown."""
    rng = np.random.default_rng(111)
    variety = np.repeat([0, 1, 2, 4, 5], 8)
    tonnes = rng.normal(rng.normal(6, 0.7, 6)[variety], 0.5)
    mean = numpyro.sample("mean", dist.ImproperUniform(constraints.real, (), (6,)))
    sigma = numpyro.sample("sigma", dist.HalfNormal(1))
    numpyro.sample("tonnes", dist.Normal(mean[variety], sigma), obs=tonnes)


def drug_plateau() -> None:
    """An Emax curve with a flat prior on log ED50, where all doses given act alike."""
    rng = np.random.default_rng(112)
    dose = np.repeat([0.0, 25.0, 50.0, 100.0], 15)
    response = rng.normal(2 + 5 * (dose > 0), 1.2)
    placebo = numpyro.sample("placebo", dist.Normal(0, 10))
    e_max = numpyro.sample("e_max", dist.Normal(0, 10))
    log_ed50 = numpyro.sample("log_ed50", FLAT)
    sigma = numpyro.sample("sigma", dist.HalfNormal(3))
    share = (dose > 0) * jax.nn.sigmoid(np.log(np.maximum(dose, 1)) - log_ed50)
    numpyro.sample("response", dist.Normal(placebo + e_max * share, sigma), obs=response)


def lab_variance() -> None:
    """A between-laboratory variance with a normal prior, whose square root is taken."""
    rng = np.random.default_rng(113)
    error = rng.uniform(0.3, 0.7, 18)
    result = rng.normal(12, error)
    consensus = numpyro.sample("consensus", dist.Normal(10, 5))
    variance = numpyro.sample("variance", dist.Normal(0, 1))
    spread = jnp.hypot(jnp.sqrt(variance), error)
    numpyro.sample("result", dist.Normal(consensus, spread), obs=result)


def relative_risk() -> None:
    """Log-binomial regression of infection, whose risk at the top exposure is close to one."""
    rng = np.random.default_rng(114)
    exposure = np.linspace(-1, 0, 6)
    infected = rng.binomial(25, np.exp(-0.002 + 1.3 * exposure))
    log_top_risk = numpyro.sample("log_top_risk", dist.Normal(-1, 1))
    slope = numpyro.sample("slope", dist.Normal(0, 2))
    log_risk = log_top_risk + slope * exposure
    logits = log_risk - jnp.log(-jnp.expm1(log_risk))
    numpyro.sample("infected", dist.Binomial(25, logits=logits), obs=infected)


def interest_persistence() -> None:
    """A stationary AR(1) for a persistent interest rate, with a normal prior on the coefficient."""
    rng = np.random.default_rng(115)
    gap = np.cumsum(rng.normal(0, 0.2, 80)) + 1.0
    phi = numpyro.sample("phi", dist.Normal(0, 1))
    sigma = numpyro.sample("sigma", dist.HalfNormal(1))
    numpyro.sample("first", dist.Normal(0, sigma / jnp.sqrt(1 - phi**2)), obs=gap[0])
    numpyro.sample("rest", dist.Normal(phi * gap[:-1], sigma), obs=gap[1:])


CASES = [
    Case(
        storm_counts, "funnel", ("step_sd", "walk"), "The walk narrows as its step size nears zero."
    ),
    Case(
        district_turnout,
        "funnel",
        ("mu", "tau", "z"),
        "Strong data pin mu + tau * z, so the offsets narrow as tau grows.",
        also_acceptable=("ridge",),
    ),
    Case(
        litter_frailty,
        "funnel",
        ("frailty_sd", "frailty"),
        "The frailties narrow as their spread nears zero.",
    ),
    Case(
        ozone_spline,
        "funnel",
        ("smooth_sd", "weight"),
        "The spline weights narrow as their spread nears zero.",
        Settings(seed=2),
    ),
    Case(
        seed_trays,
        "funnel",
        ("concentration", "rate"),
        "The rates narrow as the concentration grows.",
    ),
    Case(
        shift_output,
        "ridge",
        ("intercept", "shift_effect"),
        "Only the intercept plus each shift effect is identified.",
    ),
    Case(
        enzyme_kinetics, "ridge", ("v_max", "k_m"), "Only the ratio of v_max to k_m is identified."
    ),
    Case(
        blossom_dates,
        "ridge",
        ("intercept", "trend"),
        "The uncentred year makes intercept and trend collinear.",
    ),
    Case(
        reported_burglaries,
        "ridge",
        ("rate", "reported"),
        "Only the product of the rate and the reported share is identified.",
    ),
    Case(
        loan_defaults,
        "improper",
        ("b_arrears",),
        "Separation leaves the posterior flat towards plus infinity.",
    ),
    Case(barley_varieties, "improper", ("mean",), "One mean has neither data nor a proper prior."),
    Case(
        drug_plateau,
        "improper",
        ("log_ed50",),
        "The posterior is flat as log ED50 goes to minus infinity.",
    ),
    Case(
        lab_variance,
        "boundary",
        ("variance",),
        "The density is undefined below a variance of zero.",
    ),
    Case(
        relative_risk,
        "boundary",
        ("log_top_risk",),
        "The density is undefined where a risk exceeds one.",
    ),
    Case(
        interest_persistence,
        "boundary",
        ("phi",),
        "The density is undefined where phi exceeds one.",
    ),
]
