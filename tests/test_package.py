"""The package as a user gets it: built, installed elsewhere, and run outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ecdfwidget as ew

ROOT = Path(__file__).parents[1]
USE = """
import numpy as np, ecdfwidget as ew
widget = ew.ECDFWidget(ew.check_pit(np.linspace(0.01, 0.99, 50)))
print(ew.__file__, ew.band(100, method="interpolate").n, widget.data.status, sep="\\n")
"""


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def package_files(package):
    files = (path for path in package.rglob("*") if path.is_file())
    return {path.relative_to(package) for path in files if "__pycache__" not in path.parts}


@pytest.fixture
def source(tmp_path):
    """A copy of what the build needs, so that the test sees uncommitted work too."""
    copy = tmp_path / "source"
    shutil.copytree(ROOT / "ecdfwidget", copy / "ecdfwidget")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    return copy


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_install_is_whole_and_runs_outside_the_checkout(origin, source, tmp_path):
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
        (requirement,) = (source / "dist").glob("*-py3-none-any.whl")
    elif shutil.which("git"):
        identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
            run("git", *identity, *step, cwd=source)
        requirement = f"git+{source.as_uri()}"
    else:
        pytest.skip("git is not installed")
    target = tmp_path / "site"
    pip = (sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation")
    run(*pip, "--no-index", "--target", target, requirement)

    assert package_files(target / "ecdfwidget") == package_files(ROOT / "ecdfwidget")
    env = os.environ | {"PYTHONPATH": str(target)}
    place, n, status = run(sys.executable, "-c", USE, cwd=tmp_path, env=env).splitlines()
    assert (Path(place).parents[1], n, status) == (target, "100", "pass")


def test_every_public_name_exists():
    assert all(getattr(ew, name).__doc__ for name in ew.__all__)
