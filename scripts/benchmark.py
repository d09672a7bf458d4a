"""Measure type I error, time and memory beside ArviZ, for docs/validation/performance.md.

python scripts/benchmark.py [NAME ...]

It needs Python 3.12 or later and `pip install --group benchmark`.
"""

import argparse
import platform
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import arviz as az
import numpy as np
import pandas as pd
from arviz_stats.base import array_stats
from arviz_stats.ecdf_utils import ecdf_pit
from markdown_table import head, row
from models import regression
from samplers import ar1
from scipy.stats import rankdata

import ecdfwidget as ew
from ecdfwidget.bands.grid import Floats
from ecdfwidget.inputs import read_fit

Work = Callable[[], Any]
Clock = Callable[[], float]
RNG = np.random.default_rng(0)


def clear_caches() -> None:
    for name, module in list(sys.modules.items()):
        if name.startswith(("ecdfwidget", "arviz_stats.ecdf_utils")):
            for value in vars(module).values():
                if callable(getattr(value, "cache_clear", None)):
                    value.cache_clear()


def seconds(
    work: Work, repeats: int = 1, cached: bool = False, clock: Clock = time.perf_counter
) -> float:
    times = []
    for _ in range(repeats):
        if not cached:
            clear_caches()
        start = clock()
        work()
        times.append(clock() - start)
    return median(times)


def megabytes(work: Work) -> str:
    """The peak of what the work allocates, on top of its input."""
    clear_caches()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.0f} MB"


def shown(duration: float) -> str:
    return f"{duration * 1000:.3g} ms" if duration < 1 else f"{duration:.3g} s"


def beside(name: str, ours: float, *theirs: float) -> None:
    cells = []
    for peer in theirs:
        cells += [shown(peer), f"{peer / ours:.{0 if peer > 10 * ours else 2}f}"]
    row(name, shown(ours), *cells)


def levels() -> None:
    head("band, independent draws", "runs", "ecdfwidget", 'ArviZ, `method="envelope"`')
    for chains in (1, 4):
        z, _, lower, upper = ecdf_pit(RNG.random(1000), 0.95, 1000, n_chains=chains)
        band = ew.band(1000, chains=chains, points=1000)
        theirs = replace(band, z=z, lower=np.rint(lower * 1000), upper=np.rint(upper * 1000))
        left = []
        for _ in range(10_000):
            u = RNG.random(1000) if chains == 1 else (RNG.permutation(4000) + 0.5) / 4000
            series = np.sort(u.reshape(chains, -1))
            left.append([leaves(b, series) for b in (band, theirs)])
        row(f"{chains} × 1000", len(left), *np.mean(left, axis=0))
    head("chain test, 4 × 1000", "runs", "ecdfwidget", "ArviZ, default", "ArviZ, `thin=True`")
    for phi in (0, 0.5, 0.9):
        rejected = [
            (
                ew.check_chains(x).rejected,
                arviz_chain_test(x) <= 0.05,
                arviz_chain_test(array_stats.thin(x, chain_axis=0, draw_axis=1)) <= 0.05,
            )
            for x in ar1(phi)(RNG, (200, 4, 1000))
        ]
        row(f"φ = {phi}", len(rejected), *np.mean(rejected, axis=0))


def leaves(band: ew.Band, series: Floats) -> bool:
    counts = np.array([np.searchsorted(values, band.z) for values in series])
    return bool(((counts < band.lower) | (counts > band.upper)).any())


def arviz_chain_test(draws: Floats) -> float:
    ranks = rankdata(draws).reshape(draws.shape) / (draws.size + 1)
    # Absent from arviz-stats 0.8, which mypy sees on Python 3.11.
    return float(array_stats.mchain_uniformity_test(ranks)[0])  # type: ignore[attr-defined]


