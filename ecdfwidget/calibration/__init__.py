"""Statistics of predictions: PIT values, ranks, and tests of their uniformity."""
