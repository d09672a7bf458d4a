"""Fits on disk: CSV, CmdStan and NetCDF files."""
