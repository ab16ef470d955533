PYTHON ?= python3
BIN := .venv/bin
# Two processes with one BLAS thread each: the tests' matrices are small.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --maxschedchunk 4

.PHONY: run lab test test-quick test-browser lint bench

run: .venv/installed
	$(BIN)/aba-explorer $(ARGS)

lab: .venv/installed
	$(BIN)/aba-explorer lab notebooks $(ARGS)

test: .venv/installed-dev
	$(PYTEST) $(ARGS)

test-quick: .venv/installed-dev
	$(PYTEST) --ignore tests/browser -m "not simulation" $(ARGS)

test-browser: .venv/installed-dev
	$(PYTEST) tests/browser $(ARGS)

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable '.[dev]'
	touch .venv/installed $@
