"""What the sampler's diagnostics show, as problems."""

from collections.abc import Iterator

import numpy as np

from ecdfwidget.chains.advice import smaller_steps
from ecdfwidget.chains.sampler import Signals
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.findings.thresholds import MIN_BFMI
from ecdfwidget.phrases import joined, listed, share_text

_CLEAR_CONTRAST = 0.15


def sampler_problems(signals: Signals) -> Iterator[Problem]:
    if signals.accepted_nothing:
        yield problem(
            "no_acceptance",
            "the sampler accepted no proposal",
            "Its draws are only its initial values.",
            advice="Try a smaller step size, and check that the log density is finite at the "
            "initial values.",
        )
    if signals.diverged:
        yield _divergences(signals)
    if low := signals.low_bfmi:
        where = listed([f"chain {signals.run.chains[chain]}" for chain in low])
        where = "every chain" if len(low) == len(signals.run.chains) else where
        yield problem(
            "low_bfmi",
            f"E-BFMI is below {MIN_BFMI} in {where} "
            f"({'down to ' * (len(low) > 1)}{least_bfmi(signals)})",
            "The sampler moves slowly between energy levels, and may miss the tails.",
            advice="Reparameterise: look for heavy tails, and for a scale that varies widely.",
            chains=low,
        )
    if signals.at_max_depth:
        claim = f"{signals.at_max_depth} of {signals.draws} draws hit the limit on tree depth"
        yield problem("max_tree_depth", claim, severity="note")


def _divergences(signals: Signals) -> Problem:
    count, counts, gathering = signals.diverged, signals.divergences or (), signals.gathering
    claim = f"{count} of {signals.draws} draws diverged"
    detail = f"{'One' if count == 1 else 'So few'} may be harmless, or hint at a bias."
    if signals.many_diverged:
        claim += f" ({share_text(count / signals.draws)})"
        detail = "Estimates may be biased, however well the chains agree."
    if gathering:
        name, way, (divergent, rest) = gathering.variable, gathering.way, gathering.shares
        place = f"both ends of {name}" if way == "extreme" else f"{way} {name}"
        verb = "lean towards" if divergent - rest < _CLEAR_CONTRAST else "gather at"
        claim += f", and the divergences {verb} {place}" if count > 1 else f", at {place}"
        if way != "extreme" and count > 1:
            detail = (
                f"{share_text(divergent)} of them lie {'below' if way == 'low' else 'above'} "
                f"{gathering.value:.3g}, against {share_text(rest)} of the other draws."
            )
    if count >= 10 and len(counts) > 2 and max(counts) > 2 / 3 * count:
        busiest = signals.run.chains[np.argmax(counts)]
        detail = joined(detail, f"Chain {busiest} has {max(counts)} of them.")
    variables = [gathering.variable] if gathering else []
    chains, advice = np.flatnonzero(counts), smaller_steps(signals)
    return problem("divergences", claim, detail, advice=advice, variables=variables, chains=chains)


def least_bfmi(signals: Signals) -> str:
    return f"{np.floor(100 * np.nanmin(signals.bfmi or np.nan)) / 100:.2f}"
