# Each target builds the environment it needs in $(VENV).
PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin

.PHONY: run test lint probe speed history docs

run: $(VENV)/.run
	$(BIN)/matassay run --jobs 2 --allow-peer-faults --html report.html $(ARGS)

# The tests start Python many times, so they should not compile the sources each time.
test: $(VENV)/.dev
	$(BIN)/python -m compileall -q src algorithms reference suites
	$(BIN)/python -m pytest -n 2 $(ARGS)

# mypy cannot follow pyproject's package-dir, so it checks a tree of links in the installed layout.
lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/lint && mkdir -p build/lint/matassay
	ln -s $(foreach path,$(wildcard src/matassay/*) algorithms reference suites,"$(CURDIR)/$(path)") build/lint/matassay
	cd build/lint && $(BIN)/mypy --config-file=../../pyproject.toml --cache-dir ../../.mypy_cache -p matassay
	cd build/lint && PYTHONPATH=. $(BIN)/lint-imports --config ../../pyproject.toml --no-cache --no-logo

probe: $(VENV)/.dev
	$(BIN)/python tests/support/last_bits.py $(or $(SEED),1) $(ARGS)

speed: $(VENV)/.dev
	$(BIN)/python -m benchmarks.speed $(ARGS)

# Commits that have results are skipped. The graphs are in .asv/html; `asv preview` serves them.
history: $(VENV)/.dev
	test -f ~/.asv-machine.json || $(BIN)/asv machine --yes
	$(BIN)/asv run --skip-existing-commits "HEAD~$(or $(COMMITS),3)..HEAD" $(ARGS)
	$(BIN)/asv publish

docs: $(VENV)/.dev
	$(BIN)/python -m matassay._discovery.index
	$(BIN)/python docs/catalogue.py

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/.dev: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install -q -e ".[dev]"
	touch $@ $(VENV)/.run
