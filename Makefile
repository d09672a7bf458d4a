# Needs only Python 3.11 or later and make. Choose another with `make test PYTHON=python3.13`.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# A container's only user is root, whom Jupyter refuses unless told otherwise.
AS_ROOT := $(if $(filter 0,$(shell id -u)),--allow-root)
# A worker for each core, with one thread each. The cells of a notebook stay with one worker.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --maxprocesses 4

.PHONY: lab test test-versions test-samplers test-hosts quick lint lint-js notebooks site

# The charts are built while the server starts, so that the first widget need not wait for them.
lab: $(VENV)/lab.installed
	$(BIN)/python -m ecdfwidget.widget.runtime >/dev/null &
	$(BIN)/python -m jupyterlab notebooks/00-start-here.ipynb --ServerApp.root_dir=. $(AS_ROOT) $(LAB_OPTIONS)

test: $(VENV)/dev.installed
	$(PYTEST) --dist loadfile --no-loadscope-reorder --nbval --nbval-current-env notebooks tests

quick: $(VENV)/dev.installed
	$(PYTEST) --dist loadfile -q -m "not slow" --ignore tests/browser

# Both ends of what is supported, in an environment of its own: see .ci/oldest.txt.
OLDEST := $(VENV)/oldest
WITHOUT_JUPYTER := browser checks/test_progress.py released/test_notebooks.py test_course.py test_problem_sets.py \
	teaching/test_guessing.py
test-versions: $(BIN)/python
	$(BIN)/python -m venv $(OLDEST)
	$(OLDEST)/bin/python -m pip install --quiet --constraint .ci/oldest.txt --editable ".[test]"
	$(subst $(BIN),$(OLDEST)/bin,$(PYTEST)) -q -m "not slow" $(WITHOUT_JUPYTER:%=--ignore tests/%)
	$(OLDEST)/bin/python -m pip install --quiet "vl-convert-python>=2.0.0rc7,<3"
	$(subst $(BIN),$(OLDEST)/bin,$(PYTEST)) -q tests/charts tests/widget

# Tiny fits by the real samplers, whose objects change from release to release, and lesson 09.
SAMPLERS := $(VENV)/samplers
test-samplers:
	$(MAKE) VENV=$(SAMPLERS) $(SAMPLERS)/samplers.installed
	$(subst $(BIN),$(SAMPLERS)/bin,$(PYTEST)) -q --dist loadfile tests/samplers

# nbconvert, Quarto and Voilà themselves, in an environment of their own.
HOSTS := $(VENV)/hosts
test-hosts: node_modules/.installed
	$(MAKE) VENV=$(HOSTS) $(HOSTS)/hosts.installed $(HOSTS)/quarto.installed
	$(if $(MICROMAMBA),$(MICROMAMBA) run --prefix $(abspath $(HOSTS))/quarto) $(HOSTS)/bin/python -m pytest -q tests/hosts

# Quarto comes from conda-forge, or without micromamba through its makers' installer on PyPI.
MICROMAMBA := $(shell command -v micromamba)
$(VENV)/quarto.installed: | $(BIN)/python
ifdef MICROMAMBA
	$(MICROMAMBA) create --yes --quiet --prefix $(abspath $(VENV))/quarto --override-channels --channel conda-forge quarto
else
	$(BIN)/python -m pip install --quiet quarto-cli
endif
	touch $@

lint: $(VENV)/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Node is for development alone: the package ships its JavaScript as it is written.
lint-js: node_modules/.installed
	node_modules/.bin/eslint

node_modules/.installed: package.json
	npm install --silent --no-package-lock --no-audit --no-fund
	touch $@

CASE_STUDY := notebooks/09-case-study.ipynb
notebooks: $(VENV)/dev.installed
	$(BIN)/python scripts/refresh_notebooks.py $(filter-out $(CASE_STUDY),$(wildcard notebooks/*.ipynb))
	$(MAKE) VENV=$(SAMPLERS) $(SAMPLERS)/samplers.installed
	$(SAMPLERS)/bin/python scripts/refresh_notebooks.py $(CASE_STUDY)

# Any warning is an error, and a link to a missing page or heading is a warning.
site: $(VENV)/site.installed
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --conf-dir docs/site --doctree-dir build/doctrees . build/site
	@echo "Open build/site/index.html"

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: run make with PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/%.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
