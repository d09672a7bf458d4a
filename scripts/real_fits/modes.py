"""Cases with several modes, symmetric or not."""

import jax
import jax.numpy as jnp
import numpy as np
import numpyro.distributions as dist
from numpyro import deterministic, factor, sample

from real_fits.cases import Case, Settings


def quasar_delay() -> None:
    """The delay between two images of a source that flickers almost periodically."""
    rng = np.random.default_rng(201)
    day = rng.uniform(0, 40, 60)

    def flicker(t: jax.Array | np.ndarray) -> jax.Array:
        return jnp.sin(t) + 0.3 * jnp.sin(0.37 * t)

    flux = 0.8 * flicker(day - 2) + rng.normal(0, 0.3, 60)
    delay = sample("delay", dist.Normal(0, 10))
    gain = sample("gain", dist.LogNormal(0, 0.3))
    sample(
        "flux",
        dist.Normal(gain * flicker(day - delay), sample("sigma", dist.HalfNormal(0.5))),
        obs=flux,
    )


def lane_tracking() -> None:
    """One robust line through points that lie on two."""
    rng = np.random.default_rng(202)
    x = rng.uniform(-2, 2, 60)
    y = np.where(np.arange(60) < 32, 1 + 1.2 * x, -1 - 0.7 * x) + rng.normal(0, 0.1, 60)
    slope = sample("slope", dist.Normal(0, 3))
    offset = sample("offset", dist.Normal(0, 3))
    deterministic("heading", jnp.arctan(slope))
    sample("y", dist.Cauchy(offset + slope * x, 0.1), obs=y)


def catalyst_scan() -> None:
    """One peak fitted to a yield curve that has two."""
    heat = np.linspace(-3, 3, 70)
    crop = 2 * np.exp(-2 * (heat + 1.5) ** 2) + 2.3 * np.exp(-4 * (heat - 1.4) ** 2)
    crop += np.random.default_rng(203).normal(0, 0.15, 70)
    best = sample("best", dist.Normal(0, 2))
    width = sample("width", dist.LogNormal(-1, 0.15))
    height = sample("height", dist.LogNormal(0.7, 0.3))
    curve = deterministic("curve", height * jnp.exp(-0.5 * ((heat - best) / width) ** 2))
    sample("crop", dist.Normal(curve, sample("sigma", dist.HalfNormal(1))), obs=crop)


def tariff_regimes() -> None:
    """A mixture of two regressions."""
    rng = np.random.default_rng(204)
    x = rng.normal(size=120)
    y = np.where(rng.random(120) < 0.4, 1 + 1.5 * x, -1 - 0.5 * x) + rng.normal(0, 0.4, 120)
    weight = sample("weight", dist.Dirichlet(jnp.full(2, 3.0)))
    level = sample("level", dist.Normal(0, 3).expand([2]))
    slope = sample("slope", dist.Normal(0, 3).expand([2]))
    deterministic("mean_slope", weight @ slope)
    parts = dist.Normal(level + slope * x[:, None], sample("sigma", dist.HalfNormal(1)))
    sample("y", dist.MixtureSameFamily(dist.Categorical(weight), parts), obs=y)


def allele_fractions() -> None:
    """Sequencing reads from three tumour clones."""
    rng = np.random.default_rng(205)
    reads = rng.binomial(100, rng.choice([0.1, 0.3, 0.55], 120, p=[0.45, 0.3, 0.25]))
    weight = sample("weight", dist.Dirichlet(jnp.full(3, 4.0)))
    fraction = sample("fraction", dist.Beta(2, 2).expand([3]))
    deterministic("purity", jnp.max(fraction))
    clones = jnp.log(weight) + dist.Binomial(100, fraction).log_prob(reads[:, None])
    factor("reads", jax.nn.logsumexp(clones, 1).sum())


def launch_waves() -> None:
    """Adoption as the sum of two logistic waves, named by separate scalars."""
    week = np.linspace(-4, 4, 80)
    users = 2 * jax.nn.sigmoid(3 * (week + 1.5)) + 3 * jax.nn.sigmoid(3 * (week - 1.5))
    users += np.random.default_rng(206).normal(0, 0.2, 80)
    sizes = [sample(f"size_{k}", dist.LogNormal(1, 0.5)) for k in "ab"]
    onsets = [sample(f"onset_{k}", dist.Normal(0, 2)) for k in "ab"]
    deterministic("market", sum(sizes))
    mean = sum(s * jax.nn.sigmoid(3 * (week - t)) for s, t in zip(sizes, onsets, strict=True))
    sample("users", dist.Normal(mean, sample("sigma", dist.HalfNormal(1))), obs=users)


def mortality_index() -> None:
    """A Lee-Carter model without its constraints."""
    rng = np.random.default_rng(207)
    rates = np.outer(rng.uniform(0.5, 1.2, 6), np.linspace(1.5, -1.5, 12)) + rng.normal(
        0, 0.4, (6, 12)
    )
    response = sample("response", dist.Normal().expand([6]))
    index = sample("index", dist.Normal().expand([12]))
    fitted = deterministic("fitted", jnp.outer(response, index))
    sample("rates", dist.Normal(fitted, sample("sigma", dist.HalfNormal(1))), obs=rates)


