"""Measure `diagnose` on many short chains, for docs/validation/chains.md.

python scripts/many_chains_study.py [NAME ...] [--runs N]
"""

from collections.abc import Callable
from zlib import crc32

import numpy as np
import xarray as xr
from markdown_table import head, row
from samplers import Sampler, Shape, ar1, hamiltonian, to_poisson
from study import run_chosen

import ecdfwidget as ew
from ecdfwidget.bands.grid import Floats

SIZES = ((32, 100), (128, 50), (1024, 10))


def pass_rates(name: str, sampler: Sampler, variables: int, runs: int) -> list[float]:
    rates = []
    for chains, n in SIZES:
        rng = np.random.default_rng(crc32(f"{name} {variables} {chains}".encode()))
        passed = 0
        for _ in range(runs):
            draws = xr.DataArray(sampler(rng, (variables, chains, n)), dims=("x", "chain", "draw"))
            passed += ew.diagnose(draws, progress=False).status == "pass"
        rates.append(passed / runs)
    return rates


def size_names() -> list[str]:
    return [f"{chains} × {n}" for chains, n in SIZES]


def healthy(runs: int) -> None:
    head("converged fits that pass", "variables", "fits", *size_names())
    cases = [
        ("independent", ar1(0), 1),
        ("AR(1), φ = -0.4", ar1(-0.4), 1),
        ("AR(1), φ = 0.5", ar1(0.5), 1),
        ("Hamiltonian, logistic", hamiltonian, 1),
        ("Poisson(2) counts, φ = 0.3", ar1(0.3, to_poisson), 1),
        ("Hamiltonian, logistic", hamiltonian, 10),
        ("AR(1), φ = 0.3", ar1(0.3), 100),
    ]
    for name, sampler, variables in cases:
        fits = runs if variables == 1 else max(runs // 4, 1)
        row(name, variables, fits, *pass_rates(name, sampler, variables, fits))


def started_at(phi: float, start: Callable[[Floats], Floats]) -> Sampler:
    """AR(1) chains whose first draw is `start` of a draw from the target."""

    def sample(rng: np.random.Generator, shape: Shape) -> Floats:
        draws = ar1(phi)(rng, shape)
        first = draws[..., :1]
        return draws + (start(first) - first) * phi ** np.arange(shape[2])

    return sample


def tenth_moved(distance: float) -> Callable[[Floats], Floats]:
    def move(draws: Floats) -> Floats:
        draws[:, : draws.shape[1] // 10] += distance
        return draws

    return move


def tenth_frozen(draws: Floats) -> Floats:
    tenth = draws.shape[1] // 10
    draws[:, :tenth] = draws[:, :tenth, :1]
    return draws


def unconverged(runs: int) -> None:
    head("unconverged fits that pass", *size_names())
    cases = {
        "all drift by 0.5 sd": ar1(0.3, lambda x: x + np.linspace(0, 0.5, x.shape[2])),
        "all start 4 sd out, φ = 0.5": started_at(0.5, lambda first: 0 * first + 4),
        "all start at the mode, φ = 0.95": started_at(0.95, lambda first: 0 * first),
        "starts twice as wide as the target, φ = 0.95": started_at(0.95, lambda first: 2 * first),
        "a tenth of the chains 5 sd away": ar1(0.3, tenth_moved(5)),
        "a tenth 2 sd away": ar1(0.3, tenth_moved(2)),
        "a tenth 1 sd away": ar1(0.3, tenth_moved(1)),
        "a tenth never move": ar1(0.3, tenth_frozen),
    }
    for name, sampler in cases.items():
        row(name, *pass_rates(name, sampler, 1, max(runs // 4, 1)))


if __name__ == "__main__":
    run_chosen(__doc__, healthy, unconverged)
