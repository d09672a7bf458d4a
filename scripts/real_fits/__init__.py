"""Fifty NumPyro models, written and model-labelled without sight of the rules for causes."""

from real_fits import geometry, healthy, modes, other, sampling

CASES = [*geometry.CASES, *modes.CASES, *sampling.CASES, *other.CASES, *healthy.CASES]
