PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --no-deps --no-compile
APP := .venv/installed
TOOLS := .venv/tools-installed
PIN := uv pip compile pyproject.toml --universal --python-version 3.11 --no-annotate --quiet \
	--custom-compile-command "make requirements"

.PHONY: run test install lint requirements

run: $(APP)
	$(BIN)/lagwise serve

test: $(TOOLS) install
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadgroup

# `make run` leaves both kinds of compiling to the first start, which has a page to show meanwhile.
install: $(APP)
	@$(BIN)/python -m compileall -qq -j 0 -x '/tests/' dashboard .venv/lib || true
	@$(BIN)/python -m dashboard.modelling.warm_up

$(APP): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) --requirement requirements.txt
	$(PIP) --editable .
	touch $@

$(TOOLS): requirements-dev.txt $(APP)
	$(PIP) --requirement requirements-dev.txt
	touch $@

lint: $(TOOLS)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs uv. Versions that are already pinned stay; add --upgrade to move them.
requirements:
	$(PIN) --output-file requirements.txt
	$(PIN) --extra dev --constraint requirements.txt --output-file requirements-dev.txt
