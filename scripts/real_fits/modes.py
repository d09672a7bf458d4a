"""Fits whose chains settle in different modes, whether distinct or related by a symmetry."""

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from scipy.special import expit

from real_fits.cases import Case, Settings


def planet_period() -> None:
    """The orbital frequency of a planet, from radial velocities taken at most once a night."""
    rng = np.random.default_rng(201)
    day = np.sort(rng.choice(np.arange(-15, 16), 24, replace=False)) + rng.normal(0, 0.06, 24)
    velocity = rng.normal(8 * np.sin(2 * np.pi * 0.21 * day + 0.7), 2.5)
    frequency = numpyro.sample("frequency", dist.Uniform(0.05, 1.0))
    amplitude = numpyro.sample("amplitude", dist.Normal(0, 10).expand([2]))
    sigma = numpyro.sample("sigma", dist.HalfNormal(5))
    numpyro.deterministic("period", 1 / frequency)
    angle = 2 * np.pi * frequency * day
    mean = amplitude[0] * jnp.sin(angle) + amplitude[1] * jnp.cos(angle)
    numpyro.sample("velocity", dist.Normal(mean, sigma), obs=velocity)


def engine_temperature() -> None:
    """A temperature read from a sensor whose response rises, peaks and falls again."""
    rng = np.random.default_rng(202)
    reading = rng.normal(2.0, 0.15, 12)
    temperature = numpyro.sample("temperature", dist.Normal(100, 80))
    gain = numpyro.sample("gain", dist.LogNormal(0, 0.02))
    sigma = numpyro.sample("sigma", dist.HalfNormal(0.3))
    response = gain * temperature / 8 * jnp.exp(-temperature / 70)
    numpyro.sample("reading", dist.Normal(response, sigma), obs=reading)


def river_change_point() -> None:
    """One smooth change point for a river whose flow has dropped twice."""
    rng = np.random.default_rng(203)
    year = np.arange(120)
    flow = rng.normal(np.select([year < 30, year < 90], [12.0, 10.0], 8.0), 0.5)
    change = numpyro.sample("change", dist.Uniform(0, 120))
    before = numpyro.sample("before", dist.Normal(10, 3))
    after = numpyro.sample("after", dist.Normal(10, 3))
    sigma = numpyro.sample("sigma", dist.HalfNormal(2))
    mean = before + (after - before) * jax.nn.sigmoid(year - change)
    numpyro.sample("flow", dist.Normal(mean, sigma), obs=flow)


def trout_lengths() -> None:
    """Lengths of trout from two year classes, as a normal mixture without an order."""
    rng = np.random.default_rng(204)
    length = np.concatenate([rng.normal(11, 1.2, 100), rng.normal(19, 2, 60)])
    weight = numpyro.sample("weight", dist.Dirichlet(np.full(2, 3.0)))
    mean = numpyro.sample("mean", dist.Normal(15, 6).expand([2]))
    spread = numpyro.sample("spread", dist.LogNormal(0.5, 0.5).expand([2]))
    mixture = dist.MixtureSameFamily(dist.Categorical(weight), dist.Normal(mean, spread))
    numpyro.sample("length", mixture, obs=length)


def neuron_states() -> None:
    """Spike counts from a hidden Markov model with two exchangeable states."""
    rng = np.random.default_rng(205)
    state = np.cumsum(rng.random(120) < 0.12) % 2
    spikes = rng.poisson(np.array([1.5, 8.0])[state])
    rate = numpyro.sample("rate", dist.Gamma(2, 0.4).expand([2]))
    stay = numpyro.sample("stay", dist.Beta(4, 1.5).expand([2]))
    transition = jnp.array([[stay[0], 1 - stay[0]], [1 - stay[1], stay[1]]])

    def forward(predicted: jax.Array, likelihood: jax.Array) -> tuple[jax.Array, jax.Array]:
        joint = predicted * likelihood
        return joint / joint.sum() @ transition, jnp.log(joint.sum())

    likelihoods = jnp.exp(dist.Poisson(rate).log_prob(spikes[:, None]))
    _, log_likelihood = jax.lax.scan(forward, jnp.full(2, 0.5), likelihoods)
    numpyro.factor("spikes", log_likelihood.sum())


