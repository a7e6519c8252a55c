PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

PYTEST := -m pytest --numprocesses auto --dist loadgroup
QUICK := -m "not slow and not browser and not install"

.PHONY: reproduce book setup test quick lab lint notebooks test-lowest test-install test-browser verdict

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

$(VENV)/.with-%: $(READY)
	$(BIN)/python -m pip install --quiet --only-binary :all: -c constraints.txt -e ".[$*]" || \
		$(BIN)/python -m pip install --quiet -e ".[$*]"
	touch $@

book: $(VENV)/.with-book
	$(BIN)/python book/build.py

test: $(READY)
	$(BIN)/python $(PYTEST)

quick: $(READY)
	$(BIN)/python $(PYTEST) $(QUICK)

# Served from here, so that the notebooks' links to docs/ work.
lab: $(READY)
	$(BIN)/jupyter lab --notebook-dir=. notebooks/01-problem.ipynb

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python book/check_docstrings.py

notebooks: $(READY)
	$(BIN)/python -m pcsrepro.course.runner notebooks/*.ipynb notebooks/assignments/solutions/*.ipynb

# Needs Python 3.11 or 3.12: the oldest versions have no wheels for later ones.
test-lowest:
	$(PYTHON) -m venv --clear output/lowest
	$(PYTHON) tests/project/lowest.py > output/lowest/constraints.txt
	output/lowest/bin/python -m pip install --quiet -c output/lowest/constraints.txt -e ".[dask]" pymoo pytest pytest-xdist
	output/lowest/bin/python $(PYTEST) $(QUICK)

test-install: $(READY)
	$(BIN)/python -m pytest -m install $(ONLY)

test-browser: book $(VENV)/.with-browser
	$(BIN)/python -m pytest -m browser $(ONLY)

verdict: $(READY)
	$(BIN)/pcsrepro reproduce --profile verdict
	$(BIN)/python docs/fill_tables.py
