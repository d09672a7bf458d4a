"""Each student's data, and the keys to them. Never give this folder to students.

python keys/own_data.py ID [ID ...]          # writes source/SET/data/ID.npz for every set
python keys/own_data.py --key ID [ID ...]    # prints what generated the data, for the marker
"""

import argparse
import secrets
import sys
from pathlib import Path
from pprint import pprint
from typing import Any

import numpy as np
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.teaching import ar1

Rng = np.random.Generator
Made = tuple[dict[str, Any], dict[str, Any]]  # the data and their key

HERE = Path(__file__).resolve().parent
SECRET = HERE / "secret.txt"
DRAWS = 4000  # in each chain of `fits`


def bands(rng: Rng) -> Made:
    """A normal sample whose shift and scale are in units of the claimed standard deviation."""
    shift, scale = rng.uniform(0.2, 0.6) * rng.choice([-1, 1]), rng.uniform(0.6, 1.6)
    mean, sd = float(rng.integers(20, 80)), float(rng.integers(2, 12))
    y = mean + sd * rng.normal(shift, scale, rng.integers(300, 500))
    gap = stats.kstest(y, stats.norm(mean, sd).cdf).statistic
    held = np.mean(np.abs(y - mean) <= sd * stats.norm.ppf(0.95))
    key = {"shift": shift, "scale": scale, "largest_gap": gap, "held": held}
    return {"y": y, "mean": mean, "sd": sd}, key


def sbc(rng: Rng) -> Made:
    """Four programs for a normal mean, of whose draws two are shifted and rescaled."""
    prior_sd, noise = float(rng.integers(2, 6)), float(rng.integers(3, 8))
    truth = rng.normal(0, prior_sd, 1000)
    y = rng.normal(truth[:, None], noise, (1000, 8))
    sd = (prior_sd**-2 + 8 / noise**2) ** -0.5
    centre = y.sum(axis=1, keepdims=True) * (sd / noise) ** 2
    data, key = {"truth": truth, "y": y, "prior_sd": prior_sd, "noise": noise}, {}
    for letter, kind in zip("ABCD", rng.permutation(["exact", "prior", "off", "off"]), strict=True):
        shift, stretch = 0.0, 1.0
        if kind == "off":
            shift = rng.uniform(0.4, 1) * rng.choice([-1, 1])
            stretch = rng.uniform(1.3, 1.9) ** rng.choice([-1, 1])
        draws = centre + sd / stretch * (rng.normal(size=(1000, 99)) - shift)
        if kind == "prior":
            draws = rng.normal(0, prior_sd, draws.shape)
        data[letter] = draws.astype(np.float32)
        key[letter] = None if kind == "prior" else (shift, stretch)
    return data, key


def fits(rng: Rng) -> Made:
    """Six fits of a normal posterior, and one of a posterior with two modes."""
    data, key = _two_modes(rng)
    kinds = ["healthy", "warm-up", "copies", "warm-up and copies", "drift", "outlying chain"]
    for letter, kind in zip("ABCDEF", rng.permutation(kinds).tolist(), strict=True):
        data[letter], data[f"threshold_{letter}"], key[letter] = _fit(kind, rng)
    return data, key


def _fit(kind: str, rng: Rng) -> tuple[Any, float, dict[str, Any]]:
    t, phi, settled = np.arange(DRAWS), rng.uniform(0.8, 0.85), 0
    x = _healthy_chains(phi, 3 if "copies" in kind else 4, rng)
    if "copies" in kind:
        x = x[rng.permutation([0, 1, 2, 2])]
    if "warm-up" in kind:
        transient = 8 * np.exp(-t / rng.uniform(30, 120))
        x += rng.choice([-1, 1]) * transient
        # Under 1 sd, what is left biases the mean by about its Monte Carlo error at most.
        settled = int(np.argmax(transient < 1))
    if kind == "drift":
        x += rng.choice([-1, 1]) * rng.uniform(2, 3) * t / DRAWS
    if kind == "outlying chain":
        x[rng.integers(4)] += rng.choice([-1, 1]) * rng.uniform(0.8, 1.2)
    # Large enough that the MCSE of the mean cannot pass for that of a probability.
    centre, sd = rng.uniform(-20, 20), np.exp(rng.uniform(1, 4))
    probability = rng.uniform(0.2, 0.8)
    key = {
        "kind": kind,
        "usable": kind not in ("drift", "outlying chain"),
        "settled": settled,
        "phi": phi,
        "probability": probability,
    }
    return centre + sd * x, stats.norm.isf(probability, centre, sd), key


def _healthy_chains(phi: float, chains: int, rng: Rng) -> Any:
    """Redrawn until they pass clearly, so that no student loses a point to a type I error."""
    while True:
        check = ew.check_chains(draws := ar1(phi, (chains, DRAWS), seed=rng))
        if check.status == "pass" and check.p_value > 0.3:
            return draws


