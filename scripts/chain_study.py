"""Measure `check_chains` and `diagnose` on simulated chains, for docs/validation/chains.md
and fits.md beside it.

    python scripts/chain_study.py [NAME ...] [--runs N]
"""

from collections import Counter
from collections.abc import Callable, Iterator
from zlib import crc32

import numpy as np
from markdown_table import head, row
from samplers import (
    Sampler,
    ar1,
    ar1_with_t_noise,
    gibbs_mixture,
    hamiltonian,
    metropolis,
    to_poisson,
)
from scipy import special, stats
from study import run_chosen

import ecdfwidget as ew
from ecdfwidget.bands.grid import Floats

EPISODE_CODES = ("drift", "stall", "copied_chains")

Transform = Callable[[Floats], Floats]


def fits(
    name: str, sampler: Sampler, runs: int, chains: int = 4, n: int = 1000
) -> Iterator[Floats]:
    rng = np.random.default_rng(crc32(f"{name} {chains} {n}".encode()))
    for done in range(0, runs, 250):
        yield from sampler(rng, (min(250, runs - done), chains, n))


def spoiled(draws: Floats, transform: Transform, chain: int = 0) -> Floats:
    draws = draws.copy()
    draws[chain] = transform(draws[chain])
    return draws


def statuses(cases: list[tuple[str, Sampler, int, int]], runs: int) -> None:
    head("correct sampler", "size", "fail", "inconclusive", "pass", "drift, stall or copy")
    for name, sampler, chains, n in cases:
        seen: Counter[str] = Counter()
        for check in map(ew.check_chains, fits(name, sampler, runs, chains, n)):
            seen.update(
                {check.status: 1, "time": any(one.code in EPISODE_CODES for one in check.problems)}
            )
        columns = ("fail", "inconclusive", "pass", "time")
        row(name, f"{chains} × {n}", *(seen[column] / runs for column in columns))


def alarms(runs: int) -> None:
    cases = [(f"AR(1), φ = {phi}", ar1(phi), 4, 1000) for phi in (-0.5, 0, 0.5, 0.7, 0.9)]
    cases += [(f"AR(1), φ = {phi}", ar1(phi), L, 1000) for L in (2, 8) for phi in (-0.5, 0.5, 0.9)]
    others = {
        "AR(1), φ = 0.7, t(2) noise": ar1_with_t_noise,
        "Poisson(2) counts, φ = 0.5": ar1(0.5, to_poisson),
        "Booleans, 10% true, φ = 0.9": ar1(0.9, lambda x: (x > 1.28).astype(float)),
        "Metropolis, normal, 44% accepted": metropolis(2.4),
        "Metropolis, t(3)": metropolis(3, degrees=3),
        "Hamiltonian, logistic": hamiltonian,
        "Gibbs, two modes": gibbs_mixture,
    }
    statuses(cases + [(name, sampler, 4, 1000) for name, sampler in others.items()], runs)


def limits(runs: int) -> None:
    sizes = [
        (0.95, 1000),
        (0.98, 1000),
        (0.99, 1000),
        (0.5, 100),
        (0.9, 200),
        (0.9, 100),
        (0.9, 40),
    ]
    statuses([(f"AR(1), φ = {phi}", ar1(phi), 4, n) for phi, n in sizes], runs)


