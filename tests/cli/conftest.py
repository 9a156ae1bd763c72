import os
import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def fracepi():
    """Runs the command in a folder, and checks its status and that it shows no traceback."""

    def run(folder, *arguments, status=0, **environment):
        done = subprocess.run(
            [sys.executable, "-m", "fracepi", *map(str, arguments)],
            cwd=folder,
            env=os.environ | environment,
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run
