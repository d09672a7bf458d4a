import sys

import numpy as np
import pytest
import xarray as xr

from ecdfwidget.inputs import read_fit

DATASET = xr.Dataset({"mu": (("chain", "draw"), np.arange(10.0).reshape(2, 5))})


@pytest.fixture
def path(tmp_path):
    DATASET.to_netcdf(tmp_path / "fit.nc", engine="h5netcdf")
    return tmp_path / "fit.nc"


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
def test_the_draws_outlive_the_file(tmp_path, engine):
    DATASET.to_netcdf(tmp_path / "fit", engine=engine)
    fit = read_fit(tmp_path / "fit")
    (-DATASET).to_netcdf(tmp_path / "fit", engine=engine)  # fails if it was left open
    np.testing.assert_equal(fit.variables["mu"], DATASET.mu.values)


def test_without_xarray_the_extra_is_named(path, monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[netcdf\]"'):
        read_fit(path)


def test_a_truncated_file_is_named(path):
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(ValueError, match=r"fit\.nc could not be read as NetCDF"):
        read_fit(path)


def test_a_netcdf_file_comes_alone(path):
    with pytest.raises(ValueError, match="Pass it alone"):
        read_fit([path, path])
