"""Seeded inputs of every kind, each with a misfit of adjustable size. 0 is a correct input.

Run against a release, this file prints the record that test_recorded_verdicts.py reads.
"""

import json
from zlib import crc32

import numpy as np
from scipy import signal, stats

import ecdfwidget as ew

SIZES, SEEDS = (0, 0.3, 3), range(3)
LEVELS = [0.1, 0.5, 0.9]


def noise(rng, shape, phi=0.0):
    """AR(1) along the last axis. Rounded, so that every processor gives the same bits."""
    steps = rng.normal(size=shape)
    steps[..., 1:] *= np.sqrt(1 - phi**2)
    return signal.lfilter([1], [1, -phi], steps).round(9)


def normal_cdf(x):
    return stats.norm.cdf(x).round(12)


def chains(rng, size, shape=(4, 1000), phi=0.5):
    draws = noise(rng, shape, phi)
    draws[-1, shape[1] // 2 if shape[0] == 1 else 0 :] += size
    return draws


def fit(rng, a, **statistics):
    posterior = {"a": a, "b": rng.normal(size=(*a.shape, 3))}
    return ew.diagnose({"posterior": posterior, "sample_stats": statistics})


def held_out(rng, size, shared=0.0, **options):
    values = noise(rng, (200, 200)) + shared * noise(rng, 200)
    return ew.check_predictive(values[:, 0] + size, values[:, 1:], **options)


def fitted(rng, size):
    y = noise(rng, 100)
    y = (y + size * y**3).round(9)
    mean, sd = y.mean() + y.std() * noise(rng, 500) / 10, y.std() * np.exp(noise(rng, 500) / 14)
    density = stats.norm.logpdf(y[:, None], mean, sd)
    return ew.check_predictive(y, mean + sd * noise(rng, (100, 500)), log_likelihood=density)


def quantiles(rng, size, **options):
    mean = noise(rng, (300, 1))
    y = mean[:, 0] + noise(rng, 300) + size
    return ew.check_predictive(y, mean + stats.norm.ppf(LEVELS), **options)


def one_path(rng, size):
    sd = np.sqrt(np.arange(1, 25))
    y = noise(rng, 24).cumsum() + 2 * size * sd
    return ew.check_predictive(y, sd[:, None] * stats.norm.ppf(LEVELS), levels=LEVELS)


def rounded(rng, size, then=lambda x: x):
    mean = 8 + noise(rng, (400, 1))
    y = np.rint(mean[:, 0] + size + 0.4 * noise(rng, 400))
    return ew.check_predictive(then(y), then(mean + 0.4 * noise(rng, (400, 99))))


def classifier(rng, size):
    x = noise(rng, (600, 1))
    y = rng.logistic(size=600) < (1 + size) * x[:, 0]
    return ew.check_predictive(y, rng.logistic(size=(600, 200)) < x)


def by_covariate(rng, size):
    x = rng.uniform(-1, 1, 300)
    return ew.check_predictive(noise(rng, 300) + size * x, noise(rng, (300, 99))).by(x)


def by_outcome(rng, size):
    y = noise(rng, 300) + size
    return ew.check_predictive(y, noise(rng, (300, 99))).by(y)


def samples(rng, size, other):
    return ew.check_samples({"exact": noise(rng, 1000) + size, "other": other})


def weighted(rng, size):
    x = 1 + noise(rng, (1, 2000))
    return samples(rng, size, {"x": x, ".log_weight": 0.5 - x})


def compared(rng, size):
    fits = {name: {"a": noise(rng, (4, 500)), "b": noise(rng, (4, 500))} for name in "xy"}
    fits["y"]["b"] += size
    return ew.compare(fits)


def sbc(rng, size):
    mu = noise(rng, 60)
    fits = [{"mu": y / 2 + size + noise(rng, (2, 100)) / 2**0.5} for y in mu + noise(rng, 60)]
    return ew.check_sbc({"mu": mu}, fits)


TIME = np.arange(1000)
INPUTS = {
    "chains": lambda rng, size: ew.check_chains(chains(rng, size)),
    "slow chains": lambda rng, size: ew.check_chains(chains(rng, size, phi=0.95)),
    "thinned chains": lambda rng, size: ew.check_chains(chains(rng, size), method="thin"),
    "one chain": lambda rng, size: ew.check_chains(chains(rng, size, (1, 1000))),
    "short chains": lambda rng, size: ew.check_chains(chains(rng, size, (32, 40), 0.2)),
    "discrete chains": lambda rng, size: ew.check_chains(chains(rng, size) > 0.5),
    "fit": lambda rng, size: fit(rng, chains(rng, size)),
    "drift": lambda rng, size: fit(rng, chains(rng, 0) + size * TIME / 1000),
    "warm-up": lambda rng, size: fit(rng, chains(rng, 0) + 9 * size * 0.9**TIME),
    "divergences": lambda rng, size: fit(
        rng, chains(rng, 0), diverging=rng.random((4, 1000)) < size / 100
    ),
    "energy": lambda rng, size: fit(rng, chains(rng, 0), energy=noise(rng, (4, 1000), size / 3.2)),
    "pit": lambda rng, size: ew.check_pit(normal_cdf(noise(rng, 200) + size)),
    "pot": lambda rng, size: ew.check_pit(normal_cdf(noise(rng, 200) + size), method="pot"),
    "tied pit": lambda rng, size: ew.check_pit(normal_cdf(np.rint(noise(rng, 400) + size))),
    "ranks as pit": lambda rng, size: ew.check_pit(
        ew.rank(noise(rng, 400) + size, noise(rng, (400, 9))) / 9
    ),
    "dependent pit": lambda rng, size: ew.check_pit(normal_cdf(noise(rng, 200, 0.8) + size)),
    "serial pit": lambda rng, size: ew.check_pit(
        normal_cdf(noise(rng, 200, 0.8) + size), serial=True
    ),
    "ranks": lambda rng, size: ew.check_ranks(
        ew.rank(noise(rng, 200) + size, noise(rng, (200, 19))), 19
    ),
    "held out": held_out,
    "shared error": lambda rng, size: held_out(rng, size, shared=0.25),
    "serial predictions": lambda rng, size: held_out(rng, size, serial=True),
    "fitted": fitted,
    "quantiles": lambda rng, size: quantiles(rng, size, levels=LEVELS),
    "quantiles as draws": quantiles,
    "one path": one_path,
    "rounded": rounded,
    "rounded, then logged": lambda rng, size: rounded(rng, size, np.log),
    "counts": lambda rng, size: ew.check_predictive(
        rng.poisson(2 + size, 300), rng.poisson(2, (300, 99))
    ),
    "classifier": classifier,
    "one reference": lambda rng, size: ew.check_predictive(
        noise(rng, 200, 0.8) + size, noise(rng, 1000)
    ),
    "by covariate": by_covariate,
    "by outcome": by_outcome,
    "samples": lambda rng, size: samples(rng, size, noise(rng, 300)),
    "mcmc samples": lambda rng, size: samples(rng, size, noise(rng, (4, 500), 0.4)),
    "rounded samples": lambda rng, size: samples(rng, size, np.rint(noise(rng, 500))),
    "resampled": lambda rng, size: samples(rng, size, rng.choice(noise(rng, 300), 1000)),
    "resampled from few": lambda rng, size: samples(rng, size, rng.choice(noise(rng, 60), 500)),
    "weighted": weighted,
    "compared": compared,
    "sbc": sbc,
}


def verdict(kind, size, seed):
    """The status, and the p-value of each check in the order of their names."""
    result = INPUTS[kind](np.random.default_rng([crc32(kind.encode()), seed]), size)
    checks = [result] if isinstance(result, ew.Check) else [result[name] for name in sorted(result)]
    return [result.status, *(float(f"{check.p_value:.4g}") for check in checks)]


def verdicts(kind):
    return {f"{size}, {seed}": verdict(kind, size, seed) for size in SIZES for seed in SEEDS}


if __name__ == "__main__":
    lines = (f"{json.dumps(kind)}: {json.dumps(verdicts(kind))}" for kind in INPUTS)
    print("{\n" + ",\n".join(lines) + "\n}")
