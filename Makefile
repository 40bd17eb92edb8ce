PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# uv is several times as fast, but does not read pip's settings, such as the address of a mirror.
install_quickly = $(BIN)/python -m uv pip install --quiet --python $(BIN)/python $(1) \
	|| $(INSTALL) --no-compile $(1)

# The tests start many processes, and each would compile the bot anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint wheel-check images-check

run: $(VENV)/.run
	@$(BIN)/modbot run --or-demo

test: $(VENV)/.compiled
	$(BIN)/pytest -q -n 3 --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: $(VENV)/.dev
	$(BIN)/pytest -q -m install tests/install

images-check: $(VENV)/.images
	IMAGES_REQUIRED=1 PYTHONPATH=$(abspath $(VENV)/images) $(BIN)/pytest -q tests/judging/images

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("modbot needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml docker/requirements.txt | $(BIN)/python
	$(INSTALL) -c docker/requirements.txt -e .
	@touch $@

$(VENV)/.dev: pyproject.toml docker/requirements.txt | $(BIN)/python
	$(INSTALL) uv
	$(call install_quickly,-c docker/requirements.txt -e '.[dev]')
	@touch $@ $(VENV)/.run

# Otherwise all workers compile the same modules at once. The tests will report what fails here.
$(VENV)/.compiled: $(VENV)/.dev
	$(BIN)/pytest --collect-only >/dev/null || true
	@touch $@

# In a folder of its own, so that the other tests run without the extra, as most bots do.
$(VENV)/.images: $(VENV)/.dev
	rm -rf $(VENV)/images
	$(BIN)/python -c 'import tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; print(*project["optional-dependencies"]["images"], sep="\n")' > $(VENV)/images.txt
	$(call install_quickly,-c docker/requirements.txt --target $(VENV)/images -r $(VENV)/images.txt)
	@touch $@

# Refreshes the pinned versions. It needs uv.
.PHONY: pins
pins:
	uv pip compile pyproject.toml --extra postgres --universal --python-version 3.11 --no-header \
		--no-annotate --quiet --output-file docker/requirements.txt
