# Each target sets up what it needs in $(VENV). PYTHON must be 3.11 or later.

VENV ?= .venv
MODEL ?= example_models/power_system/model.yaml

ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := $(VENV)/Scripts
else
NEW_ENOUGH := import sys, venv; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$python -c '$(NEW_ENOUGH)' 2>/dev/null && echo $$python && break; done)
BIN := $(VENV)/bin
endif

INSTALL := "$(BIN)/python" .ci/pip_install.py
PYTEST := "$(BIN)/python" -m pytest -q -n auto --maxprocesses 4

.PHONY: run test test-all lint docs

run: $(VENV)/.ready-to-run
	"$(BIN)/calliope-like" run "$(MODEL)" $(ARGS)

test: $(VENV)/.ready-to-test
	$(PYTEST) -m "not slow" $(ARGS)

test-all: $(VENV)/.ready-to-test
	$(PYTEST) $(ARGS)

lint: $(VENV)/.ready-to-lint
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"

# The variable silences a notice from the theme about its successor.
docs: $(VENV)/.ready-for-docs
	NO_MKDOCS_2_WARNING=1 "$(BIN)/python" -m mkdocs build $(ARGS)
	@echo "To read the documentation, open index.html in the folder named above."

$(VENV)/pyvenv.cfg:
	$(if $(PYTHON),,$(error Python 3.11 or later is needed. Install it, or name it: make PYTHON=/path/to/python))
	@echo "Making a virtual environment in $(VENV)."
	"$(PYTHON)" -m venv "$(VENV)" || { rm -f "$@"; exit 1; }

$(VENV)/.ready-to-run: pyproject.toml | $(VENV)/pyvenv.cfg
	@echo "Installing calliope-like and the libraries that it needs. This takes a few minutes, the first time only."
	$(INSTALL) -e .
	@touch "$@"

$(VENV)/.ready-to-test: pyproject.toml | $(VENV)/pyvenv.cfg
	@echo "Installing calliope-like and what its tests need. This takes a few minutes, the first time only."
	$(INSTALL) -e ".[test]"
	@touch "$@" "$(VENV)/.ready-to-run"

$(VENV)/.ready-to-lint: pyproject.toml | $(VENV)/pyvenv.cfg
	@echo "Installing calliope-like and the tools that check its code. This takes a few minutes, the first time only."
	$(INSTALL) -e ".[dev]"
	@touch "$@" "$(VENV)/.ready-to-run" "$(VENV)/.ready-to-test"

$(VENV)/.ready-for-docs: pyproject.toml | $(VENV)/pyvenv.cfg
	@echo "Installing calliope-like and the tools that build its site. This takes a few minutes, the first time only."
	$(INSTALL) -e ".[docs]"
	@touch "$@" "$(VENV)/.ready-to-run"