def comfort_neuron() -> None:
    """A network with one tanh unit."""
    rng = np.random.default_rng(208)
    x = rng.normal(size=(90, 3))
    vote = 0.5 + 2 * np.tanh(x @ np.array([1, -0.7, 0.4])) + rng.normal(0, 0.4, 90)
    w_in = sample("w_in", dist.Normal().expand([3]))
    w_out = sample("w_out", dist.Normal(0, 2))
    mean = sample("bias", dist.Normal()) + w_out * jnp.tanh(x @ w_in)
    sample("vote", dist.Normal(mean, sample("sigma", dist.HalfNormal(1))), obs=vote)


def twin_paths() -> None:
    """A twin study with path coefficients, which enter only as squares."""
    rng = np.random.default_rng(209)
    a = sample("a", dist.Normal())
    e = sample("e", dist.HalfNormal(1))
    mean = sample("mean", dist.Normal())
    deterministic("h2", a**2 / (a**2 + e**2))
    for name, kin in (("identical", 1.0), ("fraternal", 0.5)):
        shared = np.array([[1, kin], [kin, 1]])
        pairs = rng.multivariate_normal([0, 0], 0.6 * shared + 0.4 * np.eye(2), 100)
        sample(
            name,
            dist.MultivariateNormal(mean * jnp.ones(2), a**2 * shared + e**2 * np.eye(2)),
            obs=pairs,
        )


def sensory_reduced_rank() -> None:
    """Rank-two regression of five ratings on four ingredients."""
    rng = np.random.default_rng(210)
    x = rng.normal(size=(50, 4))
    y = x @ rng.normal(size=(4, 2)) @ rng.normal(size=(2, 5)) + rng.normal(0, 0.5, (50, 5))
    left = sample("left", dist.Normal().expand([4, 2]))
    right = sample("right", dist.Normal().expand([2, 5]))
    coef = deterministic("coef", left @ right)
    sample("y", dist.Normal(x @ coef, sample("sigma", dist.HalfNormal(1))), obs=y)


def dolphin_network() -> None:
    """Counts of meetings that fall with distance in a latent plane."""
    rng = np.random.default_rng(211)
    i, j = np.triu_indices(12, 1)
    true = rng.normal(size=(12, 2))
    meetings = rng.poisson(np.exp(4.5 - 0.5 * np.sum((true[i] - true[j]) ** 2, 1)))
    position = sample("position", dist.Normal().expand([12, 2]))
    log_rate = sample("base", dist.Normal(3, 2)) - 0.5 * jnp.sum(
        (position[i] - position[j]) ** 2, 1
    )
    sample("meetings", dist.Poisson(jnp.exp(log_rate)), obs=meetings)


def yield_covariance() -> None:
    """Low-rank plus diagonal covariance of bond yields, with the factors integrated out."""
    rng = np.random.default_rng(212)
    y = rng.normal(size=(400, 3)) @ rng.normal(size=(3, 8)) + rng.normal(0, 0.4, (400, 8))
    root = sample("root", dist.Normal(0, 2).expand([8, 3]))
    noise = sample("noise", dist.HalfNormal(1))
    cov = deterministic("cov", root @ root.T + noise**2 * jnp.eye(8))
    factor(
        "y", -0.5 * (400 * jnp.linalg.slogdet(cov)[1] + jnp.trace(jnp.linalg.solve(cov, y.T @ y)))
    )


CASES = [
    Case(
        quasar_delay,
        "multimodal",
        ("delay",),
        "Chains sit one flicker apart.",
        Settings(starts={"delay": [1.5, 8, 2.5, -4], "sigma": [0.4] * 4, "gain": [1] * 4}),
    ),
    Case(lane_tracking, "multimodal", ("slope", "offset"), "Chains follow different lines."),
    Case(catalyst_scan, "multimodal", ("best",), "Chains fit different peaks."),
    Case(tariff_regimes, "label_switching", ("weight", "level", "slope"), "Two regressions swap."),
    Case(allele_fractions, "label_switching", ("weight", "fraction"), "Three clones permute."),
    Case(
        launch_waves,
        "label_switching",
        ("size_a", "size_b", "onset_a", "onset_b"),
        "Two waves held in scalars swap.",
    ),
    Case(mortality_index, "sign_flip", ("response", "index"), "Both vectors change sign."),
    Case(
        comfort_neuron,
        "sign_flip",
        ("w_in", "w_out"),
        "The weights in and out change sign.",
        Settings(seed=1),
    ),
    Case(twin_paths, "sign_flip", ("a",), "A path coefficient enters as a square."),
    Case(
        sensory_reduced_rank, "rotation", ("left", "right"), "The two factors of a matrix rotate."
    ),
    Case(dolphin_network, "rotation", ("position",), "The latent plane rotates and reflects."),
    Case(yield_covariance, "rotation", ("root",), "The root of a covariance rotates."),
]
