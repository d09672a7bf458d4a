"""Warm-up that was left in, which dropping the first draws corrects."""

from collections.abc import Sequence

from ecdfwidget.bands.grid import make_grid
from ecdfwidget.chains.block_permutation import block_test
from ecdfwidget.chains.draws import ChainSample, chain_sample
from ecdfwidget.chains.posterior import Posterior
from ecdfwidget.chains.run_length import how_long
from ecdfwidget.chains.thinning import MIN_DRAWS
from ecdfwidget.chains.time.starts import start_excess
from ecdfwidget.chains.time.trends import ROUND_NUMBERS
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.findings.thresholds import CLEAR_P, SIDE_TEST_RATE

_MOST_TRIED = 12
_FAR = 0.25  # of the range of the later draws


def warm_up(posterior: Posterior) -> Problem | None:
    samples, among = posterior.affected, posterior.tests
    starts = {
        name: episode.stop
        for name, sample in samples.items()
        for episode in sample.episodes
        if episode.kind == "warm-up" and episode.p_value * among <= SIDE_TEST_RATE
    }
    far = [name for name, sample in samples.items() if start_excess(sample.kept[None])[0] > _FAR]
    if not (pointing := [*far, *starts]):
        return None
    if not far and posterior.flagged and starts.keys().isdisjoint(posterior.flagged):
        return None
    names = list(dict.fromkeys([*pointing[:_MOST_TRIED], *list(samples)[:_MOST_TRIED]]))
    stops = sorted(starts.values()) or [0]
    after = without_start([samples[name] for name in names], stops[len(stops) * 3 // 4], among)
    if not after:
        return None
    advice = f"Drop them: diagnose(fit, discard={after[0].discard}), or the same in ECDFWidget."
    if any(sample.diagnostics.is_poor(among) for sample in after):
        advice += f" Too few are then left. {how_long(after, among, ' after warm-up')}"
    return problem(
        "warm_up",
        f"warm-up is left in, for about the first {after[0].discard} draws",
        f"The first draws of {names[0]} lie away from the later ones, which are stationary.",
        advice=advice,
        severity="note",
        variables=dict.fromkeys(pointing),
    )


def without_start(
    samples: Sequence[ChainSample], least: int, among: int
) -> tuple[ChainSample, ...]:
    """The samples from the first round draw, `least` or later, that mends all. Or else none."""
    start, n = samples[0].discard, samples[0].kept.shape[1]
    most = min(n // 2, n - 2 * MIN_DRAWS)
    for drop in sorted({min(int(size), most) for size in ROUND_NUMBERS if start + size >= least}):
        if drop > 0 and (after := _settled(samples, start + drop, among)):
            return after
    return ()


def _settled(samples: Sequence[ChainSample], discard: int, among: int) -> tuple[ChainSample, ...]:
    """The samples without their first draws, or none if one of them is still in trouble."""
    shorter = []
    for old in samples:
        new = chain_sample(old.values, old.run, old.seed, discard)
        if new.constant or new.diagnostics.is_gross or start_excess(new.kept[None])[0] > _FAR:
            return ()
        if any(episode.p_value * among <= SIDE_TEST_RATE for episode in new.episodes):
            return ()
        if (
            block_test(new, make_grid(*new.order.shape[::-1]), 0.95).p_value * len(samples)
            <= CLEAR_P
        ):
            return ()
        shorter.append(new)
    return tuple(shorter)
