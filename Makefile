PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

.PHONY: reproduce setup test lab lint notebooks test-install test-browser verdict

# constraints.txt pins the versions that made figures/. A Python newer than those pins gets
# the latest versions instead.
$(READY): pyproject.toml constraints.txt
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed')"
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --only-binary :all: -c constraints.txt -e ".[dev,dask]" || \
		(echo "The pinned versions do not install here; trying the latest." && \
		$(BIN)/python -m pip install --quiet -e ".[dev,dask]")
	touch $@

reproduce: $(READY)
	$(BIN)/pcsrepro reproduce

setup: $(READY)

test: $(READY)
	$(BIN)/python -m pytest

lab: $(READY)
	$(BIN)/jupyter lab notebooks

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

notebooks: $(READY)
	$(BIN)/python -m pcsrepro.course.runner notebooks/*.ipynb

test-install: $(READY)
	$(BIN)/python -m pytest -m install $(ONLY)

test-browser: $(READY)
	$(BIN)/python -m pip install --quiet -e ".[browser]"
	$(BIN)/python -m pytest -m browser

verdict: $(READY)
	$(BIN)/pcsrepro reproduce --profile verdict
	$(BIN)/python docs/fill_tables.py
