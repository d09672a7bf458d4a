"""NetCDF files, through the optional xarray."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

_EXTRA = 'Install the netcdf extra: in a clone of ecdfwidget, pip install ".[netcdf]".'
_HDF5, _CLASSIC = b"\x89HDF", (b"CDF\x01", b"CDF\x02", b"CDF\x05")


def is_netcdf(path: Path) -> bool:
    return _signature(path) in (_HDF5, *_CLASSIC)


def _signature(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


def open_netcdf(path: Path, open_files: ExitStack) -> Any:
    """Open the file until `open_files` closes, so that only selected variables are loaded."""
    try:
        import xarray

        opener = xarray.open_datatree if _signature(path) == _HDF5 else xarray.open_dataset
        fit = open_files.enter_context(opener(path))
    except ImportError as error:
        raise ImportError(f"{path} is a NetCDF file, which needs xarray. {_EXTRA}") from error
    except (OSError, ValueError) as error:
        remedy = _EXTRA if "backend" in str(error) else "Check that it was saved in full."
        raise ValueError(f"{path} could not be read as NetCDF. {remedy} ({error})") from error
    return fit
