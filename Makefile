# Each target makes its own environment the first time. Choose the interpreter with: make PYTHON=python3.12
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint kills mixtures frozen

# Solve a copy of the ready-made sample, and write its report.
run: $(VENV)/.core
	mkdir -p build
	cp sample_db/gas_turbine.sqlite build/gas_turbine.sqlite
	$(BIN)/python -m spinelike.solve build/gas_turbine.sqlite
	$(BIN)/python -m spinelike report build/gas_turbine.sqlite build/report.html

test: $(VENV)/.dev
	$(BIN)/python -m pytest -q -n auto $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Kill import, solve and upgrade at random moments, and check the database each time. Takes a few minutes.
KILLS ?= 120
kills: $(VENV)/.core
	$(BIN)/python tests/kills.py $(KILLS)

# Audit random systems, and compare their optimum in other units, on finer grids and with representative periods.
SEEDS ?= 0 1000
mixtures: $(VENV)/.dev
	PYTHONPATH=tests $(BIN)/python -m mixtures.properties $(SEEDS)

# Rebuild the ready-made sample, and freeze a database of the current format if there is none.
frozen: $(VENV)/.core
	$(BIN)/python tests/freeze.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "spinelike needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	touch $@

# PIN adds a requirement, such as PIN="pulp<4".
EXTRAS ?= dev
$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[$(EXTRAS)]' $(if $(PIN),'$(PIN)')
	touch $@ $(VENV)/.core
