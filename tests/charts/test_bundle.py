import gzip

import pytest
import vl_convert

from ecdfwidget.charts import bundle

fresh_process = bundle.gzipped_bundle.__wrapped__


@pytest.fixture
def builds(tmp_path, monkeypatch):
    """Counts the builds, which would take seconds each."""
    calls = []
    monkeypatch.setenv("ECDFWIDGET_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(vl_convert, "javascript_bundle", lambda *a, **k: calls.append(a) or "js")
    return calls


def test_the_bundle_is_built_once_for_each_version(builds, monkeypatch):
    assert fresh_process() == fresh_process()
    assert len(builds) == 1
    monkeypatch.setattr(vl_convert, "__version__", "99.0")
    fresh_process()
    assert len(builds) == 2


@pytest.mark.parametrize("damage", [b"", b"not gzip", gzip.compress(b"js" * 99, mtime=0)[:-9]])
def test_a_damaged_cache_is_rebuilt(builds, damage):
    fresh_process()
    bundle.bundle_file().write_bytes(damage)
    assert gzip.decompress(fresh_process()) == b"js"
    assert gzip.decompress(bundle.bundle_file().read_bytes()) == b"js"


def test_no_writable_cache_is_needed(builds, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert gzip.decompress(fresh_process()) == b"js"


def test_a_newer_altair_gets_the_newest_runtime_there_is(monkeypatch):
    monkeypatch.setattr(bundle, "templates", lambda: {"version": "99.1.0"})
    assert bundle.vega_lite_version() is None


def test_no_home_folder_is_needed(builds, monkeypatch):
    for name in ("ECDFWIDGET_CACHE_DIR", "XDG_CACHE_HOME", "HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", lambda uid: {}[uid])
    assert bundle.bundle_file() is None
    assert gzip.decompress(fresh_process()) == b"js"