def bands() -> None:
    head("uncached 95% band, n = K = 1000", "ecdfwidget", "ArviZ, 1000 simulations", "ratio")
    for chains in (1, 4):
        ours = seconds(partial(ew.band, 1000, chains=chains, points=1000), 9)
        theirs = seconds(partial(ecdf_pit, RNG.random(1000), 0.95, 1000, n_chains=chains), 3)
        beside("one sample" if chains == 1 else f"{chains} chains", ours, theirs)
    counts = (1, 2, 3, 4, 8)
    head("uncached, default grid", *(f"{c} chain{'s' * (c > 1)}" for c in counts))
    for n in (10, 25, 100, 250, 777, 1000):
        row(f"n = {n}", *(shown(seconds(partial(ew.band, n, chains=c), 9)) for c in counts))
    head("uncached, 4 chains of 250", "time")
    for method in ("auto", "interpolate", "simulate", "optimize"):
        row(method, shown(seconds(partial(ew.band, 250, chains=4, method=method))))


def checks() -> None:
    head("repeated, p-value included", "ecdfwidget", "ArviZ", "ratio")
    samples = iter(RNG.random((501, 250)))
    row(
        "`check_pit`, n = 250",
        shown(seconds(lambda: ew.check_pit(next(samples)), 501, True)),
        "",
        "",
    )
    for phi in (0, 0.5, 0.9):
        fits = ar1(phi)(RNG, (51, 4, 1000))
        ew.check_chains(fits[0])
        ours = median(seconds(partial(ew.check_chains, x), cached=True) for x in fits)
        name = f"`check_chains`, 4 × 1000, φ = {phi}"
        beside(name, ours, seconds(partial(arviz_chain_test, fits[0]), 5))


def large() -> None:
    head("uncached check", "time", "peak memory")
    work: dict[str, Work] = {}
    for n in (10**4, 10**5, 10**6, 10**7):
        work[f"{n:,} values"] = partial(ew.check_pit, RNG.random(n))
    for power in (1.02, 1.04):
        u = RNG.random(10**6) ** power
        work[f"1,000,000 values, p = {ew.check_pit(u).p_value:.0e}"] = partial(ew.check_pit, u)
    for n in (10**4, 10**5, 10**6):
        work[f"4 chains of {n:,}"] = partial(ew.check_chains, ar1(0.5)(RNG, (1, 4, n))[0])
    for name, job in work.items():
        row(name, shown(seconds(job, 3)), megabytes(job))


def healthy(variables: int, chains: int = 4, n: int = 1000, phi: float = 0.5) -> Floats:
    return np.moveaxis(ar1(phi)(RNG, (variables, chains, n)), 0, 2).copy()


def in_turns(*jobs: Work, repeats: int = 5, clock: Clock = time.perf_counter) -> tuple[float, ...]:
    """Alternately, so that a busy spell slows all. The first turn loads what they import."""
    times = [[seconds(work, clock=clock) for work in jobs] for _ in range(repeats + 1)]
    return tuple(np.median(times[1:], axis=0))


def summarise(fit: Any) -> str:
    return ew.diagnose(fit, progress=False).summary()


def diagnose() -> None:
    peers = "`az.summary`", "ratio", "`az.diagnose`", "ratio"
    head("CPU time, φ = 0.5 unless stated", "`diagnose` and `summary()`", *peers)
    divergences = {"diverging": RNG.random((4, 1000)) < 0.01}
    cases: dict[str, dict[str, dict[str, Any]]] = {
        "300 variables of 4 × 1000": {"posterior": {"x": healthy(300)}},
        "the same, φ = 0": {"posterior": {"x": healthy(300, phi=0)}},
        "the same, φ = 0.9": {"posterior": {"x": healthy(300, phi=0.9)}},
        "the same, with 1% divergences": {
            "posterior": {"x": healthy(300)},
            "sample_stats": divergences,
        },
        "100 variables of 128 × 50": {"posterior": {"x": healthy(100, 128, 50)}},
        "20 variables of 4 × 25,000": {"posterior": {"x": healthy(20, 4, 25_000)}},
    }
    for name, groups in cases.items():
        with warnings.catch_warnings(action="ignore"):  # of more chains than draws
            fit = az.from_dict(groups)
        like_for_like = partial(az.diagnose, fit, show_diagnostics=False)
        jobs = partial(summarise, fit), partial(az.summary, fit), like_for_like
        beside(name, *in_turns(*jobs, repeats=3, clock=time.process_time))
    head("`diagnose`, 4 × 1000 draws", "CPU time", "peak memory", "size of the input")
    for variables in (1000, 10_000):
        draws = healthy(variables)
        job = partial(ew.diagnose, draws, progress=False)
        duration, size = seconds(job, clock=time.process_time), f"{draws.nbytes / 1e6:.0f} MB"
        row(f"{variables:,} variables", shown(duration), megabytes(job), size)


