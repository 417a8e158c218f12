# Each target sets up all that it needs in .venv.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
INSTALL := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test test-neo4j lint lint-pages bench

demo: .venv/.product
	"$(BIN)/gve" demo
	@echo "To use gve in this shell: . .venv/bin/activate"

test:
	sh scripts/system_packages.sh
	$(MAKE) lint
	"$(BIN)/python" -m pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder $(TESTS)

lint: .venv/.dev lint-pages
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/python" scripts/check_installed.py

lint-pages:
	@if command -v npm >/dev/null; then \
		$(MAKE) --silent node_modules/.installed && npm run --silent lint; \
	else \
		echo "The pages' scripts are not checked without npm." >&2; [ -z "$$CI" ]; \
	fi

# The same tests, with a newer Neo4j as every private server.
test-neo4j:
	sh scripts/try_neo4j.sh $(or $(NEO4J),2026.08.1)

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

node_modules/.installed: package.json
	npm install --no-package-lock --no-audit --no-fund --loglevel=error
	touch $@
