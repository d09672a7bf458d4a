"""The public functions, `Check` and `Report`. They only join the layers below."""
