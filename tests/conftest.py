import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def exports():
    """The folder of public surveillance exports, which the repository does not hold."""
    folder = os.environ.get("FRACEPI_EXPORTS")
    if not folder:
        pytest.skip("FRACEPI_EXPORTS does not name a folder of surveillance exports")
    return Path(folder).resolve()
