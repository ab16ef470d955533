PYTHON ?= python3
BIN := .venv/bin
# Two processes with one BLAS thread each: the tests' matrices are small. Tests are handed out a few at a time, and
# the slow ones singly, so that both processes end together.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --maxschedchunk 4

NPM_INSTALL := npm install --no-package-lock --no-audit --no-fund --ignore-scripts

.PHONY: run lab test test-slow test-quick test-browser test-hosts test-oldest lint bench stalls

run: .venv/installed
	$(BIN)/aba-explorer $(ARGS)

lab: .venv/installed
	$(BIN)/aba-explorer lab notebooks $(ARGS)

test: .venv/installed-dev
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: .venv/installed-dev
	$(PYTEST) -m slow --maxschedchunk 1 $(ARGS)

test-quick: .venv/installed-dev
	$(PYTEST) --ignore tests/browser -m "not slow" $(ARGS)

test-browser: .venv/installed-dev
	$(PYTEST) tests/browser $(ARGS)

test-hosts: .venv-hosts/installed tests/hosts/node_modules/.installed
	.venv-hosts/bin/python -m pytest tests/hosts $(ARGS)

test-oldest: .venv-oldest/installed
	OPENBLAS_NUM_THREADS=1 .venv-oldest/bin/python -m pytest -n 2 --maxschedchunk 4 $(ARGS)

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

stalls: .venv-hosts/installed
	OPENBLAS_NUM_THREADS=1 .venv-hosts/bin/python -m benchmarks.stalls $(ARGS)

lint: .venv/installed-dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	node_modules/.bin/eslint

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable '.[dev]'
	touch .venv/installed $@

.venv-hosts/installed: pyproject.toml tests/hosts/requirements.txt
	$(PYTHON) -m venv .venv-hosts
	.venv-hosts/bin/python -m pip install --requirement tests/hosts/requirements.txt --editable .
	touch $@

node_modules/.installed: package.json
	$(NPM_INSTALL)
	touch $@

# Every dependency at its floor.
.venv-oldest/installed: pyproject.toml
	$(PYTHON) -m venv .venv-oldest
	sed -n 's/^    "\([a-z-]*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > .venv-oldest/floors.txt
	.venv-oldest/bin/python -m pip install --constraint .venv-oldest/floors.txt --editable '.[dev]'
	touch $@

tests/hosts/node_modules/.installed: tests/hosts/package.json
	cd tests/hosts && $(NPM_INSTALL)
	touch $@