def symptom_classes() -> None:
    """Latent class analysis of six symptoms, with three exchangeable classes."""
    rng = np.random.default_rng(206)
    profiles = 0.1 + 0.8 * np.array([[1, 1, 1, 0, 0, 0], [0, 0, 1, 1, 1, 1], [0, 0, 0, 0, 0, 0]])
    symptoms = rng.binomial(1, profiles[rng.choice(3, 400, p=[0.25, 0.3, 0.45])])
    patterns, counts = np.unique(symptoms, axis=0, return_counts=True)
    share = numpyro.sample("share", dist.Dirichlet(np.full(3, 4.0)))
    prevalence = numpyro.sample("prevalence", dist.Beta(1.5, 1.5).expand([3, 6]))
    by_class = dist.Bernoulli(prevalence).log_prob(patterns[:, None]).sum(-1)
    numpyro.factor("symptoms", counts @ jax.nn.logsumexp(jnp.log(share) + by_class, axis=1))


def anxiety_factor() -> None:
    """One factor behind five questionnaire items, with no loading held positive."""
    rng = np.random.default_rng(207)
    items = rng.normal(np.outer(rng.normal(size=150), [0.8, 0.7, -0.6, 0.75, 0.5]), 0.6)
    loading = numpyro.sample("loading", dist.Normal(0, 1).expand([5]))
    unique_sd = numpyro.sample("unique_sd", dist.LogNormal(-0.5, 0.5).expand([5]))
    numpyro.deterministic("communality", loading**2 / (loading**2 + unique_sd**2))
    covariance = jnp.outer(loading, loading) + jnp.diag(unique_sd**2)
    numpyro.sample("items", dist.MultivariateNormal(np.zeros(5), covariance), obs=items)


def council_votes() -> None:
    """Ideal points of councillors on one axis, with nothing to say which end is left."""
    rng = np.random.default_rng(208)
    votes = rng.binomial(1, expit(np.outer(np.linspace(-1.7, 1.7, 18), rng.normal(0, 2.5, 25))))
    position = numpyro.sample("position", dist.Normal(0, 1).expand([18]))
    discrimination = numpyro.sample("discrimination", dist.Normal(0, 2).expand([25]))
    popularity = numpyro.sample("popularity", dist.Normal(0, 1).expand([25]))
    logits = popularity + jnp.outer(position, discrimination)
    numpyro.sample("votes", dist.Bernoulli(logits=logits), obs=votes)


def beam_waist() -> None:
    """The Gaussian profile of a laser beam, whose unconstrained width enters as a square."""
    rng = np.random.default_rng(209)
    offset = np.linspace(-4, 4, 50)
    power = rng.normal(0.2 + 3 * np.exp(-0.5 * ((offset - 0.3) / 1.1) ** 2), 0.15)
    background = numpyro.sample("background", dist.Normal(0, 1))
    peak = numpyro.sample("peak", dist.LogNormal(1, 0.5))
    centre = numpyro.sample("centre", dist.Normal(0, 1))
    width = numpyro.sample("width", dist.Normal(0, 2))
    sigma = numpyro.sample("sigma", dist.HalfNormal(0.5))
    mean = background + peak * jnp.exp(-0.5 * ((offset - centre) / width) ** 2)
    numpyro.sample("power", dist.Normal(mean, sigma), obs=power)


