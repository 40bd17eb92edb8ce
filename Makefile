PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

# The tests start many processes, and each would compile the bot anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint wheel-check

run: $(VENV)/.run
	@$(BIN)/modbot run --or-demo

test: $(VENV)/.dev
	$(BIN)/pytest -q -n 3

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: $(VENV)/.dev
	$(BIN)/pytest -q -m install tests/install

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("modbot needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml docker/requirements.txt | $(BIN)/python
	$(INSTALL) -c docker/requirements.txt -e .
	@touch $@

$(VENV)/.dev: pyproject.toml docker/requirements.txt | $(BIN)/python
	$(INSTALL) --no-compile -c docker/requirements.txt -e '.[dev]'
	@touch $@ $(VENV)/.run

# Refreshes the pinned versions. It needs uv.
.PHONY: pins
pins:
	uv pip compile pyproject.toml --extra postgres --universal --python-version 3.11 --no-header \
		--no-annotate --quiet --output-file docker/requirements.txt
