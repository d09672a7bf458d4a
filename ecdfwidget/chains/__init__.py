"""Statistics of chains: ranks, autocorrelation, the block band, R-hat and ESS."""
