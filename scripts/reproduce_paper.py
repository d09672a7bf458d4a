"""Set this package's figures beside the paper's, and print them as Markdown tables.

    python scripts/reproduce_paper.py FOLDER [SECTION ...]

FOLDER holds the authors' result tables, from the `data` folder of their repository
TeemuSailynoja/simultaneous-confidence-bands (BSD-3-Clause), under their own names or short ones.
"""

import argparse
import csv
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from markdown_table import head, row

import ecdfwidget as ew
from ecdfwidget.bands.coverage import exit_at
from ecdfwidget.bands.grid import make_grid
from ecdfwidget.bands.tails import usual_tails
from ecdfwidget.teaching import ar1, false_alarm_rate, power

AUTHORS_NAMES = {
    "gamma_by_n_and_k": "gamma_vals_N_K",
    "power_1_sample": "test_powers_fams123_adjusted_alpha_chains_1_varying_N",
    **{f"power_{c}_chains": f"test_powers_fams123_adjusted_alpha_chains_ {c} " for c in (2, 4, 8)},
    **{f"ar_rejection_{c}_chains": f"mean_rejection_rate_per_ar_{c}_chains" for c in (2, 4, 8)},
}
# Their power rates are multiples of 1/100,000 and their AR(1) rates multiples of 1/5000.
THEIR_POWER_RUNS, THEIR_AR_RUNS = 100_000, 5000
POWER_RUNS, AR_RUNS, THINNING_RUNS = 20_000, 5000, 400
# At n = 100 and k = 1.5 in families A, B and C, from their power_analysis_plots.Rmd.
THEIR_RIVALS = {
    "KS": (0.911, 0.350, 0.490),
    "T1": (0.949, 0.350, 0.475),
    "Neyman": (0.920, 0.944, 0.840),
    "Watson": (0.708, 0.899, 0.899),
}


def read(folder: Path, name: str) -> tuple[list[str], Any]:
    """Return a table's header and its numbers, row names included."""
    for path in (folder / f"{name}.csv", folder / f"{AUTHORS_NAMES[name]}.csv"):
        if path.is_file():
            header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
            return header, np.array(rows, dtype=float)
    raise SystemExit(f"{folder} holds neither {name}.csv nor {AUTHORS_NAMES[name]}.csv.")


