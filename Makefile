PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: run test install lint requirements

run: install
	$(BIN)/lagwise serve

test: install
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadgroup

install: $(INSTALLED)
	@$(BIN)/python -m dashboard.modelling.warm_up

$(INSTALLED): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs uv. Versions that are already pinned stay; add --upgrade to move them.
requirements:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make requirements" --output-file requirements.txt --quiet
