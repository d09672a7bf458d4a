"""PIT values, predictions and samples of every kind, from standard normal errors.

Each kind takes a generator and a `misfit` of the errors, and gives a call that takes settings.
"""

from functools import partial

import numpy as np
from laws.generated import autoregressive
from scipy import stats

import ecdfwidget as ew

N = 200
LEVELS = [0.1, 0.5, 0.9]
MISFITS = {
    "higher": lambda errors, size: errors + size,
    "wider": lambda errors, size: errors * size,
    "narrower": lambda errors, size: errors / size,
}


def errors(rng, phi=0.0):
    return autoregressive(rng, (1, N), phi)[0]


def pit(rng, misfit, then=lambda u: u, phi=0.0, **options):
    return partial(ew.check_pit, then(stats.norm.cdf(misfit(errors(rng, phi)))), **options)


def tied_pit(rng, misfit):
    return partial(ew.check_pit, stats.norm.cdf(misfit(errors(rng).round())))


def ranks_as_pit(rng, misfit):
    return partial(ew.check_pit, ew.rank(misfit(errors(rng)), rng.normal(size=(N, 9))) / 9)


def predictions(rng, misfit, then=lambda x: x, phi=0.0, shared=0.0, **options):
    mean = rng.normal(size=N)
    draws = mean[:, None] + rng.normal(size=(N, 200)) + shared * rng.normal(size=200)
    y = mean + misfit(errors(rng, phi) + shared * rng.normal())
    return partial(ew.check_predictive, then(y), draws, **options)


def fitted(rng, misfit):
    """The model estimates the mean of y, but takes its sd to be 1, and its prior is tight."""
    y, mean = misfit(errors(rng)), rng.normal(0, 0.05, 400)
    density = stats.norm.logpdf(y[:, None], mean)
    return partial(ew.check_predictive, y, rng.normal(mean, 1, (N, 400)), log_likelihood=density)


def quantiles(rng, misfit, then=lambda x: x):
    mean = rng.normal(size=N)
    y, forecasts = then(mean + misfit(errors(rng))), mean[:, None] + stats.norm.ppf(LEVELS)
    return partial(ew.check_predictive, y, forecasts, levels=LEVELS)


def one_reference(rng, misfit, **options):
    return partial(ew.check_predictive, misfit(errors(rng, 0.6)), rng.normal(size=1000), **options)


def samples(rng, misfit, other):
    return partial(ew.check_samples, {"exact": misfit(rng.normal(size=500)), "other": other(rng)})


def weighted(rng, size=1000, mean=0.5):
    x = rng.normal(mean, 1, (1, size))
    return {"x": x, ".log_weight": -mean * x}


def discrete(rng, misfit):
    """Counts on a scale where they are no whole numbers."""
    rate = np.clip(2 * misfit(np.ones(1))[0], 0.01, None)
    both = {"one": rng.poisson(2, 1000), "other": rng.poisson(rate, 1000)}
    return partial(ew.check_samples, {name: np.log1p(counts) for name, counts in both.items()})


def quarters(x):
    return np.round(4 * x) / 4


KINDS = {
    "pit": pit,
    "pit with two decimals": partial(pit, then=lambda u: u.round(2)),
    "tied pit": tied_pit,
    "ranks as pit": ranks_as_pit,
    "dependent pit": partial(pit, phi=0.7),
    "serial pit": partial(pit, phi=0.7, serial=True),
    "predictions": predictions,
    "rounded predictions": partial(predictions, then=quarters),
    "dependent predictions": partial(predictions, phi=0.7),
    "serial predictions": partial(predictions, phi=0.7, serial=True),
    "shared error": partial(predictions, shared=0.2),
    "fitted": fitted,
    "quantiles": quantiles,
    "rounded quantiles": partial(quantiles, then=quarters),
    "one reference": one_reference,
    "serial reference": partial(one_reference, serial=True),
    "samples": partial(samples, other=lambda rng: rng.normal(size=300)),
    "mcmc samples": partial(samples, other=lambda rng: autoregressive(rng, (4, 500), 0.4)),
    "rounded samples": partial(samples, other=lambda rng: rng.normal(size=300).round()),
    "resampled": partial(samples, other=lambda rng: rng.choice(rng.normal(size=300), 1000)),
    "resampled from few": partial(samples, other=lambda rng: rng.choice(rng.normal(size=50), 500)),
    "weighted": partial(samples, other=weighted),
    "discrete samples": discrete,
}


def call(kind, seed, misfit, size):
    return KINDS[kind](np.random.default_rng(seed), partial(MISFITS[misfit], size=size))
