from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from ecdfwidget.mcmc.rare_deals import rare_tail


def standardised(blocks, chains):
    centred = blocks - blocks.mean(axis=0)
    spread = centred.std(axis=0, ddof=1) * np.sqrt(len(blocks) * (chains - 1)) / chains
    return np.pad(centred / spread, ((0, 0), (1, 1))).astype(np.float32)


def estimate(scores, chains, statistic):
    thresholds, p_values = rare_tail(scores, chains, np.random.default_rng(0))
    return p_values[np.count_nonzero(thresholds >= statistic - 1e-4)]


@pytest.mark.parametrize("p", [3e-3, 3e-4, 3e-5])
def test_two_chains_against_every_deal(p):
    rng = np.random.default_rng(1)
    heights = (rng.random((20, 50, 1)) < np.arange(1, 40) / 40).sum(axis=1)
    scores = standardised(heights, 2)
    hands = np.array(list(combinations(range(20), 10)))
    every = np.abs(sum(scores[column] for column in hands.T)).max(axis=1)
    statistic = np.quantile(every, 1 - p)
    truth = np.mean(every >= statistic - 1e-4)
    assert estimate(scores, 2, statistic) == pytest.approx(truth, rel=0.3)


@pytest.mark.parametrize("held", [17, 21, 26])
def test_far_beyond_plain_deals_against_the_hypergeometric_law(held):
    # 40 of 128 blocks are marked, and a chain is dealt 32.
    scores = standardised((np.arange(128) < 40)[:, None] * 1.0, 4)
    statistic = held * scores[0, 1] + (32 - held) * scores[-1, 1]
    law = stats.hypergeom(128, 40, 32)
    truth = 4 * (law.sf(held - 1) + law.cdf(20 - held))
    assert estimate(scores, 4, statistic) == pytest.approx(truth, rel=0.3, abs=0)
