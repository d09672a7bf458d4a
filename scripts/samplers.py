"""Healthy chains from several kinds of sampler, for the studies. Each gives (run, chain, draw)."""

from collections.abc import Callable

import numpy as np
from scipy import signal, special, stats

from ecdfwidget import teaching
from ecdfwidget.bands.grid import Floats

Shape = tuple[int, int, int]
Sampler = Callable[[np.random.Generator, Shape], Floats]


def ar1(phi: float, transform: Callable[[Floats], Floats] = np.asarray) -> Sampler:
    def sample(rng: np.random.Generator, shape: Shape) -> Floats:
        return transform(teaching.ar1(phi, shape, seed=rng))

    return sample


def to_poisson(normal: Floats) -> Floats:
    return np.searchsorted(stats.poisson(2).cdf(np.arange(30)), special.ndtr(normal)).astype(float)


def ar1_with_t_noise(rng: np.random.Generator, shape: Shape) -> Floats:
    """Unlike a transformed AR(1), it leaps into the tails and then decays slowly."""
    runs, chains, n = shape
    return signal.lfilter([1], [1, -0.7], rng.standard_t(2, (runs, chains, n + 100)))[..., 100:]


def metropolis(step: float, degrees: float = 1e6) -> Sampler:
    """A random walk on a Student t, nearly normal by default, started from the target."""

    def sample(rng: np.random.Generator, shape: Shape) -> Floats:
        draws, x = np.empty(shape), rng.standard_t(degrees, shape[:2])
        for draw in range(shape[2]):
            proposal = x + step * rng.normal(size=x.shape)
            log_ratio = (degrees + 1) / 2 * np.log((degrees + x**2) / (degrees + proposal**2))
            draws[..., draw] = x = np.where(rng.exponential(size=x.shape) > -log_ratio, proposal, x)
        return draws

    return sample


def hamiltonian(rng: np.random.Generator, shape: Shape) -> Floats:
    """Five leapfrog steps of a jittered size on a logistic target: antithetic, as NUTS often is."""

    def energy(x: Floats, momentum: Floats) -> Floats:
        return 2 * np.logaddexp(x / 2, -x / 2) + momentum**2 / 2

    draws, x = np.empty(shape), rng.logistic(size=shape[:2])
    for draw in range(shape[2]):
        step, start = rng.uniform(0.4, 1.1, x.shape), rng.normal(size=x.shape)
        moved, momentum = x, start
        for _ in range(5):
            momentum = momentum - step / 2 * np.tanh(moved / 2)
            moved = moved + step * momentum
            momentum = momentum - step / 2 * np.tanh(moved / 2)
        accept = rng.exponential(size=x.shape) > energy(moved, momentum) - energy(x, start)
        draws[..., draw] = x = np.where(accept, moved, x)
    return draws


def gibbs_mixture(rng: np.random.Generator, shape: Shape) -> Floats:
    """Gibbs sampling of a label and a value, for equal normals at ±1.5: it hops between modes."""
    draws, label = np.empty(shape), rng.choice([-1.5, 1.5], shape[:2])
    for draw in range(shape[2]):
        draws[..., draw] = x = label + rng.normal(size=label.shape)
        label = np.where(rng.random(x.shape) < special.expit(3 * x), 1.5, -1.5)
    return draws
