"""Fits in memory: arrays and dicts, xarray and ArviZ objects, and the samplers' own."""
