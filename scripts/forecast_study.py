"""Type I error and power for quantiles, time order, rounding, weights and correlations.

python scripts/forecast_study.py [levels] [serial] [rounding] [weights] [correlations] [--runs N]
"""

from collections.abc import Callable
from functools import partial
from typing import Any
from zlib import crc32

import numpy as np
from markdown_table import head, row
from samplers import ar1
from scipy import stats
from study import run_chosen

import ecdfwidget as ew
from ecdfwidget.bands.grid import Floats

Rng = np.random.Generator
HUB = [0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99]


def share(status: str, make: Callable[[Rng], Any], name: str, runs: int) -> float:
    rng = np.random.default_rng(crc32(name.encode()))
    return float(np.mean([make(rng).status == status for _ in range(runs)]))


def quantile_forecast(
    rng: Rng, levels: list[float], kind: str = "", shift: float = 0, width: float = 1
) -> ew.Check:
    mean = rng.normal(size=(200, 1))
    law = stats.poisson(5 * np.exp(mean / 2)) if kind == "counts" else stats.norm(mean)
    y = law.ppf(stats.norm.cdf(rng.normal(shift, width, mean.shape)))[:, 0]
    return ew.check_predictive(y, law.ppf(levels), levels=levels)


def levels(runs: int) -> None:
    head("200 exact forecasts of", "correct", "y 0.3 sd higher", "y 1.3 times as wide")
    cases: dict[str, tuple[list[float], str]] = {
        "the 90% quantile": ([0.9], ""),
        "10%, 50% and 90%": ([0.1, 0.5, 0.9], ""),
        "23 levels": (HUB, ""),
        "23 levels, of counts near 5": (HUB, "counts"),
    }
    for name, (quantiles, kind) in cases.items():
        misfits = (0, 1), (0.3, 1), (0, 1.3)
        makers = (
            partial(quantile_forecast, levels=quantiles, kind=kind, shift=s, width=w)
            for s, w in misfits
        )
        row(name, *(share("fail", make, name, runs) for make in makers))


def overlapping(rng: Rng, n: int, horizon: int) -> Floats:
    """The standardised errors of true forecasts of a random walk, one from every step."""
    walk = rng.normal(size=n + horizon).cumsum()
    return (walk[horizon:] - walk[:-horizon]) / horizon**0.5


def in_time(
    rng: Rng, n: int, horizon: int, serial: bool, shift: float = 0, width: float = 1
) -> ew.Check:
    return ew.check_pit(stats.norm.cdf(shift + width * overlapping(rng, n, horizon)), serial=serial)


def beside_reference(rng: Rng, serial: bool, shift: float = 0, width: float = 1) -> ew.Check:
    y = shift + width * overlapping(rng, 200, 4)
    return ew.check_predictive(y, rng.normal(size=1000), serial=serial)


def serial(runs: int) -> None:
    head("a random walk", "without `serial`", "with it", "y 0.5 sd higher", "y 1.5 times as wide")
    cases: list[dict[str, Any]] = [{"serial": False}, {}, {"shift": 0.5}, {"width": 1.5}]
    cases = [{"serial": True} | case for case in cases]
    for n, horizon in ((200, 1), (200, 4), (200, 12), (60, 4)):
        name, make = f"n = {n}, horizon {horizon}", partial(in_time, n=n, horizon=horizon)
        makers = (partial(make, **case) for case in cases)
        row(name, *(share("fail", maker, name, runs) for maker in makers))
    name = "n = 200, horizon 4, against one reference sample"
    makers = (partial(beside_reference, **case) for case in cases)
    row(name, *(share("fail", maker, name, runs) for maker in makers))


def rounded(rng: Rng, step: float, by_pit: bool, shift: float) -> ew.Check:
    mean = rng.normal(size=500)
    y = step * np.round(rng.normal(mean + shift) / step)
    if by_pit:
        return ew.check_pit(ew.pit(y, stats.norm(mean), resolution=step))
    return ew.check_predictive(y, rng.normal(mean[:, None], 1, (500, 200)))


def rounding(runs: int) -> None:
    head(
        "500 values rounded to",
        "`check_predictive`",
        "0.2 sd higher",
        "`resolution`",
        "0.2 sd higher",
    )
    for step in (0.5, 1, 2):
        makers = (
            partial(rounded, step=step, by_pit=by_pit, shift=shift)
            for by_pit in (False, True)
            for shift in (0, 0.2)
        )
        row(f"{step} sd", *(share("fail", make, str(step), runs) for make in makers))


