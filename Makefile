PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check

.PHONY: demo web install test check simulate bench pins

demo: install
	$(BIN)/marginbot demo

web: install
	$(BIN)/marginbot demo --web

install: $(VENV)/.run

test: $(VENV)/.dev
	$(BIN)/pytest --numprocesses auto --dist worksteal

check: $(VENV)/.dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

simulate: $(VENV)/.dev
	$(BIN)/pytest --numprocesses auto -m planted
	$(BIN)/python -m tests.simulation --seeds 1000

bench: $(VENV)/.dev $(VENV)/.peers
	$(BIN)/python -m benchmarks --peers $(VENV)/peers/bin/python

pins: $(BIN)/pip
	$(INSTALL) --upgrade --upgrade-strategy eager --editable '.[dev]'
	{ head -n 1 constraints.txt; $(BIN)/pip freeze --exclude-editable; } > constraints.new
	mv constraints.new constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "marginbot needs Python 3.11 or later: run make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --constraint constraints.txt --editable .
	@touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --constraint constraints.txt --editable '.[dev]'
	@touch $@ $(VENV)/.run

# The peers pin old libraries, so they get an environment of their own.
$(VENV)/.peers: benchmarks/peers.txt | $(BIN)/pip
	$(PYTHON) -m venv $(VENV)/peers
	$(VENV)/peers/bin/pip install --quiet --disable-pip-version-check --requirement benchmarks/peers.txt
	@touch $@
