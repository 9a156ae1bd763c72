import os
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

HOME = Path(__file__).parents[1]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The workflow's tests are the longest, so they start first and no core is left waiting for them."""
    items.sort(key=lambda item: item.path.parent.name != "workflow")


@pytest.fixture
def exports():
    """The folder of public surveillance exports, which the repository does not hold."""
    folder = os.environ.get("FRACEPI_EXPORTS")
    if not folder:
        pytest.skip("FRACEPI_EXPORTS does not name a folder of surveillance exports")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def replication():
    """The checkout, after a default run of the five papers. Only what is not current is computed."""
    with FileLock(HOME / ".snakemake" / "tests.lock"):
        done = subprocess.run([sys.executable, "-m", "fracepi", "run"], cwd=HOME, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return HOME
