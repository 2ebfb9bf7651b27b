# Each target sets up all that it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmarks list-packs

demo: .venv/.base
	$(BIN)/kijun demo kijun-demo

test: .venv/.dev
	$(BIN)/pytest -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

benchmarks: .venv/.benchmarks
	set -e; for name in startup library tables reports studio; do $(BIN)/python benchmarks/$$name.py; done

# After any change under rules/. Until then, reports call the changed packs edited.
list-packs: .venv/.base
	$(BIN)/python -m kijun.graph.released

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev .venv/.benchmarks: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
