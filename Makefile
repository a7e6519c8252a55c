PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
CONDA ?= micromamba
NEWEST := output/newest/env/bin/python

# The tests start many processes, and each would otherwise compile the Python files again.
unexport PYTHONDONTWRITEBYTECODE

PYTEST := -m pytest --numprocesses auto --dist loadgroup --no-loadscope-reorder
QUICK := -m "not slow and not browser and not install"

.PHONY: reproduce book setup setup-all kernels test quick lab lint notebooks verdict
.PHONY: test-lowest test-install test-browser test-conda newest-methods test-newest

# constraints.txt pins the versions that made figures/. A Python newer than those pins gets
# the latest versions instead.
$(READY): pyproject.toml constraints.txt
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed')"
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --no-compile --only-binary :all: -c constraints.txt -e ".[dev,dask]" || \
		(echo "The pinned versions do not install here; trying the latest." && \
		$(BIN)/python -m pip install --quiet -e ".[dev,dask]")
	touch $@

reproduce: $(READY)
	$(BIN)/pcsrepro reproduce

setup: $(READY)

$(VENV)/.with-%: $(READY)
	$(BIN)/python -m pip install --quiet --no-compile --only-binary :all: -c constraints.txt -e ".[$*]" || \
		$(BIN)/python -m pip install --quiet -e ".[$*]"
	touch $@

setup-all: $(VENV)/.with-book $(VENV)/.with-browser

book: $(VENV)/.with-book
	$(BIN)/python book/build.py

# This compiles the kernels once, as the tests need them. Otherwise each test process would do so.
kernels: $(READY)
	NUMBA_BOUNDSCHECK=1 $(BIN)/python tests/compile_kernels.py

test: kernels
	$(BIN)/python $(PYTEST) $(ONLY)

quick: kernels
	$(BIN)/python $(PYTEST) $(QUICK) $(ONLY)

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
	$(BIN)/python book/execute.py notebooks/*.ipynb notebooks/assignments/solutions/*.ipynb

# Needs Python 3.11 or 3.12: the oldest versions have no wheels for later ones.
test-lowest:
	$(PYTHON) -m venv --clear output/lowest
	$(PYTHON) tests/project/lowest.py > output/lowest/constraints.txt
	output/lowest/bin/python -m pip install --quiet -c output/lowest/constraints.txt -e ".[dask]" pymoo pytest pytest-xdist
	output/lowest/bin/python $(PYTEST) $(QUICK)

test-conda:
	rm -rf output/conda
	$(CONDA) env create --yes --quiet --prefix "$(CURDIR)/output/conda/env" --file environment.yml
	output/conda/env/bin/pcsrepro reproduce --out output/conda/figures
	output/conda/env/bin/python $(PYTEST) $(QUICK)

# The newest Python that conda-forge has, with the latest dependencies from PyPI.
newest-methods:
	rm -rf output/newest
	$(CONDA) create --yes --quiet --prefix "$(CURDIR)/output/newest/env" --channel conda-forge python pip
	$(NEWEST) --version
	$(NEWEST) -m pip install --quiet --no-compile -e ".[dask]" pymoo pytest pytest-xdist
	$(NEWEST) -m pytest tests/test_solver.py -k test_each_method_finds_a_known_front

test-newest: newest-methods
	$(NEWEST) -m pcsrepro reproduce --profile smoke --out output/newest/smoke
	$(NEWEST) $(PYTEST) $(QUICK)

test-install: $(READY)
	$(BIN)/python -m pytest -m install $(ONLY)

test-browser: book $(VENV)/.with-browser
	$(BIN)/python -m pytest -m browser $(ONLY)

verdict: $(READY)
	$(BIN)/pcsrepro reproduce --profile verdict
	$(BIN)/python docs/fill_tables.py
