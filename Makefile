# Each target sets up all that it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmarks list-packs windows test-windows pin-windows

demo: .venv/.base
	$(BIN)/kijun demo kijun-demo

test: .venv/.dev
	$(BIN)/pytest -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/mypy --strict packaging/windows --exclude 'test_|conftest'
	$(BIN)/lint-imports

benchmarks: .venv/.benchmarks
	set -e; for name in startup library tables bridges reports studio; do $(BIN)/python benchmarks/$$name.py; done

# After any change under rules/. Until then, reports call the changed packs edited.
list-packs: .venv/.base
	$(BIN)/python -m kijun.graph.released

# Needs micromamba. PANGO=DIR takes Pango's DLLs from a folder in place of conda-forge.
windows: .venv/.dev
	$(BIN)/python packaging/windows/build.py dist/kijun-windows.zip $(if $(PANGO),--pango "$(PANGO)")

# Needs Debian's wine, wine64, locales and binutils-mingw-w64-x86-64.
test-windows: windows
	$(BIN)/pytest packaging/windows

# After any change to the dependencies in pyproject.toml.
pin-windows: .venv/.dev
	$(BIN)/python packaging/windows/pins.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev .venv/.benchmarks: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
