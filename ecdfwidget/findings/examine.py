"""From a recipe to a finding, for the first time or with other settings."""

from dataclasses import replace

from ecdfwidget.arguments import choice, probability, whole_number
from ecdfwidget.findings.chains import examine_chains
from ecdfwidget.findings.finding import Finding, Recipe
from ecdfwidget.findings.one_sample import examine_one_sample
from ecdfwidget.mcmc.sample import ChainSample, chain_sample


def examine(recipe: Recipe) -> Finding:
    recipe, sample = replace(recipe, prob=probability(recipe.prob)), recipe.sample
    choice(recipe.method, "method", sample.methods)
    if isinstance(sample, ChainSample):
        return examine_chains(recipe, sample)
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
