PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: run test lint record setup clean

run: $(READY)
	$(BIN)/snakemake --cores 8

test: $(READY)
	$(BIN)/pytest

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# Accept the values of the last run as the ones that later runs must match.
record: $(READY)
	$(BIN)/fracepi record

setup: $(READY)

clean:
	rm -rf results figures/*/ .snakemake

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --editable .
	$(BIN)/python -m compileall -q src
	touch $@