def power(runs: int) -> None:
    head("method", "φ", "type I error", "shift", "wider", "3 sd away")
    for method in ("blocks", "thin"):
        for phi in (0.5, 0.9):
            unit = np.sqrt((1 + phi) / (1000 * (1 - phi)))
            rates = []
            for shift, scale in ((0, 1), (3.5 * unit, 1), (0, 1 + 3 * unit), (3, 1)):
                rejected = []
                for x in fits(f"power {phi}", ar1(phi), runs // 5 if shift == 3 else runs):
                    x[0] = shift + scale * x[0]
                    rejected.append(ew.check_chains(x, method=method).rejected)
                rates.append(np.mean(rejected))
            row(method, str(phi), *rates)


def stall(x: Floats) -> Floats:
    return np.r_[x[:300], np.full(400, x[300]), x[700:]]


def stretch(x: Floats) -> Floats:
    return np.where(x > 1, 3 * x - 2, x)


def truncate(x: Floats) -> Floats:
    return special.ndtri(0.16 + 0.84 * special.ndtr(x))


def shapes(runs: int) -> None:
    """The chains are normal, or skewed or heavy-tailed where the name says so."""

    def skewed(x: Floats) -> Floats:
        return stats.gamma(5).ppf(special.ndtr(x)) / 5**0.5

    def heavy(x: Floats) -> Floats:
        return special.stdtrit(4, special.ndtr(x))

    same: Transform = np.asarray
    cases: list[tuple[str, str, Transform, Transform]] = [
        ("+0.6 sd", "is higher than", same, lambda x: x + 0.6),
        ("-0.6 sd", "is lower than", same, lambda x: x - 0.6),
        ("+3 sd", "is higher than", same, lambda x: x + 3),
        ("× 1.6", "is wider than", same, lambda x: x * 1.6),
        ("× 0.6", "is narrower than", same, lambda x: x * 0.6),
        ("upper 16% stretched threefold", "has a heavier upper tail", same, stretch),
        ("lower 16% never reached", "has a lighter lower tail", same, truncate),
        ("still for 40% of the run", "is stuck", same, stall),
        ("+0.6 sd, gamma(5)", "is higher than", skewed, lambda x: x + 0.6),
        ("+0.8, t(4)", "is higher than", heavy, lambda x: x + 0.8),
        ("× 1.8, t(4)", "is wider than", heavy, lambda x: x * 1.8),
        ("weak: +0.2 sd", "is higher than", same, lambda x: x + 0.2),
        ("weak: × 1.17", "is wider than", same, lambda x: x * 1.17),
    ]  # fmt: skip
    head("departure in one chain", "found", "of those: right", "unclear", "wrong")
    for name, phrase, target, transform in cases:
        seen: Counter[str] = Counter()
        for run, x in enumerate(fits(name, ar1(0.5, target), runs // 5)):
            check = ew.check_chains(spoiled(x, transform, run % 4))
            if check.rejected:
                # The shape has no code, so it is read from the message.
                right = any(
                    found.chains == (run % 4,) and phrase in found.message
                    for found in check.problems
                )
                unclear = any("unclear" in found.message for found in check.problems)
                seen["right" if right else "unclear" if unclear else "wrong"] += 1
        found = max(seen.total(), 1)
        row(
            name,
            seen.total() / (runs // 5),
            *(seen[k] / found for k in ("right", "unclear", "wrong")),
        )


def time(runs: int) -> None:
    t, first = np.arange(1000), np.c_[[True, False, False, False]]
    start, sides = 8 * np.exp(-t / 10), np.c_[[1, -1, 1, -1]]
    still, late = first & (t >= 500) & (t < 580), first & (t >= 700)
    # A problem's code, and words of its message where the code alone does not tell.
    warm, drift, widen = ("warm_up", ""), ("drift", "upwards"), ("drift", "widen")
    stuck, copied = ("stall", "0 is stuck"), ("copied_chains", "")
    cases: list[tuple[str, float, tuple[str, str], Transform]] = [
        ("start 8 sd out, decaying over 10 draws", 0, warm, lambda x: x + start),
        ("the same", 0.9, warm, lambda x: x + start),
        ("the same, from both sides", 0.3, warm, lambda x: x + start * sides),
        ("the same, in one chain only", 0.3, warm, lambda x: x + start * first),
        ("shared drift of 1 sd", 0.3, drift, lambda x: x + t / 1000),
        ("shared drift of 0.3 sd", 0.3, drift, lambda x: x + 0.3 * t / 1000),
        ("spread doubles over the run", 0.3, widen, lambda x: x * (1 + t / 1000)),
        ("one chain still for 80 draws", 0.3, stuck, lambda x: np.where(still, x[0, 500], x)),
        ("two chains equal from draw 700", 0.3, copied, lambda x: np.where(late, x[1], x)),
    ]
    head("problem", "φ", "named")
    for name, phi, (code, phrase), transform in cases:
        draws = map(transform, fits(f"{name} {phi}", ar1(phi), runs // 2))
        named = [
            any(found.code == code and phrase in found.message for found in check.problems)
            for check in map(ew.check_chains, draws)
        ]
        row(name, str(phi), np.mean(named))


def whole(runs: int) -> None:
    """The status of healthy fits. Each of 1000 variables also serves as ten of 100."""
    seen: dict[int, Counter[str]] = {100: Counter(), 1000: Counter()}
    healthy = fits("whole", ar1(0.6), 1000 * (runs // 20))
    for _ in range(runs // 20):
        report = ew.diagnose({f"v{i}": next(healthy) for i in range(1000)}, progress=False)
        seen[1000][report.status] += 1
        for part in np.arange(1000).reshape(10, 100):
            seen[100][ew.Report({f"v{i}": report[f"v{i}"] for i in part}).status] += 1
    head("variables", "fits", "pass", "inconclusive", "fail")
    for size, counts in seen.items():
        row(
            size,
            counts.total(),
            *(counts[s] / counts.total() for s in ("pass", "inconclusive", "fail")),
        )


def gathering(runs: int) -> None:
    """Ten variables. Divergences come in runs, as the lowest values of a sticky series do."""
    head("divergences", "unrelated: a place is named", "at low v0: it is named")
    for count in (10, 100, 1000):
        draws, named = fits(f"gathering {count}", ar1(0.7), 11 * (runs // 2)), []
        for _ in range(runs // 2):
            *variables, other = (next(draws) for _ in range(11))
            samples = dict(zip((f"v{i}" for i in range(10)), variables, strict=True))
            found = []
            for cause in (other, other + variables[0]):
                diverging = cause < np.sort(cause, axis=None)[count]
                fit = {"posterior": samples, "sample_stats": {"diverging": diverging}}
                problems = ew.diagnose(fit, points=2).problems
                found += [problem for problem in problems if problem.code == "divergences"]
            unrelated, related = found
            named.append([bool(unrelated.variables), " at low v0" in related.message])
        row(count, *np.mean(named, axis=0))


def family(runs: int) -> None:
    head("φ", "converged fits of 100 variables with a flag", "0.6 sd found among 1000", "3 sd")
    for phi in (0.5, 0.9):
        healthy = fits(f"family {phi}", ar1(phi), 100 * (runs // 10))
        flags = [
            bool(ew.diagnose({f"v{i}": next(healthy) for i in range(100)}, progress=False).flagged)
            for _ in range(runs // 10)
        ]
        # The smallest of 1000 p-values is flagged exactly if it is at most 0.05 / 1000.
        found = [
            np.mean([
                ew.check_chains(x + np.array([shift, 0, 0, 0])[:, None]).p_value <= 0.05 / 1000
                for x in fits(f"stray {phi}", ar1(phi), runs // 5)
            ])
            for shift in (0.6, 3)
        ]  # fmt: skip
        row(str(phi), f"{sum(flags)} of {len(flags)}", *found)


def thinning(runs: int) -> None:
    rules = ("bulk-tail", "mean", "quantile", "tail")
    head("φ", *rules)
    for phi in (0.95, -0.95):
        draws = list(fits(f"thinning {phi}", ar1(phi), runs // 20))
        medians = [
            np.median([ew.thinning_factor(x, rule=r, pooled=True) for x in draws]) for r in rules
        ]
        row(str(phi), *(f"{median:g}" for median in medians))


if __name__ == "__main__":
    run_chosen(__doc__, alarms, limits, power, shapes, time, family, whole, gathering, thinning)
