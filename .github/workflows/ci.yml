# This workflow makes the same checks as .ci/run, on the oldest Python and the newest. It passes
# actionlint, but it has never been run on GitHub.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  oldest:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      # The website's tests use the runner's own Chrome.
      - run: sudo apt-get update && sudo apt-get install -y --no-install-recommends texlive-latex-base
      - run: make setup-all
      - run: make lint
      - run: make book kernels
      - run: make test ONLY='-m "not lab and not git"'

  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      # The runner comes with conda.
      - run: make test-newest CONDA=conda
