"""Type I error and power of `check_samples` and `check_sbc`, for the tables in docs/validation/.

python scripts/samples_study.py [independent] [chains] [power] [sbc] [--runs N]
"""

import warnings
from collections.abc import Callable
from zlib import crc32

import numpy as np
from markdown_table import head, row
from samplers import Sampler, ar1, hamiltonian, metropolis, to_poisson
from scipy import special, stats
from study import run_chosen

import ecdfwidget as ew
from ecdfwidget.bands.grid import Floats

Maker = Callable[[np.random.Generator, int], Floats]


def generator(name: object) -> np.random.Generator:
    return np.random.default_rng(crc32(str(name).encode()))


def independent(runs: int) -> None:
    """The bands against shuffles of the pooled ranks, which share no code with them."""
    probs = (0.99, 0.95, 0.8)
    head("sizes", *(f"true coverage minus `coverage`, at {prob}" for prob in probs))
    for sizes in ((4000, 4000, 60), (1000, 300, 100, 30), (20, 12, 7), (500, *[50] * 7)):
        rng, owners = generator(sizes), np.repeat(np.arange(len(sizes), dtype=np.int8), sizes)
        samples = {str(place): rng.random(size) for place, size in enumerate(sizes)}
        bands = [ew.check_samples(samples, prob=prob).bands for prob in probs]
        last = np.rint(bands[0][0].z[1:] * len(owners)).astype(int) - 1
        stayed = np.zeros(len(probs))
        for _ in range(runs // 10):
            permuted = rng.permuted(np.tile(owners, (1000, 1)), axis=1)
            counts = [
                (permuted == place).cumsum(axis=1, dtype=np.int16)[:, last]
                for place in range(len(sizes))
            ]
            for i, at_prob in enumerate(bands):
                inside = [
                    (b.lower[1:] <= c) & (c <= b.upper[1:])
                    for b, c in zip(at_prob, counts, strict=True)
                ]
                stayed[i] += np.all(inside, axis=(0, 2)).mean() / (runs // 10)
        gaps = stayed - [at_prob[0].coverage for at_prob in bands]
        row(", ".join(map(str, sizes)), *(f"{gap:+.4f}" for gap in gaps))


def mcmc(sampler: Sampler, chains: int, n: int) -> Maker:
    return lambda rng, runs: sampler(rng, (runs, chains, n))


def flat(n: int, sampler: Sampler = ar1(0)) -> Maker:  # noqa: B008
    return lambda rng, runs: sampler(rng, (runs, 1, n))[:, 0]


def chains(runs: int) -> None:
    usual = mcmc(ar1(0.5), 4, 1000)
    logistic = ar1(0, lambda x: special.logit(special.ndtr(x)))
    cases: dict[str, list[Maker]] = {
        "4 × 1000, φ = 0.5, against the same": [usual, usual],
        "4 × 1000, φ = 0.9, against 2 × 300, φ = 0.2": [
            mcmc(ar1(0.9), 4, 1000),
            mcmc(ar1(0.2), 2, 300),
        ],
        "4 × 250, φ = 0.8, against 4 × 2000, φ = -0.3": [
            mcmc(ar1(0.8), 4, 250),
            mcmc(ar1(-0.3), 4, 2000),
        ],
        "4 × 1000, φ = 0.9, against 4000 independent": [mcmc(ar1(0.9), 4, 1000), flat(4000)],
        "4 × 1000, φ = 0.5, against 60 independent": [usual, flat(60)],
        "1 × 2000, φ = 0.7, against 500 independent": [mcmc(ar1(0.7), 1, 2000), flat(500)],
        "Metropolis 4 × 1000 against 1000 independent": [
            mcmc(metropolis(2.4), 4, 1000),
            flat(1000),
        ],
        "Hamiltonian 4 × 500 against 1000 independent": [
            mcmc(hamiltonian, 4, 500),
            flat(1000, logistic),
        ],
        "counts, 4 × 1000, φ = 0.5, against 1000 independent": [
            mcmc(ar1(0.5, to_poisson), 4, 1000),
            flat(1000, ar1(0, to_poisson)),
        ],
        "three: φ = 0.5, 2 × 500 at φ = 0.8, and 200 independent": [
            usual,
            mcmc(ar1(0.8), 2, 500),
            flat(200),
        ],
    }
    head("one distribution", "rejected", "`ks_2samp` rejects")
    for name, makers in cases.items():
        rng = generator(name)
        found = [
            [
                ew.check_samples(dict(zip("abc", drawn, strict=False))).rejected,
                stats.ks_2samp(drawn[0].ravel(), drawn[1].ravel(), method="asymp").pvalue <= 0.05,
            ]
            for drawn in zip(*(make(rng, runs) for make in makers), strict=True)
        ]
        row(name, *np.mean(found, axis=0))


def power(runs: int) -> None:
    departures: dict[str, Callable[[np.random.Generator], Floats]] = {
        "no difference": lambda rng: rng.normal(size=100),
        "0.3 sd higher": lambda rng: rng.normal(0.3, 1, 100),
        "0.7 times as wide": lambda rng: rng.normal(0, 0.7, 100),
        "1.3 times as wide": lambda rng: rng.normal(0, 1.3, 100),
        "t(3) tails": lambda rng: rng.standard_t(3, 100),
    }
    head("100 values against 1000 normal ones", "`check_samples`", "`ks_2samp`", "`anderson_ksamp`")
    for name, make in departures.items():
        rng, found = generator(name), []
        for _ in range(2 * runs):
            x, y = rng.normal(size=1000), make(rng)
            with warnings.catch_warnings(action="ignore"):
                rivals = stats.ks_2samp(x, y).pvalue, stats.anderson_ksamp([x, y]).pvalue
            found.append(np.array([ew.check_samples({"x": x, "y": y}).p_value, *rivals]) <= 0.05)
        row(name, *np.mean(found, axis=0))


def sbc(runs: int) -> None:
    """200 simulations of a normal mean, each fitted by 2 × 500 AR(1) draws."""
    head("sampler", "φ", "flagged", "by ranks among all draws")
    for name, phi, shift, scale in (
        ("correct", 0, 0, 1),
        ("correct", 0.9, 0, 1),
        ("0.2 sd too high", 0.9, 0.2, 1),
        ("0.8 times as wide", 0.9, 0, 0.8),
    ):
        rng, found = generator((name, phi)), []
        for _ in range(runs // (2 if name == "correct" and phi else 5)):
            truth = rng.normal(size=200)
            mean = (truth + rng.normal(size=200)) / 2
            draws = mean[:, None, None] + (shift + scale * ar1(phi)(rng, (200, 2, 500))) / 2**0.5
            report = ew.check_sbc({"mu": truth}, ({"mu": fit} for fit in draws))
            unthinned = ew.check_ranks(ew.rank(truth, draws.reshape(200, -1)), 1000)
            found.append([bool(report.flagged), unthinned.rejected])
        row(name, str(phi), *np.mean(found, axis=0))


if __name__ == "__main__":
    run_chosen(__doc__, independent, chains, power, sbc)
