"""Measure the true coverage of the default band for 3 to 64 chains, or refit its overlap term.

python scripts/chain_coverage.py         # a table for docs/validation/band.md
python scripts/chain_coverage.py --fit   # the constants of ecdfwidget/bands/overlap.py
"""

import argparse
from itertools import product

import numpy as np
from markdown_table import head, row
from scipy.optimize import least_squares

import ecdfwidget as ew
from ecdfwidget.bands import overlap
from ecdfwidget.bands.grid import Floats, Grid, Ints, make_grid
from ecdfwidget.bands.joint import joint_exit_probability
from ecdfwidget.bands.recursion import exit_probability
from ecdfwidget.bands.tails import usual_tails

Limits = tuple[Ints, Ints]
EXACT_UP_TO = {3: 500, 4: 120, 5: 30, 6: 10}


def true_exit(grid: Grid, nested: list[Limits], runs: int) -> tuple[Floats, Floats]:
    """Exit probability and its standard error for each of `nested`, which go from wide to tight."""
    if grid.n <= EXACT_UP_TO.get(grid.chains, 0):
        exact = np.array([joint_exit_probability(grid, *limits) for limits in nested])
        return exact, np.zeros_like(exact)
    widest_left = shuffle_ranks(grid, nested, runs)
    estimates = []
    for index, limits in enumerate(nested):
        leavers = (widest_left <= index).sum(axis=1)
        # The expected number of chains that leave is exact, so only the overlap is simulated.
        surplus = np.maximum(leavers - 1, 0)
        expected_leavers = grid.chains * exit_probability(grid, *limits, log_tail=0)
        estimates.append((expected_leavers - surplus.mean(), surplus.std() / runs**0.5))
    exits, errors = np.array(estimates).T
    return exits, errors


def shuffle_ranks(grid: Grid, nested: list[Limits], runs: int) -> Ints:
    """Permute the pooled ranks; for each run and chain, the widest limits that it leaves."""
    rng = np.random.default_rng([grid.n, grid.chains, grid.points])
    counts = np.arange(grid.n + 1)
    inside = sum((low[:, None] <= counts) & (counts <= high[:, None]) for low, high in nested)
    lookup = np.asarray(inside, dtype=np.int8)[1:].ravel()
    cell = np.repeat(np.arange(grid.points), np.diff(grid.s))
    batch = max(1, 200_000 // grid.total)
    first_bin = np.arange(batch * grid.chains).repeat(grid.n).reshape(batch, -1) * grid.points
    results = []
    for _ in range(-(-runs // batch)):
        permuted = rng.permuted(np.tile(cell, (batch, 1)), axis=1) + first_bin
        gains = np.bincount(permuted.ravel(), minlength=batch * grid.chains * grid.points)
        heights = gains.reshape(batch, grid.chains, -1).cumsum(axis=2)
        results.append(lookup[heights + np.arange(grid.points) * (grid.n + 1)].min(axis=2))
    return np.concatenate(results)[:runs]


def fit() -> None:
    rows = []
    for chains, n in product((3, 4, 5, 6, 8, 16, 64), (3, 5, 8, 12, 30, 100, 250)):
        if chains * n > 1000 or n * chains**2 < 200:
            continue
        for points in sorted({2, 3, 5, min(n, 12), n}):
            grid = make_grid(n, chains, points)
            tails = usual_tails(grid)
            by_exit = {}
            for log_tail in np.arange(-11, -2, 0.4):
                limits = tails.limits(log_tail)
                if 0.03 < chains * (one := exit_probability(grid, *limits, log_tail)) < 0.8:
                    by_exit[one] = limits
            if by_exit:
                exits, errors = true_exit(grid, list(by_exit.values()), 30_000_000 // grid.total)
                for (one, limits), truth, error in zip(by_exit.items(), exits, errors, strict=True):
                    # The promise is for coverage of 0.8 or more; the rest only steadies the fit.
                    weight = (1 if truth < 0.22 else 0.04) / np.hypot(error, 0.0004)
                    rows.append((chains, one, overlap.exit_shape(tails, *limits), truth, weight))

    def residuals(constants: Floats) -> list[float]:
        return [
            weight * (overlap.any_exit_probability(chains, one, shape, tuple(constants)) - truth)
            for chains, one, shape, truth, weight in rows
        ]

    constants = least_squares(residuals, [-1, 1, -1, 0, 0, 0, 1]).x
    print(f"CONSTANTS = {tuple(constants.round(3).tolist())}  # from {len(rows)} bands")


def measure() -> None:
    """On sizes that the fit has not seen."""
    probs = (0.999, 0.99, 0.95, 0.9, 0.8, 0.5)
    head("chains", "draws", "points", *map(str, probs), "s.e. at 0.8")
    for chains, n, points in [
        (3, 40, 40), (3, 400, 4), (3, 400, 250), (4, 15, 15), (4, 120, 120), (4, 1000, 250),
        (5, 20, 20), (7, 10, 10), (8, 500, 250), (12, 50, 7), (32, 20, 20), (64, 50, 50),
    ]:  # fmt: skip
        bands = [ew.band(n, chains=chains, points=points, prob=prob) for prob in probs]
        nested = [(band.lower, band.upper) for band in bands]
        exits, errors = true_exit(make_grid(n, chains, points), nested, 200_000)
        gaps = [f"{1 - e - band.coverage:+.4f}" for e, band in zip(exits, bands, strict=True)]
        error = f"{errors[-2]:.4f}" if errors.any() else "exact"
        row(chains, n, points, *gaps, error)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", action="store_true")
    (fit if parser.parse_args().fit else measure)()
