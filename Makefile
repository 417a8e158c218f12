# Each target sets up all that it needs in .venv.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
INSTALL := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint bench

demo: .venv/.product
	"$(BIN)/gve" demo
	@echo "To use gve in this shell: . .venv/bin/activate"

test: lint
	sh scripts/system_packages.sh
	"$(BIN)/python" -m pytest $(TESTS)

lint: .venv/.dev
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/python" scripts/check_installed.py

bench: .venv/.bench
	"$(BIN)/python" -m benchmarks $(SUITES)

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/.product: .venv/pyvenv.cfg pyproject.toml constraints.txt
	$(INSTALL) --editable .
	touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/pyvenv.cfg pyproject.toml constraints.txt
	$(INSTALL) --editable ".[$*]"
	touch $@
