"""MCMC chains: their test, R-hat and ESS, the sampler's diagnostics, and causes of problems."""
