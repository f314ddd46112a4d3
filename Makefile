PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

.PHONY: setup demo test lint bench docs

setup: $(READY)

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

test: $(READY)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	$(BIN)/python -m benchmarks.server
	$(BIN)/python -m benchmarks.scaling
	$(BIN)/python benchmarks/check.py $(if $(FOLDER),"$(FOLDER)")
	$(BIN)/python -P benchmarks/runtime.py

docs: $(READY)
	$(BIN)/forth-lsp explain --markdown > docs/diagnostics.md

# check exits with 1 here, as examples/faults.fs has faults on purpose.
demo: $(READY)
	$(BIN)/forth-lsp check examples || [ $$? = 1 ]
	$(BIN)/forth-lsp effects examples/shapes.fs
	$(BIN)/forth-lsp test examples
