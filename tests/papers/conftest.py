from pathlib import Path

import pytest

import fracepi
from fracepi.layout import Layout

HOME = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def papers():
    return {path.parent.name: fracepi.load(path) for path in sorted(HOME.glob("studies/*/study.yaml"))}


@pytest.fixture(scope="session")
def home():
    return HOME


@pytest.fixture(scope="session")
def finished(replication):
    return Layout(replication)
