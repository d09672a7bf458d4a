"""Law 5: every column, group, label and statistic that was handed over is used or named."""

import numpy as np
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from laws.generated import (
    CONTAINERS,
    COORDINATES,
    arrays,
    centres,
    containers,
    element,
    healthy_fit,
    healthy_fits,
    labelled,
    seeds,
    sizes,
)

import ecdfwidget as ew

few = settings(max_examples=15)
ODD = {
    "constant": lambda a: a * 0 + 5,
    "missing": lambda a: a.where(a < 1),
    "infinite": lambda a: a.where(a < 1, np.inf),
    "text": lambda a: xr.where(a > 0, "up", "down"),
    "flag": lambda a: a > 0,
}


def everything_said(result):
    if isinstance(result, ew.Check):
        return "\n".join([result.summary(), *result.notes])
    return "\n".join(
        [result.summary(), *result, *result.skipped, *map(everything_said, result.values())]
    )


def elements(posterior):
    return {
        element(" ".join(map(str, [name, *np.atleast_1d(labels)])) if array.ndim > 2 else name)
        for name, array in posterior.items()
        for labels in (array.isel(chain=0, draw=0).to_series().index if array.ndim > 2 else [()])
    }


@few
@given(healthy_fits(), st.sampled_from(list(ODD)), containers, seeds)
def test_diagnose_checks_or_names_every_variable(fit, odd, container, seed):
    rng = np.random.default_rng(seed)
    handed = fit.with_variables(oddity=ODD[odd](fit.posterior.a))
    report = ew.diagnose(CONTAINERS[container](handed.rearranged(rng), rng))
    assert elements(fit.posterior) <= set(map(element, report))
    assert "oddity" in everything_said(report)


@few
@given(
    healthy_fits(),
    st.sampled_from(
        ["diverging", "divergent", "is_divergent", "sampler_0__diverging", "hmc_state.diverging"]
    ),
    st.sampled_from(["whole", "fewer chains", "other chains", "thinned"]),
)
def test_divergences_never_pass_whatever_their_name_and_extent(fit, name, extent):
    fit = fit.with_divergences(100)
    posterior = {
        "whole": fit.posterior,
        "fewer chains": fit.posterior.isel(chain=[1, 0]),
        "other chains": fit.posterior.assign_coords(chain=fit.posterior.chain + 10),
        "thinned": fit.posterior.isel(draw=slice(None, None, 2)),
    }[extent]
    report = ew.diagnose(
        {"posterior": posterior, "sample_stats": fit.sample_stats.rename(diverging=name)}
    )
    handed = fit.sample_stats.diverging.sel(draw=slice(posterior.draw.max()))
    count = int(handed.sel(chain=[0, 1]).sum() if extent == "fewer chains" else handed.sum())
    assert report.status != "pass"
    (diverged,) = (problem for problem in report.problems if problem.code == "divergences")
    assert str(count) in diverged.message.split()


@few
@given(seeds, arrays, containers)
def test_compare_names_what_only_one_fit_has(seed, dims, container):
    rng = np.random.default_rng(seed)
    whole, part = (healthy_fit(seed + i, draws=100, arrays=[dims]) for i in range(2))
    dropped = COORDINATES[dims[0]][0]
    part = part.with_variables(extra=part.posterior.a).posterior.drop_sel({dims[0]: dropped})
    report = ew.compare({"whole": CONTAINERS[container](whole, rng), "part": part})
    assert set(map(element, report)) == elements(part.drop_vars("extra"))
    assert "extra" in everything_said(report)
    assert str(dropped) in everything_said(report)


@settings(max_examples=5)
@given(seeds, arrays)
def test_check_sbc_names_what_it_cannot_rank(seed, dims):
    rng, runs = np.random.default_rng(seed), 20
    truth = labelled(rng.normal(size=(runs, *sizes(dims))) + centres(dims), ("simulation",), dims)
    fits = [healthy_fit(seed + run, chains=2, draws=60, arrays=[dims]) for run in range(runs)]
    fits = [fit.with_variables(untold=fit.posterior.a).with_divergences(3).groups for fit in fits]
    said = everything_said(ew.check_sbc({"b": truth, "a": rng.normal(size=runs)}, fits))
    assert "untold" in said
    assert "divergences" in said


@few
@given(seeds, st.sampled_from(["mu", "theta", "sigma"]))
def test_check_predictive_names_a_variable_that_is_not_the_observed_one(seed, name):
    rng = np.random.default_rng(seed)
    groups = {
        "observed_data": xr.Dataset({"y": ("row", rng.normal(size=50))}),
        "posterior_predictive": xr.Dataset(
            {name: (("chain", "draw", "row"), rng.normal(0, 0.1, (2, 100, 50)))}
        ),
    }
    groups["log_likelihood"] = groups["posterior_predictive"].rename({name: "y"})
    check = ew.check_predictive(xr.DataTree.from_dict(groups))
    assert check.status == "inconclusive"
    assert check.problems[0].code == "not_replicates"
    assert f"hold {name}," in check.problems[0].message