def compare() -> None:
    head("CPU time, 50 variables", "`diagnose` on both", "`compare`", "ratio")
    others = {
        "two fits of 4 × 1000": partial(healthy, 50),
        "4 × 1000 against 1 × 4000 independent draws": partial(healthy, 50, 1, 4000, phi=0),
    }
    for name, other in others.items():
        # The time depends on how many p-values are low by chance, so it is a mean over ten pairs.
        pairs = [{"one": {"x": healthy(50)}, "other": {"x": other()}} for _ in range(10)]
        jobs = [(partial(summarise_each, fits), partial(compared, fits)) for fits in pairs]
        times = [in_turns(*both, repeats=1, clock=time.process_time) for both in jobs]
        beside(name, *np.mean(times, axis=0))


def summarise_each(fits: dict[str, Any]) -> list[str]:
    return [summarise(fit) for fit in fits.values()]


def compared(fits: dict[str, Any]) -> str:
    return ew.compare(fits, progress=False).summary()


def predictive() -> None:
    head("1000 fitted observations, 4000 draws", "`check_predictive`", "`az.loo_pit`", "ratio")
    for predictors in (10, 200):
        case: Any = regression(RNG, 4000, n=1000, predictors=predictors)
        groups = {"posterior_predictive": case.draws, "log_likelihood": case.log_likelihood}
        fit = az.from_dict(
            {name: {"y": values.T.reshape(4, 1000, -1).copy()} for name, values in groups.items()}
            | {"observed_data": {"y": case.y}, "posterior": {"b": RNG.normal(size=(4, 1000))}}
        )
        jobs = partial(ew.check_predictive, fit), partial(az.loo_pit, fit)
        beside(f"{predictors} predictors", *in_turns(*jobs, repeats=3))
    head("50,000 observations, 4000 draws", "time", "peak memory", "size of the input")
    y, draws = RNG.normal(size=50_000), RNG.normal(size=(50_000, 4000))
    for name, density in (("held out", None), ("fitted", RNG.normal(0, 0.05, draws.shape))):
        job = partial(ew.check_predictive, y, draws, log_likelihood=density)
        size = f"{draws.nbytes * (1 if density is None else 2) / 1e6:.0f} MB"
        row(name, shown(seconds(job)), megabytes(job), size)


def csv() -> None:
    head("reading 4000 rows of 1000 columns", "ecdfwidget", "`pandas.read_csv`", "ratio")
    table = pd.DataFrame(RNG.normal(size=(4000, 1000))).add_prefix("x")
    table["chain"] = np.arange(4000) // 1000
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "draws.csv"
        for digits in (6, 17):
            table.to_csv(path, index=False, float_format=f"%.{digits}g")
            jobs = partial(read_fit, path), partial(pd.read_csv, path)
            beside(f"{digits} digits", *in_turns(*jobs))
            with patch("ecdfwidget.inputs.files.csv_numbers.find_spec", return_value=None):
                beside(f"{digits} digits, without pyarrow", *in_turns(*jobs))


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (levels, bands, checks, large, diagnose, compare, predictive, csv)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(parts), help=", ".join(parts))
    chosen = parser.parse_args().names
    libraries = (f"{name} {version(name)}" for name in ("numpy", "scipy", "arviz-stats"))
    print(f"Python {platform.python_version()}", *libraries, sep=", ")
    for part in chosen:
        parts[part]()
