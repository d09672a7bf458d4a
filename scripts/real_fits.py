"""Fit broken and healthy models with NumPyro, and set our verdict beside `az.diagnose`'s.

    pip install --group nuts    # Python 3.12 or later
    python scripts/real_fits.py [--seeds N] [--save FOLDER]

The table is that of docs/fits.md.
"""

import argparse
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import arviz as az
import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from make_eight_schools import EFFECTS, centred, non_centred
from markdown_table import head, row
from numpyro.infer import MCMC, NUTS

import ecdfwidget as ew

RNG = np.random.default_rng(0)
CLUSTERS = np.r_[RNG.normal(-2, 1, 100), RNG.normal(2, 1, 100)]
X = RNG.normal(size=(200, 3))
Y = 30 + X @ np.array([4.0, -2, 0]) + RNG.normal(size=200)


def mixture(ordered: bool) -> None:
    prior = dist.Normal(0, 3).expand([2]).to_event()
    if ordered:
        prior = dist.TransformedDistribution(prior, dist.transforms.OrderedTransform())
    parts = dist.Normal(numpyro.sample("mean", prior), 1)
    numpyro.sample(
        "y", dist.MixtureSameFamily(dist.Categorical(jnp.ones(2) / 2), parts), obs=CLUSTERS
    )


def total(prior_sd: float) -> None:
    """The data say only what a + b is. A tight prior on b settles the rest."""
    a, b = numpyro.sample("a", dist.Normal(0, 1000)), numpyro.sample("b", dist.Normal(0, prior_sd))
    numpyro.sample("y", dist.Normal(a + b, 2), obs=CLUSTERS)


def wall(declared: bool) -> None:
    """A normal cut off at 0.5: by its declared support, or by a density that drops to zero."""
    numpyro.sample("other", dist.Normal(0, 1).expand([3]))
    x = numpyro.sample("x", dist.TruncatedNormal(high=0.5) if declared else dist.Normal())
    numpyro.factor("wall", jnp.where(x < 0.5, 0, -jnp.inf))


def regression() -> None:
    intercept = numpyro.sample("intercept", dist.Normal(0, 50))
    beta = numpyro.sample("beta", dist.Normal(0, 5).expand([3]))
    sigma = numpyro.sample("sigma", dist.HalfNormal(5))
    numpyro.sample("y", dist.Normal(intercept + X @ beta, sigma), obs=Y)


def fit(model: Callable[[], None], seed: int, accept: float = 0.8, warmup: bool = False) -> Any:
    """Four chains of 1000 draws after 1000 of warm-up, or else that warm-up itself."""
    sampler = MCMC(
        NUTS(model, target_accept_prob=accept),
        num_warmup=1000,
        num_samples=1000,
        num_chains=4,
        chain_method="vectorized",
        progress_bar=False,
    )
    key, fields = jax.random.key(seed), ("energy", "num_steps")
    if warmup:
        sampler.warmup(key, extra_fields=fields, collect_warmup=True)
    else:
        sampler.run(key, extra_fields=fields)
    return az.from_numpyro(sampler)


FITS: dict[str, Callable[[int], Any]] = {
    "centred funnel": lambda seed: fit(lambda: centred(EFFECTS), seed),
    "non-centred funnel": lambda seed: fit(lambda: non_centred(EFFECTS), seed, accept=0.99),
    "label switching": lambda seed: fit(lambda: mixture(False), seed),
    "ordered labels": lambda seed: fit(lambda: mixture(True), seed),
    "unidentified a + b": lambda seed: fit(lambda: total(1000), seed),
    "identified a + b": lambda seed: fit(lambda: total(0.1), seed),
    "hard wall": lambda seed: fit(lambda: wall(False), seed),
    "declared bound": lambda seed: fit(lambda: wall(True), seed, accept=0.95),
    "warm-up kept": lambda seed: fit(regression, seed, warmup=True),
    "warm-up dropped": lambda seed: fit(regression, seed),
}


def complaints(tree: Any) -> list[str]:
    alarmed, found = az.diagnose(tree, return_diagnostics=True, show_diagnostics=False)
    named = {
        "divergences": found["divergent"]["n_divergent"],
        "tree depth": found.get("treedepth", {}).get("n_max"),
        "E-BFMI": found["bfmi"]["failed_chains"],
        "R-hat": found["rhat"]["bad_params"],
    }
    return [name for name, bad in named.items() if bad] or (["ESS"] if alarmed else [])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--save", type=Path, help="a folder for the fits, as NetCDF")
    options = parser.parse_args()
    numpyro.enable_x64()
    head("fit", "our headline, first seed", "`az.diagnose`, first seed", "we pass", "it passes")
    for name, sample in FITS.items():
        passes: Counter[str] = Counter()
        for seed in reversed(range(options.seeds)):
            tree = sample(seed)
            if options.save:
                tree.to_netcdf(options.save / f"{name} {seed}.nc")
            report, theirs = ew.diagnose(tree), complaints(tree)
            passes.update(ours=report.status == "pass", theirs=not theirs)
        tallies = (f"{passes[who]} of {options.seeds}" for who in ("ours", "theirs"))
        row(name, report.summary().splitlines()[0], ", ".join(theirs) or "no problems", *tallies)


if __name__ == "__main__":
    main()
