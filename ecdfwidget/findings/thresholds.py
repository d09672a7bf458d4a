"""The thresholds that decide a status or a headline. Those of one cause are in its own file."""

# Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
MAX_RHAT = 1.01
MIN_ESS_PER_CHAIN = 100
MIN_ESS = 400
# The older limit of Gelman et al. (2013, section 11.5). Above it, chains plainly disagree.
GROSS_RHAT = 1.1
# Betancourt (2016), as in Stan and ArviZ.
MIN_BFMI = 0.3
# Benjamin et al. (2018) call a p-value between this and 0.05 only suggestive.
CLEAR_P = 0.005

# The rest are this project's choices.
# The type I error rate of each test beside the band, over all the variables of a fit.
SIDE_TEST_RATE = 0.01
# That of the test along the predicted mean, which must not cost correct models their pass.
TREND_RATE = 0.001
# From this share of divergent transitions on, the draws should not be used.
MANY_DIVERGENCES = 0.01
# A departure is large from this gap between ECDFs on, or if 90% intervals hold no more than this.
# They cost correct models under 2 points of their pass rate.
LARGE_GAP, LOW_COVERAGE = 0.3, 0.7
SMALL_GAP = 0.02
# The fewest effective draws of a weighted sample, and effective values of a time series.
MIN_WEIGHTED_ESS, MIN_SERIAL_ESS = 100, 10
# With more unreliable values, by Pareto k or by poor fits, a check cannot pass; and cannot fail.
UNRELIABLE_FOR_PASS, UNRELIABLE_FOR_FAIL = 0.1, 0.2
# The rules for a few long chains give way to those for many short ones between these numbers.
FEW_CHAINS, MANY_CHAINS = 8, 32


def share_of_many(chains: int) -> float:
    """From 0 for few chains to 1 for many, in even steps, so that no one chain flips a verdict."""
    return min(max(chains - FEW_CHAINS, 0) / (MANY_CHAINS - FEW_CHAINS), 1)
