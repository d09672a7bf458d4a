"""Where the rules for a few long chains give way to those for many short ones."""

FEW_CHAINS = 8
_MANY_CHAINS = 32


def share_of_many(chains: int) -> float:
    """From 0 for few chains to 1 for many, in even steps, so that no one chain flips a verdict."""
    return min(max(chains - FEW_CHAINS, 0) / (_MANY_CHAINS - FEW_CHAINS), 1)
