"""Type I error and power of the predictive checks, for docs/validation/predictive.md.

python scripts/predictive_study.py [NAME ...] [--runs N]
"""

from collections.abc import Callable, Iterator
from functools import partial
from zlib import crc32

import numpy as np
from markdown_table import head, row
from models import NOISES, Case, design, forecast, glm, hierarchical, normal_case, regression
from scipy.special import ndtr, stdtr
from study import run_chosen

import ecdfwidget as ew
from ecdfwidget.bands.grid import Floats

Model = Callable[[np.random.Generator, int], Case]


def cases(name: str, model: Model, count: int, runs: int) -> Iterator[Case]:
    rng = np.random.default_rng(crc32(f"{name} {count}".encode()))
    return (model(rng, count) for _ in range(runs))


def check(case: Case) -> ew.Check:
    return ew.check_predictive(
        case.y, case.draws, log_likelihood=case.log_likelihood, censored=case.censored
    )


def held_out(runs: int) -> None:
    """Power is against observations that are 0.5 predictive sd higher, or 1.5 times as wide."""
    models: dict[str, Model] = {
        "the true distribution": partial(forecast, phi=0),
        **{f"a fit to {n}": partial(regression, n=n, held_out=100) for n in (30, 100, 400, 2000)},
        "a fit to 100, by a sampler with φ = 0.9": partial(regression, held_out=100, phi=0.9),
        "10 new groups of 10, after 20": partial(hierarchical, groups=20, size=10, new=10),
        "a forecast path, φ = 0.8": partial(forecast, phi=0.8),
    }
    head("100 held out, predicted from", "paper's band", "S = 1000", "S = 99", "higher", "wider")
    for name, model in models.items():
        rejected, found = [], []
        for run, case in enumerate(cases(name, model, 1000, runs)):
            rejected.append(
                [ew.check_ranks(ew.rank(case.y, case.draws), 1000).rejected, check(case).rejected]
            )
            if run % 4 == 0:
                mean, sd = case.draws.mean(axis=1), case.draws.std(axis=1)
                misfits = case.y + 0.5 * sd, mean + 1.5 * (case.y - mean)
                found.append([check(case._replace(y=y)).rejected for y in misfits])
        few = np.mean([check(case).rejected for case in cases(name, model, 99, 2 * runs)])
        row(name, *np.mean(rejected, axis=0), few, *np.mean(found, axis=0))


def fitted(runs: int) -> None:
    models: dict[str, Model] = {
        "normal, n = 100, 10 predictors": regression,
        "normal, n = 30, 3 predictors": partial(regression, n=30, predictors=3),
        "normal, n = 1000, 10 predictors": partial(regression, n=1000),
        "normal, n = 100, 30 predictors": partial(regression, predictors=30),
        "Poisson, n = 100, 10 predictors": partial(glm, family="Poisson"),
        "logistic, the same": partial(glm, family="logistic"),
        "exponential, a third censored, the same": partial(glm, family="exponential"),
        "hierarchical, 20 groups of 5": partial(hierarchical, groups=20, size=5),
    }
    head("correct model", "rejected", "inconclusive for Pareto k")
    for name, model in models.items():
        checks = map(check, cases(name, model, 1000, runs))
        row(name, *np.mean([[c.rejected, c.status == "inconclusive"] for c in checks], axis=0))


def exact_loo_pit(
    rng: np.random.Generator, noise: str, n: int = 100, predictors: int = 10
) -> Floats:
    basis, y = np.linalg.qr(design(rng, n, predictors))[0], NOISES[noise](rng, n)
    residuals, leverage = y - basis @ (basis.T @ y), (basis**2).sum(axis=1)
    freedom = n - predictors - 2
    variance = (residuals @ residuals - residuals**2 / (1 - leverage)) / freedom
    return stdtr(freedom, residuals / np.sqrt(variance * (1 - leverage)))


def rivals(samples: list[Floats]) -> list[float]:
    return [
        float(np.mean([ew.check_pit(u, method=m).rejected for u in samples]))
        for m in ("band", "pot", "piet")
    ]


def power(runs: int) -> None:
    """The rivals get exact LOO-PIT values, and the check only draws."""
    head("noise", "S = 1000", "S = 4000", "paper's band", "POT", "PIET")
    rng = np.random.default_rng(0)
    for noise in NOISES:
        model = partial(regression, noise=noise)
        own = [
            np.mean([check(c).rejected for c in cases(noise, model, count, runs // 2)])
            for count in (1000, 4000)
        ]
        row(noise, *own, *rivals([exact_loo_pit(rng, noise) for _ in range(2 * runs)]))


def along_the_mean(rng: np.random.Generator, count: int, kind: str, fitted: bool) -> Case:
    """A straight line with one sd, fitted to 400 observations; or to 400 others."""
    x = rng.normal(size=800) if kind == "curved mean" else rng.uniform(1, 10, 800)
    noise = rng.normal(size=800)
    y = {
        "correct": x + noise,
        "intercept only": noise,
        "curved mean": x + 0.5 * x**2 + noise,
        "growing spread": x + (0.5 + 0.1 * x) * noise,
    }[kind]
    columns = np.c_[np.ones(800), x][:, : 1 if kind == "intercept only" else 2]
    estimate, squares = np.linalg.lstsq(columns[:400], y[:400])[:2]
    sd = np.sqrt(squares / rng.chisquare(400 - len(estimate), count))
    root = np.linalg.cholesky(np.linalg.inv(columns[:400].T @ columns[:400]))
    beta = estimate[:, None] + sd * (root @ rng.normal(size=(len(estimate), count)))
    rows = slice(400) if fitted else slice(400, None)
    return normal_case(rng, y[rows], columns[rows] @ beta, sd, fitted)


def trends(runs: int) -> None:
    head("n = 400", "held out: trend found", "no pass", "fitted: trend found", "no pass")
    for kind in ("correct", "intercept only", "curved mean", "growing spread"):
        shares = []
        for is_fitted in (False, True):
            model = partial(along_the_mean, kind=kind, fitted=is_fitted)
            found = [
                ("trend" in [problem.code for problem in one.problems], one.status != "pass")
                for one in map(check, cases(kind, model, 500, runs))
            ]
            shares += np.mean(found, axis=0).tolist()
        row(kind, *shares)


def groups(runs: int) -> None:
    head("logistic fit, linear in x, n = 200", "pooled check rejects", "`by(x)` flags")
    for name, bend in (("correct", 0), ("true logit 2x² - 2 added", 2)):
        model = partial(glm, family="logistic", n=200, predictors=1, bend=bend)
        found = [
            [(pooled := check(c)).rejected, bool(pooled.by(c.x).flagged)]
            for c in cases(name, model, 1000, runs // 2)
        ]
        row(name, *np.mean(found, axis=0))


def dependent(runs: int) -> None:
    head("100 independent PIT values", "band", "POT", "PIET")
    rng = np.random.default_rng(0)
    for name, shift, scale in (
        ("calibrated", 0, 1),
        ("0.3 sd too high", 0.3, 1),
        ("0.75 of the spread", 0, 0.75),
        ("1.25 of the spread", 0, 1.25),
    ):
        row(name, *rivals(list(ndtr(rng.normal(shift, scale, (2 * runs, 100))))))


if __name__ == "__main__":
    run_chosen(__doc__, held_out, fitted, power, trends, groups, dependent)