def film_ratings() -> None:
    """Matrix factorisation of incomplete film ratings, with two unconstrained factors."""
    rng = np.random.default_rng(210)
    ratings = rng.normal(3 + 0.7 * rng.normal(size=(20, 2)) @ rng.normal(size=(2, 12)), 0.3)
    viewer, film = np.nonzero(rng.random((20, 12)) < 0.8)
    mean = numpyro.sample("mean", dist.Normal(3, 1))
    taste = numpyro.sample("taste", dist.Normal(0, 1).expand([20, 2]))
    style = numpyro.sample("style", dist.Normal(0, 1).expand([12, 2]))
    sigma = numpyro.sample("sigma", dist.HalfNormal(1))
    expected = mean + (taste @ style.T)[viewer, film]
    numpyro.sample("ratings", dist.Normal(expected, sigma), obs=ratings[viewer, film])


def beetle_ordination() -> None:
    """Counts of beetle species at sites, explained by two unconstrained latent gradients."""
    rng = np.random.default_rng(211)
    counts = rng.poisson(np.exp(2.5 + rng.normal(size=(22, 2)) @ rng.normal(0, 0.7, (2, 8))))
    abundance = numpyro.sample("abundance", dist.Normal(2, 1).expand([8]))
    site_score = numpyro.sample("site_score", dist.Normal(0, 1).expand([22, 2]))
    loading = numpyro.sample("loading", dist.Normal(0, 1).expand([2, 8]))
    numpyro.sample("counts", dist.Poisson(jnp.exp(abundance + site_score @ loading)), obs=counts)


def spectra_components() -> None:
    """Probabilistic PCA of absorbance in seven bands, with three components and their scores."""
    rng = np.random.default_rng(212)
    absorbance = rng.normal(rng.normal(size=(25, 3)) @ rng.normal(size=(3, 7)), 0.2)
    score = numpyro.sample("score", dist.Normal(0, 1).expand([25, 3]))
    component = numpyro.sample("component", dist.Normal(0, 1).expand([7, 3]))
    sigma = numpyro.sample("sigma", dist.HalfNormal(0.5))
    numpyro.deterministic("band_variance", jnp.sum(component**2, axis=1) + sigma**2)
    numpyro.sample("absorbance", dist.Normal(score @ component.T, sigma), obs=absorbance)


CASES = [
    Case(
        planet_period,
        "multimodal",
        ("frequency", "amplitude"),
        "Chains lock on to different aliases of the frequency.",
        Settings(
            starts={
                "frequency": [0.21, 0.79, 0.2, 0.8],
                "amplitude": [[5, 5], [-5, 5], [5, 5], [-5, 5]],
                "sigma": [3] * 4,
            }
        ),
    ),
    Case(
        engine_temperature,
        "multimodal",
        ("temperature",),
        "A low and a high temperature give the same reading.",
        Settings(starts={"temperature": [20, 120, 160, 40]}),
    ),
    Case(
        river_change_point,
        "multimodal",
        ("change", "before", "after"),
        "Chains put the change point at either drop.",
    ),
    Case(
        trout_lengths,
        "label_switching",
        ("weight", "mean", "spread"),
        "Chains number the two year classes differently.",
    ),
    Case(
        neuron_states,
        "label_switching",
        ("rate", "stay"),
        "Chains number the two states differently.",
    ),
    Case(
        symptom_classes,
        "label_switching",
        ("share", "prevalence"),
        "Chains number the three classes differently.",
    ),
    Case(anxiety_factor, "sign_flip", ("loading",), "The loadings can all change sign together."),
    Case(
        council_votes,
        "sign_flip",
        ("position", "discrimination"),
        "Positions and discriminations can change sign together.",
    ),
    Case(beam_waist, "sign_flip", ("width",), "The sign of the width has no effect."),
    Case(film_ratings, "rotation", ("taste", "style"), "The two factors can be rotated freely."),
    Case(
        beetle_ordination,
        "rotation",
        ("site_score", "loading"),
        "The two gradients can be rotated freely.",
    ),
    Case(
        spectra_components,
        "rotation",
        ("score", "component"),
        "The three components can be rotated freely.",
    ),
]
