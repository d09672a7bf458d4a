"""Each student's data, and the keys to them. Only hidden tests import this: never hand it out.

python keys/own_data.py ID [ID ...]    # writes source/SET/data/ID.npz for every set
"""

import secrets
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.teaching import ar1

Rng = np.random.Generator
Made = tuple[dict[str, Any], dict[str, Any]]  # the data and their key

HERE = Path(__file__).resolve().parent
SECRET = HERE / "secret.txt"


def bands(rng: Rng) -> Made:
    shift, scale = rng.uniform(0.2, 0.6) * rng.choice([-1, 1]), rng.uniform(0.6, 1.6)
    mean, sd = float(rng.integers(20, 80)), float(rng.integers(2, 12))
    y = mean + sd * rng.normal(shift, scale, rng.integers(300, 500))
    gap = stats.kstest(y, stats.norm(mean, sd).cdf).statistic
    held = np.mean(np.abs(y - mean) <= sd * stats.norm.ppf(0.95))
    return {"y": y, "mean": mean, "sd": sd}, {"largest_gap": gap, "held": held}


def sbc(rng: Rng) -> Made:
    """Four programs for a normal mean, of whose draws two are moved and stretched."""
    prior_sd, noise = float(rng.integers(2, 6)), float(rng.integers(3, 8))
    truth = rng.normal(0, prior_sd, 1000)
    y = rng.normal(truth[:, None], noise, (1000, 8))
    sd = (prior_sd**-2 + 8 / noise**2) ** -0.5
    centre = y.sum(axis=1, keepdims=True) * (sd / noise) ** 2
    data, key = {"truth": truth, "y": y, "prior_sd": prior_sd, "noise": noise}, {}
    for letter, kind in zip("ABCD", rng.permutation(["exact", "blind", "off", "off"]), strict=True):
        shift, stretch = 0.0, 1.0
        if kind == "off":
            shift = rng.uniform(0.4, 1) * rng.choice([-1, 1])
            stretch = rng.uniform(1.3, 1.9) ** rng.choice([-1, 1])
        draws = centre + sd / stretch * (rng.normal(size=(1000, 99)) - shift)
        if kind == "blind":
            draws = rng.normal(0, prior_sd, draws.shape)
        data[letter] = draws.astype(np.float32)
        key[letter] = None if kind == "blind" else (shift, stretch)
    return data, key


def fits(rng: Rng) -> Made:
    """A key is the range of first draws to keep and any two chains that are copies, or None."""
    t, data = np.arange(1000), {}
    key: dict[str, Any] = {}
    beyond_repair = str(rng.choice(["drift", "stray"]))
    kinds = rng.permutation(["sound", "warm-up", "copies", "warm-up copies", beyond_repair])
    for letter, kind in zip("ABCDE", kinds, strict=True):
        x, first, copies = _sound(rng), (0.0, 25.0), []
        if "warm-up" in kind:
            time = rng.uniform(12, 50)
            x += 8 * np.exp(-t / time)
            first = 3 * time, 8 * time + 50
        if "copies" in kind:
            copies = rng.choice(4, 2, replace=False).tolist()
            x[copies[0]] = x[copies[1]]
        x += 1.5 * t / 1000 * (kind == "drift")
        x[rng.integers(4)] += 0.8 * (kind == "stray")
        centre, sd = rng.uniform(-20, 20), np.exp(rng.uniform(-2, 2))
        data[letter] = centre + sd * x
        key[letter] = None if kind == beyond_repair else {"first": first, "copies": copies}
        if kind == "warm-up copies":
            key["twice"] = {"letter": letter, "mean": centre, "sd": sd}
    return data, key


def _sound(rng: Rng) -> Any:
    """Redrawn until it passes, so that no student is marked on a false alarm."""
    while ew.check_chains(draws := ar1(0.4, seed=rng)).status != "pass":
        pass
    return draws


SETS = {"bands": bands, "sbc": sbc, "fits": fits}


def made(name: str, student: str) -> Made:
    seed = list(f"{SECRET.read_text(encoding='utf-8')} {name} {student}".encode())
    return SETS[name](np.random.default_rng(seed))


def tightest_limits(n: int, z: Any, prob: float) -> Any:
    """For the one-sided band: of the limits that any gamma gives, the last that cover enough."""
    tails = stats.binom.sf(np.arange(n + 1)[:, None], n, z)
    gammas = np.unique(tails[(tails >= (1 - prob) / len(z) / 50) & (tails <= 1 - prob)])
    candidates = (np.argmax(tails <= gamma, axis=0) for gamma in gammas[::-1])
    return next(upper for upper in candidates if _coverage(n, z, upper) >= prob)


def _coverage(n: int, z: Any, upper: Any) -> float:
    """Poisson counts in each step, given that they add up to n."""
    chances, counts = np.ones(1), np.arange(n + 1)
    for width, limit in zip(np.diff([0, *z, 1]), [*upper, n], strict=True):
        chances = np.convolve(chances, stats.poisson.pmf(counts, n * width))[: limit + 1]
    return float(chances[n] / stats.poisson.pmf(n, n))


def main(students: list[str]) -> None:
    if not students:
        sys.exit(__doc__)
    if not SECRET.exists():
        SECRET.write_text(secrets.token_hex(16), encoding="utf-8")
    for name in SETS:
        folder = HERE.parent / "source" / name / "data"
        folder.mkdir(exist_ok=True)
        for student in students:
            np.savez(folder / f"{student}.npz", **made(name, student)[0])


if __name__ == "__main__":
    main(sys.argv[1:])
