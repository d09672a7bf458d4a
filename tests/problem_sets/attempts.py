"""Answers that students might give, as code to put in place of the model solution's cells.

VALID ones must get every automatic point. LAZY ones answer a whole set without understanding it,
and must get few. A MISTAKE changes one step, and must lose the test cell that is named with it.
"""

# Does what the first line of the summary says, until it passes or offers nothing to drop.
FOLLOW_HEADLINE = r"""
import re
def follow(draws):
    for _ in range(4):
        headline = ew.diagnose({"x": draws}).summary().splitlines()[0]
        if headline.startswith("Pass"):
            return draws
        if "copies" in headline:
            draws = np.delete(draws, int(re.findall(r"chain (\d)", headline)[-1]), axis=0)
        elif warm_up := re.search(r"warm-up.* first ([\d,]+)", headline):
            draws = draws[:, int(warm_up[1].replace(",", "")) :]
        else:
            return None
kept = {letter: follow(draws) for letter, draws in FITS.items()}
"""
FOLLOW_PROBLEMS = r"""
import re
def follow(draws):
    for _ in range(4):
        report = ew.diagnose({"x": draws})
        if report.status == "pass":
            return draws
        first = report.problems[0]
        if first.code == "copied_chains":
            draws = np.delete(draws, first.chains[1:], axis=0)
        elif discard := re.search(r"discard=(\d+)", first.advice):
            draws = draws[:, int(discard[1]) :]
        else:
            return None
kept = {letter: follow(draws) for letter, draws in FITS.items()}
"""
# Lessons 03b and 08: drop a copy, and move the marker on the trace until the verdict is a pass.
MOVE_MARKER = """
def move_marker(draws):
    draws = draws[np.unique(draws[:, 0], return_index=True)[1]]
    def passes(first):
        return ew.diagnose({"x": draws}, discard=first).status == "pass"
    if latest := next(filter(passes, (700, 1300, 2000)), None):
        return draws[:, next(filter(passes, range(0, latest + 1, 20))) :]
kept = {letter: move_marker(draws) for letter, draws in FITS.items()}
"""
# Gelman et al.'s rule: drop the first half, whatever it looks like, and judge by R-hat.
SECOND_HALVES = """
halves = {k: x[np.unique(x[:, 0], return_index=True)[1], 2000:] for k, x in FITS.items()}
kept = {k: x if split_rhat(x) < 1.025 else None for k, x in halves.items()}
"""


def estimates_by(mcse, draws="kept[letter]"):
    """`mcse` is an expression in the draws `x`, their indicator `above` and its mean `p`."""
    return f"""
estimates = {{}}
for letter in FITS:
    if kept[letter] is not None:
        x = {draws}
        above = 1.0 * (x > THRESHOLDS[letter])
        p = above.mean()
        estimates[letter] = round(p, 4), {mcse}
"""


def kept_changed(change):
    """`change` is an expression in the acceptable draws `x` of a usable fit."""
    return SECOND_HALVES + f"kept = {{k: x if x is None else {change} for k, x in kept.items()}}"


LIBRARY_MCSE = "ew.diagnose({'x': above}).estimates()['mcse_mean'][0]"
COPY_THE_REPORT = {
    "batch-means": "def standard_error(draws, length):\n"
    "    return ew.diagnose({'x': draws}).estimates()['mcse_mean'][0]",
    "split-rhat": "def split_rhat(draws):\n    return ew.check_chains(draws).rhat",
    "estimates": estimates_by("ew.diagnose({'x': x}).estimates()['mcse_mean'][0]"),
    "needed": "needed = dict.fromkeys(estimates, 10_000)",
    "modes": "upper_mass = np.mean(TWO_MODES > TWO_MODES.mean())",
}
UPPER = "upper = TWO_MODES > TWO_MODES.mean()\ndensity = np.exp(LOG_DENSITY - LOG_DENSITY.max())\n"