def importance(rng: Rng, mean: float, sd: float, n: int = 4000, phi: float = 0) -> Any:
    """Draws from another normal, weighted to a standard one."""
    x = mean + sd * ar1(phi)(rng, (1, 4, n // 4))[0]
    return {"x": x, ".log_weight": stats.norm.logpdf(x) - stats.norm.logpdf(x, mean, sd)}


def nested(rng: Rng, live: int, dimensions: int, of_radius: bool) -> Any:
    """Exact nested sampling of a standard normal, under a prior that is flat within 10 sd.

    It gives one coordinate, or the normal score of the radius, which follows the likelihood.
    """
    steps = np.arange(1, live * (3 * dimensions + 5))
    log_volumes = -rng.exponential(1 / live, len(steps)).cumsum()
    radius = 10 * np.exp(log_volumes / dimensions)
    directions = rng.normal(size=(len(steps), dimensions))
    x = radius * directions[:, 0] / np.linalg.norm(directions, axis=1)
    if of_radius:
        x = stats.norm.isf(stats.chi(dimensions).sf(radius))
    return {"x": x, "logl": -(radius**2) / 2, "logwt": -(radius**2) / 2 - steps / live}


def weights(runs: int) -> None:
    head("against 4000 standard normal draws", "fail", "inconclusive", "0.2 sd higher: fail")
    samples: dict[str, Callable[[Rng], Any]] = {
        "4000 from N(1, 1), weighted": partial(importance, mean=1, sd=1),
        "1000 from N(0, 3), weighted": partial(importance, mean=0, sd=3, n=1000),
        "4000 from N(0, 0.7), weighted": partial(importance, mean=0, sd=0.7),
        "4000 from N(2, 1), weighted": partial(importance, mean=2, sd=1),
        "chains with φ = 0.8 from N(0.5, 1.2), weighted": partial(
            importance, mean=0.5, sd=1.2, phi=0.8
        ),
        "1000 resampled from 300": lambda rng: rng.choice(rng.normal(size=300), 1000),
        "nested sampling, 200 live points: one of 2 coordinates": partial(
            nested, live=200, dimensions=2, of_radius=False
        ),
        "the same, 100 live points: the radius in 10 dimensions": partial(
            nested, live=100, dimensions=10, of_radius=True
        ),
    }

    def check(rng: Rng, name: str, shift: float) -> ew.Check:
        return ew.check_samples({"exact": rng.normal(shift, 1, 4000), "other": samples[name](rng)})

    for name in samples:
        rng = np.random.default_rng(crc32(name.encode()))
        found = np.array([check(rng, name, 0).status for _ in range(runs)])
        power = share("fail", partial(check, name=name, shift=0.2), name, runs // 4)
        row(name, np.mean(found == "fail"), np.mean(found == "inconclusive"), power)


def two_fits(rng: Rng, variables: int, phi: float, before: float, after: float) -> ew.Report:
    """The first two variables have these correlations, and the others 0.5 with each other."""
    fits = {}
    for name, correlation in (("one", before), ("other", after)):
        x = ar1(phi)(rng, (variables + 1, 4, 1000))
        x[1] = correlation * x[0] + np.sqrt(1 - correlation**2) * x[1]
        x[2:-1] = (x[2:-1] + x[-1]) / 2**0.5
        fits[name] = {"x": np.moveaxis(x[:-1], 0, -1)}
    return ew.compare(fits, progress=False)


def correlations(runs: int) -> None:
    head(
        "two fits of 4 × 1000",
        "one posterior: pass",
        "0.3 against 0: pass",
        "0.95 against 0.9: pass",
    )
    for variables, phi in ((2, 0.5), (10, 0.0), (10, 0.7)):
        name = f"{variables} variables, φ = {phi}"
        pairs = (0.9, 0.9), (0.3, 0.0), (0.95, 0.9)
        makers = [
            partial(two_fits, variables=variables, phi=phi, before=b, after=a) for b, a in pairs
        ]
        counts = runs // 5, runs // 50, runs // 50
        row(name, *(share("pass", make, name, n) for make, n in zip(makers, counts, strict=True)))


if __name__ == "__main__":
    run_chosen(__doc__, levels, serial, rounding, weights, correlations)
