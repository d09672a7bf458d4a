"""Warm-up that was left in: a start far outside the later draws, which dropping it corrects."""

from collections.abc import Sequence

import numpy as np

from ecdfwidget.chains.advice import ROUND_NUMBERS, how_long
from ecdfwidget.chains.draws import ChainSample, chain_samples
from ecdfwidget.chains.posterior import Posterior
from ecdfwidget.chains.time.trends import start_excess
from ecdfwidget.chains.unconstrained import unconstrained
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.findings.thresholds import SIDE_TEST_RATE

_MOST_TRIED = 12
_FAR, _VERY_FAR = 0.25, 1  # times the range of the later draws


def clear_warm_up(posterior: Posterior) -> Problem | None:
    """One that slow mixing cannot imitate. Its transient would pass for a funnel or a ridge."""
    return warm_up(posterior, least=_VERY_FAR)


def warm_up(posterior: Posterior, least: float = _FAR) -> Problem | None:
    if not (samples := posterior.affected):
        return None
    excess = {name: _excess(samples[name]) for name in posterior.parameter_draws or samples}
    names = sorted(excess, key=lambda name: -excess[name])
    far, evidence = excess[names[0]], f"The first draws of {names[0]} lie far from the later ones."
    # Slow mixing can leave a start far out in one variable, but not in the log density.
    if (density := posterior.log_density) is not None:
        later = density[:, density.shape[1] // 2 :]
        gap = later.min() - density[:, 0].min()
        far = gap / max(np.ptp(later), 1e-300)
        evidence = f"The log density starts {gap:.3g} below that of any later draw."
    if not far > least:
        return None
    tried = dict.fromkeys([*names[:_MOST_TRIED], *list(samples)[:_MOST_TRIED]])
    variables = [name for name in names if excess[name] > _FAR] or names[:1]
    if after := _without_start([samples[name] for name in tried], posterior.tests):
        discard = after[0].discard
        claim = f"warm-up is left in, for about the first {discard} draws"
        advice = f"Drop them: diagnose(fit, discard={discard}), or the same in ECDFWidget."
        if any(sample.diagnostics.is_poor(posterior.tests) for sample in after):
            advice += f" Too few are then left. {how_long(after, posterior.tests)}"
    elif far > _VERY_FAR:
        claim, advice = "warm-up is left in, for most of the run", "Warm up for much longer."
    else:
        return None
    return problem("warm_up", claim, evidence, advice=advice, variables=variables)


def _excess(sample: ChainSample) -> float:
    draws = sample.kept[None]
    return float(min(start_excess(draws)[0], start_excess(unconstrained(draws))[0]))


def _without_start(samples: Sequence[ChainSample], tests: int) -> list[ChainSample]:
    """From the first round draw after which all are stationary; none if half is not enough."""
    first, n = samples[0], samples[0].kept.shape[1]
    stops = [one.stop for sample in samples for one in sample.episodes if one.way == "start"]
    least = np.quantile(stops, 0.75) - first.discard if stops else 0
    for drop in np.unique(ROUND_NUMBERS[least <= ROUND_NUMBERS].clip(max=min(n // 2, n - 8))):
        arrays, discard = [sample.values for sample in samples], first.discard + max(int(drop), 0)
        after = chain_samples(arrays, first.run, first.seed, discard)
        if not any(_is_unsettled(sample, tests) for sample in after):
            return after
    return []


def _is_unsettled(sample: ChainSample, tests: int) -> bool:
    if sample.constant or sample.diagnostics.is_gross or _excess(sample) > _FAR:
        return True
    return any(episode.p_value * tests <= SIDE_TEST_RATE for episode in sample.episodes)