FULL_POSTERIOR = """
expected = EXPOSURE[:, None] * rng.gamma(2 + COUNTS.sum(), 1 / (1 + EXPOSURE.sum()), 4000)
log_lik = stats.poisson.logpmf(COUNTS[:, None], expected)
cdf = stats.poisson.cdf(COUNTS[:, None] - 1, expected) + V[:, None] * np.exp(log_lik)
"""
REFIT = """
def refit(i, v):
    rate = rng.gamma(2 + np.delete(COUNTS, i).sum(), 1 / (1 + np.delete(EXPOSURE, i).sum()), 10_000)
    replicates = rng.poisson(rate * EXPOSURE[i])
    return np.mean(replicates < COUNTS[i]) + v * np.mean(replicates == COUNTS[i])
"""
LINEAR = "predictions = rng.normal(np.c_[np.ones(200), X_NEW] @ beta, sigma)"
ALL_SQUARES = """
def design(x):
    return np.c_[np.ones(len(x)), x, x**2]
coefficients, noise = posterior(design(X), Y, rng)
centre, residuals = design(X_NEW) @ coefficients, Y - design(X) @ coefficients.mean(axis=1)
"""

VALID = {
    "bands": {
        "SciPy's statistic, rounded": {
            "reading": "claimed = stats.norm(MEAN, SD)\n"
            "largest_gap = round(stats.kstest(y, claimed.cdf).statistic, 3)\n"
            "held = round(np.mean((claimed.ppf(0.05) < y) & (y < claimed.ppf(0.95))), 3)"
        },
    },
    "sbc": {
        "the exact posterior": {
            "verdicts": """
sd = (PRIOR_SD**-2 + 8 / NOISE**2) ** -0.5
centre = Y.sum(axis=1) * (sd / NOISE) ** 2
def correction(draws):
    m, s = draws.mean(axis=1), draws.std(axis=1).mean()
    return (np.mean(centre - m) / s, sd / s) if np.corrcoef(m, centre)[0, 1] > 0.5 else None
repairs = {letter: correction(draws) for letter, draws in DRAWS.items()}
"""
        },
    },
    "fits": {
        "the lessons' marker, and the indicator's MCSE": {
            "kept": MOVE_MARKER,
            "estimates": estimates_by(LIBRARY_MCSE),
        },
        "the advised discard, the bulk ESS, and the trapezium rule": {
            "kept": FOLLOW_PROBLEMS,
            "estimates": estimates_by("np.sqrt(p * (1 - p) / ew.check_chains(x).ess_bulk)"),
            "modes": UPPER + "from scipy.integrate import trapezoid\n"
            "areas = [trapezoid(density[m][np.argsort(TWO_MODES[m])], np.sort(TWO_MODES[m]))"
            " for m in (upper, ~upper)]\nupper_mass = areas[0] / sum(areas)",
        },
        "second halves, long batches, and the textbook's R-hat": {
            "split-rhat": "def split_rhat(draws):\n"
            "    x = np.vstack(np.hsplit(draws, 2))\n"
            "    within = x.var(axis=1, ddof=1).mean()\n"
            "    return np.sqrt(1 - 1 / x.shape[1] + x.mean(axis=1).var(ddof=1) / within)",
            "kept": SECOND_HALVES,
            "estimates": estimates_by("standard_error(above, 200)"),
        },
    },
    "predictive": {
        "smoothed weights, one refit, and a smooth variance": {
            "importance": """
def loo_pit(cdf, log_lik):
    from arviz_stats.base import array_stats
    log_weights = array_stats.psislw(log_lik)[0]
    return np.sum(np.exp(log_weights) * cdf, axis=1)
""",
            "counts": FULL_POSTERIOR + REFIT + "loo, i = loo_pit(cdf, log_lik), EXPOSURE.argmax()\n"
            "loo[i] = refit(i, V[i])",
            "revise": ALL_SQUARES
            + """
fit = np.linalg.lstsq(design(X), np.log(abs(residuals)))[0]
sd = np.exp(design(X_NEW) @ fit) * np.std(residuals / np.exp(design(X) @ fit))
predictions = rng.normal(centre, sd[:, None])
""",
        },
        "twenty refits, and residuals resampled within quarters": {
            "counts": REFIT + "loo = [refit(i, v) for i, v in enumerate(V)]",
            "revise": ALL_SQUARES
            + """
j = np.argmax([abs(np.corrcoef(x, abs(residuals))[0, 1]) for x in X.T])
old, new = (np.digitize(x[:, j], [-0.5, 0, 0.5]) for x in (X, X_NEW))
predictions = centre + [rng.choice(residuals[old == quarter], len(noise)) for quarter in new]
""",
        },
    },
}

