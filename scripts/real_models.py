"""The models of real_fits.py, each with what is truly wrong with its fit. All data are simulated
but for the eight schools'."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from make_eight_schools import EFFECTS, centred, non_centred

RNG = np.random.default_rng(0)
CLUSTERS = np.r_[RNG.normal(-2, 1, 100), RNG.normal(2, 1, 100)]
X = RNG.normal(size=(200, 3))
Y = 30 + X @ np.array([4.0, -2, 0]) + RNG.normal(size=200)

LOADINGS = np.array([[0.9, 0], [0.1, 0.9], [0.8, 0.3], [-0.7, 0.4], [0.3, -0.8], [0.6, 0.6]])
SCORES, NOISE = RNG.normal(size=(150, 2)), RNG.normal(0, 0.6, size=(150, len(LOADINGS)))

DOSE = RNG.uniform(2, 6, 300)
CURED = RNG.binomial(1, 1 / (1 + np.exp(4 - DOSE)))

YEARS = np.arange(111)
ACCIDENTS = RNG.poisson(np.where(YEARS < 40, 3, 1))

SERIES = RNG.normal(0.1, 0.5, 80).cumsum()
MISSING = np.r_[10, 30:45, 62]


def mixture(ordered: bool) -> None:
    prior = dist.Normal(0, 3).expand([2]).to_event()
    if ordered:
        prior = dist.TransformedDistribution(prior, dist.transforms.OrderedTransform())
    parts = dist.Normal(numpyro.sample("mean", prior), 1)
    numpyro.sample(
        "y", dist.MixtureSameFamily(dist.Categorical(jnp.ones(2) / 2), parts), obs=CLUSTERS
    )


def total(prior_sd: float) -> None:
    """The data say only what a + b is. A tight prior on b settles the rest."""
    a, b = numpyro.sample("a", dist.Normal(0, 1000)), numpyro.sample("b", dist.Normal(0, prior_sd))
    numpyro.sample("y", dist.Normal(a + b, 2), obs=CLUSTERS)


def wall(declared: bool) -> None:
    """A normal cut off at 0.5: by its declared support, or by a density that drops to zero."""
    numpyro.sample("other", dist.Normal(0, 1).expand([3]))
    x = numpyro.sample("x", dist.TruncatedNormal(high=0.5) if declared else dist.Normal())
    numpyro.factor("wall", jnp.where(x < 0.5, 0, -jnp.inf))


def regression() -> None:
    intercept = numpyro.sample("intercept", dist.Normal(0, 50))
    beta = numpyro.sample("beta", dist.Normal(0, 5).expand([3]))
    sigma = numpyro.sample("sigma", dist.HalfNormal(5))
    numpyro.sample("y", dist.Normal(intercept + X @ beta, sigma), obs=Y)


def factor_analysis(factors: int, anchored: bool) -> None:
    """Anchored loadings are lower triangular, with a diagonal that is well above zero."""
    data = SCORES[:, :factors] @ LOADINGS[:, :factors].T + NOISE
    loading = jnp.zeros((len(LOADINGS), factors))
    if anchored:
        below = np.tril_indices(len(LOADINGS), k=-1, m=factors)
        free = numpyro.sample("free", dist.Normal().expand([len(below[0])]))
        anchor = numpyro.sample("anchor", dist.LogNormal(0, 0.3).expand([factors]))
        loading = loading.at[below].set(free).at[np.diag_indices(factors)].set(anchor)
        numpyro.deterministic("loading", loading)
    else:
        loading = numpyro.sample("loading", dist.Normal().expand(loading.shape))
    sigma = numpyro.sample("sigma", dist.LogNormal(-0.5, 0.3).expand([len(LOADINGS)]))
    covariance = loading @ loading.T + jnp.diag(sigma**2)
    numpyro.sample("y", dist.MultivariateNormal(covariance_matrix=covariance), obs=data)


def logistic() -> None:
    """The dose is not centred, so a and b are correlated, as in many a sound regression."""
    a, b = numpyro.sample("a", dist.Normal(0, 5)), numpyro.sample("b", dist.Normal(0, 5))
    numpyro.deterministic("p", jax.nn.sigmoid(a + b * DOSE))
    numpyro.sample("y", dist.Bernoulli(logits=a + b * DOSE), obs=CURED)


def change_point(years_to_change: float) -> None:
    """A change far quicker than a year makes the density of `switch` a staircase."""
    switch = numpyro.sample("switch", dist.Uniform(0, YEARS[-1]))
    early = numpyro.sample("early", dist.Gamma(4, 2))
    late = numpyro.sample("late", dist.Gamma(4, 2))
    after = jax.nn.sigmoid((YEARS - switch) / years_to_change)
    rate = numpyro.deterministic("rate", early + (late - early) * after)
    numpyro.sample("y", dist.Poisson(rate), obs=ACCIDENTS)


def imputation() -> None:
    """A random walk with gaps. As in PyMC, `y` repeats `y_unobserved` among the observed values."""
    drift = numpyro.sample("drift", dist.Normal())
    sigma = numpyro.sample("sigma", dist.HalfNormal())
    unobserved = numpyro.sample("y_unobserved", dist.Normal(0, 20).expand([len(MISSING)]))
    y = numpyro.deterministic("y", jnp.asarray(SERIES).at[MISSING].set(unobserved))
    numpyro.factor("steps", dist.Normal(drift, sigma).log_prob(jnp.diff(y)).sum())


@dataclass(frozen=True)
class Case:
    name: str
    model: Callable[[], None]
    cause: str | None = None  # None for a healthy fit
    culprits: tuple[str, ...] = ()  # a diagnosis is right to name any of these variables
    accept: float = 0.8
    draws: int = 1000
    keeps_warmup: bool = False
    starts_at_median: bool = False  # of the prior; an anchor alone leaves a minor mode


CASES = [
    Case("centred funnel", partial(centred, EFFECTS), "funnel", ("tau",)),
    Case("non-centred funnel", partial(non_centred, EFFECTS), accept=0.99),
    Case("label switching", partial(mixture, ordered=False), "labels", ("mean",)),
    Case("ordered labels", partial(mixture, ordered=True)),
    Case("unidentified a + b", partial(total, prior_sd=1000), "trade-off", ("a", "b")),
    Case("identified a + b", partial(total, prior_sd=0.1)),
    Case("hard wall", partial(wall, declared=False), "bound", ("x",)),
    Case("declared bound", partial(wall, declared=True), accept=0.95),
    Case("warm-up kept", regression, "warm-up", ("intercept", "beta", "sigma"), keeps_warmup=True),
    Case("warm-up dropped", regression),
    Case("sign flips", partial(factor_analysis, 1, anchored=False), "signs", ("loading",)),
    Case("anchored sign", partial(factor_analysis, 1, anchored=True), starts_at_median=True),
    Case("loadings rotate", partial(factor_analysis, 2, anchored=False), "rotation", ("loading",)),
    Case("anchored loadings", partial(factor_analysis, 2, anchored=True), starts_at_median=True),
    Case("short regression", logistic, "too short", ("a", "b"), draws=300),
    Case("long regression", logistic, draws=2000),
    Case("abrupt change point", partial(change_point, 0.02), "rough density", ("switch",)),
    Case("gradual change point", partial(change_point, 2), accept=0.9),
    Case("short imputation", imputation, "too short", ("y_unobserved", "y"), draws=150),
    Case("long imputation", imputation),
]
