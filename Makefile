PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
READY := .venv/ready
TOOLS := .venv/tools-ready

.PHONY: run test lint record setup clean

# The same workflow as `snakemake --cores 8`, with a progress bar in place of the job log.
run: $(READY)
	@$(BIN)/fracepi run

test: $(TOOLS)
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

lint: $(TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# Accept the values of the last run as the ones that later runs must match.
record: $(READY)
	$(BIN)/fracepi record

setup: $(READY)

clean: $(READY)
	$(BIN)/fracepi clean

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) --requirement requirements.txt
	$(PIP) --no-deps --editable .
	$(BIN)/python -m compileall -q src
	touch $@

$(TOOLS): $(READY) requirements-dev.txt
	$(PIP) --requirement requirements-dev.txt
	touch $@