LAZY = {
    "bands": {
        "the library's two-sided band, and guesses": {
            "correlation": "def correlation(s, t):\n    return 1 - abs(s - t)",
            "recursion": "def stays_below(n, z, upper):\n"
            "    return stats.binom.cdf(upper, n, z).prod()",
            "search": "def upper_limits(n, z, prob):\n"
            "    band = ew.band(n, prob=2 * prob - 1, points=1000)\n"
            "    return band.upper[np.rint(1000 * z).astype(int)]",
            "reading": "largest_gap, held = 0.15, 0.9",
        },
    },
    "sbc": {
        "the mean's verdict for everything": {
            "coverage": "def true_coverage(w, c):\n    return min(w * c, 1)",
            "run": "def run_sbc(draws):\n"
            "    check = ew.check_ranks(ew.rank(TRUTH, draws), 99)\n"
            "    return ew.Report(dict.fromkeys(['mean', 'log_lik', 'log_joint'], check))",
            "verdicts": "repairs = {k: None if run_sbc(x).flagged else (0, 1)"
            " for k, x in DRAWS.items()}",
        },
    },
    "fits": {
        "copying the headline": COPY_THE_REPORT | {"kept": FOLLOW_HEADLINE},
        "copying report.problems": COPY_THE_REPORT | {"kept": FOLLOW_PROBLEMS},
    },
    "predictive": {
        "the library's PIT values, and the model unrevised": {
            "importance": "def loo_pit(cdf, log_lik):\n    return cdf.mean(axis=1)",
            "counts": FULL_POSTERIOR + "loo = ew.check_predictive("
            "COUNTS, rng.poisson(expected), log_likelihood=log_lik).pit",
            "revise": LINEAR,
        },
        "unchecked weights, and all of Y for every row": {
            "importance": "def loo_pit(cdf, log_lik):\n"
            "    return np.average(cdf, weights=np.exp(log_lik - log_lik.max()) + 1e-300, axis=1)",
            "counts": FULL_POSTERIOR + "loo = np.average(cdf, weights=np.exp(-log_lik), axis=1)",
            "revise": "predictions = np.tile(Y, (200, 1))",
        },
    },
}

MISTAKES = {
    "bands": {},
    "sbc": {},
    "fits": {
        "the copied chain kept": (
            "estimates-tests",
            {
                "kept": SECOND_HALVES
                + "kept = {k: x if x is None else FITS[k][:, 2000:] for k, x in kept.items()}"
            },
        ),
        "the copied chain used only for the estimate": (
            "estimates-tests",
            {
                "kept": SECOND_HALVES,
                "estimates": estimates_by("standard_error(above, 100)", "FITS[letter][:, 2000:]"),
            },
        ),
        "the outlying chain dropped": (
            "kept-tests",
            {
                "kept": SECOND_HALVES
                + """
for k, x in halves.items():
    rest = np.delete(x, np.argmax(abs(x.mean(axis=1) - x.mean())), axis=0)
    if kept[k] is None and split_rhat(rest) < 1.025:
        kept[k] = rest
"""
            },
        ),
        "the draws reshuffled": (
            "estimates-tests",
            {"kept": kept_changed("np.random.default_rng(0).permuted(x, axis=1)")},
        ),
        "the MCSE of independent draws": (
            "estimates-tests",
            {"kept": SECOND_HALVES, "estimates": estimates_by("np.sqrt(p * (1 - p) / x.size)")},
        ),
        "the modes weighed by height alone": (
            "modes-tests",
            {
                "kept": SECOND_HALVES,
                "modes": UPPER + "high, low = density[upper].max(), density[~upper].max()\n"
                "upper_mass = high / (high + low)",
            },
        ),
    },
    "predictive": {
        "no randomisation": (
            "counts-tests",
            {"counts": REFIT + "loo = [refit(i, 1) for i in range(20)]"},
        ),
        "only the mean revised": (
            "spread-tests",
            {"revise": ALL_SQUARES + "predictions = rng.normal(centre, noise)"},
        ),
        "draws of the mean for predictions": (
            "spread-tests",
            {"revise": ALL_SQUARES + "predictions = centre"},
        ),
    },
}
