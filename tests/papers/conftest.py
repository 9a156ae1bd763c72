from pathlib import Path

import pytest

import fracepi
from fracepi.claims.summary import read_check
from fracepi.layout import Layout

HOME = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def papers():
    return {path.parent.name: fracepi.load(path) for path in sorted(HOME.glob("studies/*/study.yaml"))}


@pytest.fixture(scope="session")
def home():
    return HOME


@pytest.fixture(scope="session")
def finished(papers):
    """The checkout's own results."""
    layout = Layout(HOME)
    check = read_check(layout) if layout.passed.is_file() else {}
    if {name for name, study in check.items() if not study["departures"]} != set(papers):
        pytest.skip("the last run in this checkout was not the default one; run `make` first")
    return layout
