"""Correct and misspecified models with exact or well-mixed posteriors, for predictive studies."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ecdfwidget.bands.grid import Floats
from ecdfwidget.teaching import ar1

Noise = Callable[[np.random.Generator, int], Floats]
NOISES: dict[str, Noise] = {
    "normal": lambda rng, n: rng.normal(size=n),
    "t(3)": lambda rng, n: rng.standard_t(3, n),
    "exponential": lambda rng, n: rng.exponential(size=n),
    "uniform": lambda rng, n: rng.random(n),
}


class Case(NamedTuple):
    y: Any
    draws: Any
    log_likelihood: Floats | None = None
    censored: Any = None
    x: Floats | None = None


def design(rng: np.random.Generator, n: int, predictors: int) -> Floats:
    return np.c_[np.ones(n), rng.normal(size=(n, predictors))]


def normal_case(
    rng: np.random.Generator, y: Floats, mean: Floats, sd: Any, fitted: bool, x: Any = None
) -> Case:
    density = -(((y[:, None] - mean) / sd) ** 2) / 2 - np.log(sd) if fitted else None
    return Case(y, mean + sd * rng.normal(size=mean.shape), density, x=x)


def regression(
    rng: np.random.Generator,
    count: int,
    n: int = 100,
    predictors: int = 10,
    held_out: int = 0,
    noise: str = "normal",
    phi: float = 0,
    known_sd: bool = False,
) -> Case:
    """Under the flat prior, where the true coefficients cancel. `phi` makes the draws sticky."""
    x, y = design(rng, n, predictors), NOISES[noise](rng, n)
    estimate, squares = np.linalg.lstsq(x, y)[:2]
    scores = ar1(phi, (predictors + 2, count), seed=rng)
    chi_square = 2 * special.gammaincinv((n - predictors - 1) / 2, special.ndtr(scores[0]))
    sd = np.ones(count) if known_sd else np.sqrt(squares / chi_square)
    beta = estimate[:, None] + sd * (np.linalg.cholesky(np.linalg.inv(x.T @ x)) @ scores[1:])
    if held_out:
        x, y = design(rng, held_out, predictors), NOISES[noise](rng, held_out)
    return normal_case(rng, y, x @ beta, sd, not held_out, x[:, -1])


def hierarchical(
    rng: np.random.Generator, count: int, groups: int, size: int, new: int = 0
) -> Case:
    """Group means around a common one, with both scales unknown. Or `new` groups, held out."""
    y = rng.normal(size=(groups, 1)) + rng.normal(size=(groups, size))
    means, within = y.mean(axis=1), y.var(axis=1).sum() * size
    # The scales' posterior on a grid, under flat priors on tau and on log sigma.
    tau, sd = (g.ravel() for g in np.meshgrid(np.linspace(0.01, 4, 100), np.geomspace(0.5, 2, 80)))
    total = tau**2 + sd**2 / size
    log_density = -groups * (size - 1) * np.log(sd) - within / (2 * sd**2)
    log_density -= (groups - 1) * np.log(total) / 2 + means.var() * groups / (2 * total)
    cell = rng.choice(len(tau), count, p=special.softmax(log_density))
    tau, sd, total = tau[cell], sd[cell], total[cell]
    centre = means.mean() + np.sqrt(total / groups) * rng.normal(size=count)
    if new:
        y = rng.normal(size=(new, 1)) + rng.normal(size=(new, size))
        effects = centre + tau * rng.normal(size=(new, count))
    else:
        trust = tau**2 / total
        effects = centre + trust * (means[:, None] - centre)
        effects += np.sqrt(trust / size) * sd * rng.normal(size=effects.shape)
    return normal_case(rng, y.ravel(), np.repeat(effects, size, axis=0), sd, not new)


def forecast(rng: np.random.Generator, count: int, phi: float, steps: int = 100) -> Case:
    """One path of an AR(1) series, against simulated paths."""
    paths = ar1(phi, (count + 1, steps), seed=rng)
    return Case(paths[0], paths[1:].T)


def glm(
    rng: np.random.Generator,
    count: int,
    family: str,
    n: int = 100,
    predictors: int = 10,
    bend: float = 0,
) -> Case:
    """Poisson, logistic or right-censored exponential regression, with normal(0, 1) priors.

    `bend` adds a square of the first predictor to the truth, which the model lacks.
    """
    x = design(rng, n, predictors)
    truth = (
        x @ np.r_[1.0 * (family == "Poisson"), rng.normal(size=predictors) * 0.7 / predictors**0.5]
    )
    truth += bend * (x[:, 1] ** 2 - 1)
    draw: Any = {
        "Poisson": lambda eta: rng.poisson(np.exp(eta)),
        "logistic": lambda eta: rng.logistic(size=eta.shape) < eta,
        "exponential": lambda eta: rng.exponential(np.exp(-eta)),
    }[family]
    y, censored = draw(truth), None
    events, exposure = y, np.ones(n)
    if family == "exponential":
        limit = rng.exponential(2, n)
        y, censored = np.minimum(y, limit), y > limit
        events, exposure = ~censored, y

    def log_likelihood(eta: Floats) -> Floats:
        total = np.logaddexp(0, eta) if family == "logistic" else exposure[:, None] * np.exp(eta)
        return events[:, None] * eta - total

    beta = np.zeros(predictors + 1)
    for _ in range(25):
        mean = special.expit(x @ beta) if family == "logistic" else exposure * np.exp(x @ beta)
        curvature = x.T * (mean * (1 - mean) if family == "logistic" else mean) @ x + np.eye(
            len(beta)
        )
        beta += np.linalg.solve(curvature, x.T @ (events - mean) - beta).clip(-0.5, 0.5)
    # Metropolis with the normal approximation as its proposal: a short chain for each draw.
    root = np.linalg.cholesky(np.linalg.inv(curvature))
    eta, weight = np.zeros((n, count)), np.full(count, -np.inf)
    for _ in range(6):
        scores = rng.normal(size=(len(beta), count))
        proposal = beta[:, None] + root @ scores
        linear = x @ proposal
        proposed = (
            log_likelihood(linear).sum(axis=0)
            + ((scores**2).sum(axis=0) - (proposal**2).sum(axis=0)) / 2
        )
        accept = proposed - weight > -rng.exponential(size=count)
        eta[:, accept], weight[accept] = linear[:, accept], proposed[accept]
    constant = -special.gammaln(y[:, None] + 1) if family == "Poisson" else 0
    return Case(y, draw(eta), log_likelihood(eta) + constant, censored, x[:, 1])