def _two_modes(rng: Rng) -> Made:
    """The mode that only one chain found has a mass far from 0, 1/4, 1/2, 3/4 and 1."""
    lone_mass = rng.choice([0.37, 0.62, 0.85]) + rng.uniform(-0.04, 0.04)
    masses = np.array([1 - lone_mass, lone_mass])
    sds = rng.permutation([1, rng.uniform(2.5, 4)])
    centres = rng.uniform(-20, 20) + rng.permutation([0, rng.uniform(40, 60)])
    mode = rng.permutation([0, 0, 0, 1])[:, None]
    draws = centres[mode] + sds[mode] * ar1(0.4, (4, DRAWS), seed=rng)
    density = stats.norm.pdf(draws[..., None], centres, sds) @ masses
    data = {"two_modes": draws, "log_density": np.log(density) - rng.uniform(50, 300)}
    return data, {"upper_mass": masses[centres.argmax()]}


def predictive(rng: Rng) -> Made:
    (counts, counts_key), (regression, regression_key) = _counts(rng), _regression(rng)
    return counts | regression, counts_key | regression_key


def _counts(rng: Rng) -> Made:
    """Poisson counts with a gamma(2, 1) prior, one of which dominates the posterior."""
    exposure, v, influential = rng.uniform(0.5, 3, 20).round(1), rng.random(20), rng.integers(20)
    counts = rng.poisson(rng.uniform(1, 3) * exposure)
    exposure[influential] = np.round(rng.uniform(100, 200) * exposure.sum())

    def left_out() -> Any:
        shape, rate = 2 + counts.sum() - counts, 1 + exposure.sum() - exposure
        return stats.nbinom(shape, rate / (rate + exposure))

    # In a tail, where importance sampling is unlikely to be right by luck.
    tail = rng.uniform(0.05, 0.12)
    counts[influential] = left_out().ppf(rng.choice([tail, 1 - tail]))[influential]
    loo = left_out().cdf(counts - 1) + v * left_out().pmf(counts)
    data = {"counts": counts, "exposure": exposure, "v": v}
    return data, {"influential": influential, "loo": loo}


def _regression(rng: Rng) -> Made:
    """The mean is quadratic in one of four predictors, and the log sd is linear in another."""
    x, (curved, heteroscedastic) = rng.uniform(-1, 1, (1200, 4)), rng.choice(4, 2, replace=False)
    curvature, log_sd_slope = rng.choice([-1, 1], 2) * rng.uniform([2.5, 0.7], [3.5, 1])
    unit = rng.uniform(5, 20)
    mean = unit * (rng.uniform(20, 40) + x @ rng.normal(size=4) + curvature * x[:, curved] ** 2)
    sd = unit * np.exp(log_sd_slope * x[:, heteroscedastic])
    data = {"x": x[:1000], "y": rng.normal(mean, sd)[:1000], "x_new": x[1000:]}
    key = {
        "curved": curved,
        "curvature": unit * curvature,
        "heteroscedastic": heteroscedastic,
        "log_sd_slope": log_sd_slope,
        "new_mean": mean[1000:],
        "new_sd": sd[1000:],
    }
    return data, key


SETS = {"bands": bands, "sbc": sbc, "fits": fits, "predictive": predictive}


def made(name: str, student: str) -> Made:
    seed = list(f"{SECRET.read_text(encoding='utf-8')} {name} {student}".encode())
    return SETS[name](np.random.default_rng(seed))


def write_data(students: list[str]) -> None:
    if not SECRET.exists():
        SECRET.write_text(secrets.token_hex(16), encoding="utf-8")
    for name in SETS:
        folder = HERE.parent / "source" / name / "data"
        folder.mkdir(exist_ok=True)
        for student in students:
            np.savez(folder / f"{student}.npz", **made(name, student)[0])


def print_keys(students: list[str]) -> None:
    with np.printoptions(precision=3, threshold=20, legacy="1.25"):
        for student in students:
            for name in SETS:
                print(f"\n{student}, {name}:")
                pprint(made(name, student)[1], width=140, sort_dicts=False)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("students", nargs="+", metavar="ID")
    parser.add_argument("--key", action="store_true", help="print the keys, and write nothing")
    options = parser.parse_args(arguments)
    for student in options.students:
        if Path(student).name != student or not student:
            sys.exit(
                f"The ID {student!r} cannot name a file. Use the name of the student's folder."
            )
        if options.key and not (HERE.parent / "source/bands/data" / f"{student}.npz").exists():
            sys.exit(f"No data were made for {student!r}. Check the ID, or run this without --key.")
    if options.key and not SECRET.exists():
        sys.exit(f"{SECRET} is missing. Restore it: the keys cannot be made without it.")
    (print_keys if options.key else write_data)(options.students)


if __name__ == "__main__":
    main(sys.argv[1:])
