"""Fit broken and healthy models with NumPyro, and set our verdict beside `az.diagnose`'s.

    pip install --group nuts    # Python 3.12 or later
    python scripts/real_fits.py [--seeds N] [--cache FOLDER] [NAME ...]

The models are in real_models.py, and the table is that of docs/fits.md.
"""

import argparse
import re
from collections import Counter
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import arviz as az
import jax
import numpy as np
from make_eight_schools import set_up_jax
from markdown_table import head, row
from numpyro.infer import MCMC, NUTS, init_to_median, init_to_uniform
from real_models import CASES, Case

import ecdfwidget as ew

CAUSES = ("funnel", "ridge", "label_switching", "sign_flip", "rotation", "boundary", "warm_up")
CHAINS, WARMUP = 4, 1000
Arrays = dict[str, Any]  # (chain, draw, ...) arrays, under names such as "posterior/mu"


@cache
def compiled(case: Case) -> Callable[[jax.Array], Arrays]:
    """Runs a chain for each key. It is compiled once for all seeds."""

    def run_chain(key: jax.Array) -> Arrays:
        start = init_to_median(num_samples=200) if case.starts_at_median else init_to_uniform
        kernel = NUTS(case.model, target_accept_prob=case.accept, init_strategy=start)
        sampler = MCMC(kernel, num_warmup=WARMUP, num_samples=case.draws, progress_bar=False)
        if case.keeps_warmup:
            sampler.warmup(key, extra_fields=("energy", "num_steps"), collect_warmup=True)
        else:
            sampler.run(key, extra_fields=("energy", "num_steps"))
        draws = {f"posterior/{name}": x for name, x in sampler.get_samples().items()}
        return draws | {f"sample_stats/{name}": x for name, x in sampler.get_extra_fields().items()}

    return jax.jit(lambda keys: jax.lax.map(run_chain, keys))


def sample(case: Case, seed: int) -> Arrays:
    chains = compiled(case)(jax.random.split(jax.random.key(seed), CHAINS))
    arrays = {name: np.asarray(values) for name, values in chains.items()}
    depth = np.log2(arrays.pop("sample_stats/num_steps")).astype(int) + 1
    return arrays | {
        "sample_stats/tree_depth": depth,
        "sample_stats/reached_max_treedepth": depth == 10,  # NumPyro's default limit
    }


def stored(case: Case, seed: int, folder: Path) -> Arrays:
    path = folder / f"{re.sub('[^a-z]+', '-', case.name)}-{seed}.npz"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        np.savez(path, **sample(case, seed))
    with np.load(path) as file:
        return dict(file)


def fit(case: Case, seed: int, folder: Path | None) -> Any:
    arrays = stored(case, seed, folder) if folder else sample(case, seed)
    groups: dict[str, Arrays] = {"posterior": {}, "sample_stats": {}}
    for path, values in arrays.items():
        group, name = path.split("/")
        groups[group][name] = values
    return az.from_dict(groups)


def complaints(tree: Any) -> list[str]:
    alarmed, found = az.diagnose(tree, return_diagnostics=True, show_diagnostics=False)
    named = {
        "divergences": found["divergent"]["n_divergent"],
        "tree depth": found.get("treedepth", {}).get("n_max"),
        "E-BFMI": found["bfmi"]["failed_chains"],
        "R-hat": found["rhat"]["bad_params"],
    }
    return [name for name, bad in named.items() if bad] or (["ESS"] if alarmed else [])


def diagnosis(case: Case, report: ew.Report) -> str:
    """Whether the first problem names the true cause and variable, a false one, or none."""
    if report.status == "pass" or (first := report.problems[0]).code not in CAUSES:
        return "none"
    in_culprit = first.variables[0].partition("[")[0] in case.culprits
    return "true" if first.code == case.cause and in_culprit else "false"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the fits to run; all by default")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument(
        "--cache", type=Path, help="keeps the draws for the next run; empty it if a model changes"
    )
    options = parser.parse_args()
    cases = {case.name: case for case in CASES}
    if not set(options.names) <= set(cases):
        parser.error(f"choose among {list(cases)}")
    set_up_jax()
    head(
        "fit",
        "our headline, first seed",
        "`az.diagnose`, first seed",
        "we pass",
        "it passes",
        "true cause",
        "false cause",
    )
    for name in options.names or cases:
        passes: Counter[str] = Counter()
        for seed in reversed(range(options.seeds)):
            tree = fit(cases[name], seed, options.cache)
            report, theirs = ew.diagnose(tree), complaints(tree)
            passes.update(ours=report.status == "pass", theirs=not theirs)
            passes[diagnosis(cases[name], report)] += 1
        troubled = options.seeds - passes["ours"]
        true = f"{passes['true']} of {troubled}" if cases[name].cause else ""
        tallies = passes["ours"], passes["theirs"], true, passes["false"]
        row(name, report.summary().splitlines()[0], ", ".join(theirs) or "no problems", *tallies)


if __name__ == "__main__":
    main()
