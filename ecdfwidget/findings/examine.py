"""From a recipe to a finding, for the first time or with other settings."""

from dataclasses import replace
from typing import Any

from ecdfwidget.arguments import choice, probability, whole_number
from ecdfwidget.calibration.predictions import allowing_for_sharing
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.chains import examine_chains
from ecdfwidget.findings.finding import Finding, Recipe
from ecdfwidget.findings.one_sample import examine_one_sample
from ecdfwidget.findings.samples import examine_samples
from ecdfwidget.inputs.groups import grouped_rows
from ecdfwidget.mcmc.sample import ChainSample, chain_sample
from ecdfwidget.mcmc.samples import Samples


def examine(recipe: Recipe) -> Finding:
    recipe, sample = replace(recipe, prob=probability(recipe.prob)), recipe.sample
    choice(recipe.method, "method", sample.methods)
    if isinstance(sample, ChainSample):
        return examine_chains(recipe, sample)
    if isinstance(sample, Samples):
        return examine_samples(recipe, sample)
    return examine_one_sample(recipe, sample)


def reexamine(
    finding: Finding,
    *,
    prob: float | None = None,
    method: str | None = None,
    thin: int | None = None,
) -> Finding:
    """None keeps the finding's own setting. `thin` is for method "thin"; 0 is automatic."""
    old = finding.recipe
    method = old.method if method is None else method
    manual = old.thin if thin is None else whole_number(thin, "thin", 0) or None
    recipe = replace(
        old,
        prob=old.prob if prob is None else prob,
        method=method,
        thin=manual if method == "thin" else None,
    )
    return finding if recipe == old else examine(recipe)


def without_start(finding: Finding, discard: int) -> Finding:
    """Redo a finding on chains without their first draws. Any other stays as it is."""
    sample = finding.sample
    if not isinstance(sample, ChainSample) or sample.discard == discard:
        return finding
    shorter = chain_sample(sample.values, sample.run, sample.seed, discard)
    return examine(replace(finding.recipe, sample=shorter, thin=None))


def split(finding: Finding, groups: Any, bins: int | None) -> dict[str, Finding]:
    sample = finding.sample
    if not isinstance(sample, OneSample):
        raise TypeError(
            "by() splits one sample, but this check compares several. Use diagnose or compare."
        )
    # A group can share an error that is lost in the whole, so its band may have to allow for more.
    return {
        name: examine(replace(finding.recipe, sample=allowing_for_sharing(sample.part(rows))))
        for name, rows in grouped_rows(groups, bins, len(sample.values)).items()
    }
