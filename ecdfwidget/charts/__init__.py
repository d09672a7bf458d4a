"""Altair charts of a finding, and their export to files. No statistics are computed here."""
