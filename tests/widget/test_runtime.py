import gzip
import os
import subprocess
import sys

import pytest

from ecdfwidget.widget import runtime


@pytest.mark.slow
def test_the_command_fills_the_cache(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "ecdfwidget.widget.runtime"],
        env={**os.environ, "ECDFWIDGET_CACHE_DIR": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    _, specs, cached = sorted(tmp_path.iterdir())
    assert b'"live"' in gzip.decompress(specs.read_bytes())
    assert b"as default}" in gzip.decompress(cached.read_bytes())


def test_the_command_fails_if_nothing_was_cached(tmp_path, monkeypatch):
    monkeypatch.setenv("ECDFWIDGET_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(runtime, "gzipped_bundle", lambda: b"built but not written")
    with pytest.raises(SystemExit, match="ECDFWIDGET_CACHE_DIR"):
        runtime.main()
