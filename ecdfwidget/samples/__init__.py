"""Samples of any sizes, compared: their joint ranks, weights, bootstrap and correlations."""