def table(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> None:
    head(*header)
    for cells in rows:
        row(*map(str, cells))
    print()


def standard_errors_apart(ours: Any, our_runs: int, theirs: Any, their_runs: int) -> Any:
    pooled = (ours * our_runs + theirs * their_runs) / (our_runs + their_runs)
    error = np.sqrt(pooled * (1 - pooled) * (1 / our_runs + 1 / their_runs))
    return np.abs(ours - theirs) / np.maximum(error, 1e-12)


def compare_gamma(folder: Path) -> None:
    header, numbers = read(folder, "gamma_by_n_and_k")
    grids = [int(name.removeprefix("X").split(".")[0]) for name in header[1:]]
    rows, ratios, coverages = [], [], []
    for n, *gammas in numbers:
        for points, theirs in zip(grids, gammas, strict=True):
            ours = ew.band(int(n), points=points)
            reached = 1 - exit_at(usual_tails(make_grid(int(n), 1, points)), np.log(theirs / 2))
            ratios.append(ours.gamma / theirs)
            coverages.append((reached, ours.coverage))
            if points == n:
                rows.append(
                    [
                        points,
                        f"{theirs:.5f}",
                        f"{ours.gamma:.5f}",
                        f"{reached:.4f}",
                        f"{ours.coverage:.4f}",
                    ]
                )
    table(["N = K", "their gamma", "our gamma", "their coverage", "our coverage"], rows)
    their, our = np.transpose(coverages)
    same = np.isclose(their, our, rtol=0, atol=1e-9)
    print(f"Of {len(ratios)} cells, {same.sum()} give the same band as ours.")
    print(f"Theirs covers less than 0.95 in {np.sum(~same & (their < 0.95))},", end=" ")
    print(f"and is wider than ours in {np.sum(~same & (their > our))}.")
    print(f"Coverage: theirs {their.min():.4f} to {their.max():.4f},", end=" ")
    print(f"ours {our.min():.4f} to {our.max():.4f}.")
    print(f"Our gamma over theirs: {min(ratios):.2f} to {max(ratios):.2f},", end=" ")
    print(f"median {np.median(ratios):.3f}.\n")


def prob_nearest(alpha: float, n: int, chains: int) -> float:
    """The `prob` that gives the band whose real type I error rate is nearest to `alpha`."""
    asked = 1 - alpha + np.linspace(-0.005, 0.005, 41)
    return min(asked, key=lambda p: abs(1 - ew.band(n, chains=chains, prob=p).coverage - alpha))


def compare_power(folder: Path) -> None:
    summary, examples = [], []
    for chains in (1, 2, 4, 8):
        _, numbers = read(folder, "power_1_sample" if chains == 1 else f"power_{chains}_chains")
        for n in np.unique(numbers[:, 1]).astype(int).tolist():
            rows = numbers[numbers[:, 1] == n]
            ks = np.unique(rows[:, 3])
            theirs = rows[np.lexsort((rows[:, 3], rows[:, 2])), 4].reshape(3, len(ks))
            their_alpha = theirs[:, ks == 1].mean()
            our_alpha = 1 - ew.band(n, chains=chains).coverage
            line = [f"{chains} × {n}", f"{their_alpha:.4f}", f"{our_alpha:.4f}"]
            for prob in (0.95, prob_nearest(their_alpha, n, chains)):
                ours = np.array(
                    [
                        power(f, ks, n=n, chains=chains, prob=prob, simulations=POWER_RUNS, seed=i)
                        for i, f in enumerate("ABC")
                    ]
                )
                apart = standard_errors_apart(ours, POWER_RUNS, theirs, THEIR_POWER_RUNS)
                line.append(f"{np.abs(ours - theirs).max():.3f} ({apart.max():.1f} s.e.)")
                if prob == 0.95:
                    pairs = zip(theirs[:, ks == 1.5].flat, ours[:, ks == 1.5].flat, strict=True)
                    examples.append([line[0], *(f"{a:.3f} / {b:.3f}" for a, b in pairs)])
            summary.append(line)
    table(["k = 1.5, theirs / ours", "A", "B", "C"], examples)
    gaps = ["largest gap", "largest gap at their α"]
    table(["chains × n", "their α", "our α", *gaps], summary)


def compare_autocorrelation(folder: Path) -> None:
    columns, worst = [], 0.0
    for chains in (2, 4, 8):
        _, phis, theirs = read(folder, f"ar_rejection_{chains}_chains")[1].T
        ours = false_alarm_rate(phis, chains=chains, points=1000, simulations=AR_RUNS, seed=chains)
        worst = max(worst, standard_errors_apart(ours, AR_RUNS, theirs, THEIR_AR_RUNS).max())
        columns.append([f"{a:.3f} / {b:.3f}" for a, b in zip(theirs, ours, strict=True)])
    table(
        ["φ, theirs / ours", "2 chains", "4 chains", "8 chains"], zip(phis, *columns, strict=True)
    )
    print(f"The largest gap is {worst:.1f} standard errors.\n")


def compare_grids(_: Path) -> None:
    rows = []
    for prob in (0.95, 0.947):
        rate = power("B", 0.4, n=30, prob=prob, simulations=POWER_RUNS)
        rows.append([f"{1 - ew.band(30, prob=prob).coverage:.4f}", f"{rate:.3f}"])
    table(["type I error rate of the band at n = 30", "power in family B at k = 0.4"], rows)
    grids, rows = (10, 25, 50, 100, 200), []
    for chains in (2, 4, 8):
        for k in (0.6, 1.5):
            rates = (power("B", k, chains=chains, points=p, simulations=10_000) for p in grids)
            rows.append([f"{chains} chains, k = {k}", *(f"{rate:.3f}" for rate in rates)])
    table(["family B", *(f"K = {points}" for points in grids)], rows)


def compare_rivals(_: Path) -> None:
    tests, rows = ("band", *THEIR_RIVALS), []
    for family, k in [("A", 1), *((family, k) for family in "ABC" for k in (0.6, 1.5))]:
        rates = (power(family, k, test=test, simulations=POWER_RUNS) for test in tests)
        rows.append(["none" if k == 1 else f"{family}, k = {k}", *(f"{r:.3f}" for r in rates)])
    table(["departure", *tests], rows)
    rows = []
    for test, theirs in THEIR_RIVALS.items():
        ours = (power(family, 1 / 1.5, test=test, simulations=POWER_RUNS) for family in "ABC")
        rows.append([test, *(f"{a:.3f} / {b:.3f}" for a, b in zip(theirs, ours, strict=True))])
    table(["theirs at k = 1.5 / ours at k = 1/1.5", "A", "B", "C"], rows)


def compare_thinning(_: Path) -> None:
    for phi in (0.95, -0.95):
        runs = ar1(phi, (200, 4, 1000))
        factor = np.median([ew.thinning_factor(run, rule="tail", pooled=True) for run in runs])
        print(f"φ = {phi}: the median thinning factor by tail ESS is {factor:.0f}.")
    print()
    rules, rows = ("mean", "quantile", "bulk-tail"), []
    for chains in (1, 2, 4):
        for phi in (-0.9, 0.3, 0.6, 0.9):
            rates = (
                false_alarm_rate(phi, chains=chains, thin=t, pooled=True, simulations=THINNING_RUNS)
                for t in (1, *rules)
            )
            rows.append([chains, phi, *(f"{rate:.0%}" for rate in rates)])
    table(["chains", "φ", "unthinned", *rules], rows)


def compare_rhat(_: Path) -> None:
    rng, rows = np.random.default_rng(0), []
    for departure, shift, scale in (("normal(0.5, 1)", 0.5, 1), ("normal(0, 1.5)", 0, 1.5)):
        runs = rng.normal(size=(500, 4, 250))
        runs[:, 0] = shift + scale * runs[:, 0]
        between = runs.mean(axis=2).var(axis=1, ddof=1)
        classic = np.sqrt(249 / 250 + between / runs.var(axis=2, ddof=1).mean(axis=1))
        checks = [ew.check_chains(run, method="independent") for run in runs]
        modern = np.array([check.rhat for check in checks])
        ranges = (np.quantile(rhats, [0.025, 0.975]) for rhats in (classic, modern))
        rejected = np.mean([check.rejected for check in checks])
        rows.append([departure, *(f"{a:.3f} to {b:.3f}" for a, b in ranges), f"{rejected:.0%}"])
    table(["odd chain", "classic R-hat", "rank-normalised R-hat", "band rejects"], rows)


SECTIONS: dict[str, Callable[[Path], None]] = {
    "gamma": compare_gamma,
    "power": compare_power,
    "grids": compare_grids,
    "autocorrelation": compare_autocorrelation,
    "rivals": compare_rivals,
    "thinning": compare_thinning,
    "rhat": compare_rhat,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; default: all")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)!r}. Choose from {', '.join(SECTIONS)}.")
    for name in arguments.sections or SECTIONS:
        print(f"## {name}")
        SECTIONS[name](arguments.folder)


if __name__ == "__main__":
    main()
