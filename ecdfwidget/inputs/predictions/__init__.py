"""Observations with their predictive draws, from arrays or from a fit."""
