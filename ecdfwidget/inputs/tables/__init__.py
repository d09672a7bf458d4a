"""Draws in rows and columns, from a data frame or from a file."""
