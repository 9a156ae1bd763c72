"""What the first release offered still works. `released/` holds its interface, its files and its list of outputs."""

import inspect
import json
import subprocess
import sys
from pathlib import Path
from pkgutil import resolve_name

import pytest
import typer
import yaml

import fracepi
from fracepi.claims.loader import load_claims
from fracepi.claims.record import read_record
from fracepi.cli import app
from fracepi.pipeline.config import load_config
from fracepi.stages.registry import KEYS
from fracepi.tabular import read_table

RELEASED = Path(__file__).with_name("released")
INTERFACE = json.loads((RELEASED / "interface.json").read_text())


@pytest.mark.parametrize(("name", "arguments"), INTERFACE["functions"].items())
def test_a_function_takes_its_arguments_by_position_and_by_name(name, arguments):
    signature = inspect.signature(resolve_name(name))
    positional = [argument for argument in arguments if not argument.startswith("*")]
    assert list(signature.parameters)[: len(positional)] == positional
    signature.bind(*positional, **{a[1:]: None for a in arguments if a.startswith("*") and not a.startswith("**")})


@pytest.mark.parametrize(("name", "attributes"), INTERFACE["classes"].items())
def test_a_class_has_its_attributes(name, attributes):
    found = resolve_name(name)
    assert set(attributes) <= {*dir(found), *getattr(found, "__dataclass_fields__", ())}


@pytest.mark.parametrize(("name", "flags"), INTERFACE["commands"].items())
def test_a_command_has_its_flags(name, flags):
    assert set(flags) <= {flag for option in typer.main.get_command(app).commands[name].params for flag in option.opts}


def test_every_rule_keeps_its_name():
    command = [sys.executable, "-m", "snakemake", "--list-rules"]
    listed = subprocess.run(command, cwd=RELEASED.parents[1], capture_output=True, text=True, check=True).stdout
    assert set(INTERFACE["rules"]) - {line.split()[0] for line in listed.splitlines() if line.strip()} == set()


def test_every_output_keeps_its_path_and_columns(replication):
    lacking = []
    for line in (RELEASED / "outputs.txt").read_text().splitlines():
        name, _, columns = line.partition(" ")
        if not (replication / name).is_file():
            lacking.append(name)
        elif columns:
            lacking += [f"{name}: {c}" for c in set(columns.split(",")) - set(read_table(replication / name))]
    assert lacking == []


def test_the_key_columns_of_each_table_name_its_rows(replication):
    tables = [path for name in KEYS for path in replication.glob(f"results/*/{name}.csv")]
    assert len(tables) > 100
    assert [path for path in tables if read_table(path).duplicated(KEYS[path.stem]).any()] == []


@pytest.mark.parametrize("folder", sorted((RELEASED / "studies").iterdir()), ids=lambda folder: folder.name)
def test_study_claims_and_record_files_open_whole(folder):
    study = fracepi.load(folder / "study.yaml")
    written = yaml.safe_load((folder / "study.yaml").read_text(encoding="utf-8"))
    assert study.spec.model_fields_set == set(written)
    assert list(study.spec.variants) == list(written.get("variants", {}))
    assert {claim.id for claim in load_claims(study).spec.claims} == set(read_record(folder / "record.csv"))


def test_the_config_file_opens():
    config = load_config(yaml.safe_load((RELEASED / "config.yaml").read_text()), [RELEASED / "config.yaml"])
    assert (len(config.studies), config.seed, config.robustness.batch) == (5, 2025, 50)
