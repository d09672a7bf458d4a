"""The band engine, on NumPy and SciPy alone."""

from ecdfwidget.bands.band import Band, band

__all__ = ["Band", "band"]
