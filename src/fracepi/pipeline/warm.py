"""Start-up that the jobs of a run share.

Importing Snakemake and the scientific libraries takes longer than most jobs. So one process imports them once, and
forks a copy of itself for each script. Snakemake still decides what runs, and when.
"""

import os
import shlex
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
KEEP_FREED_MEMORY = dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), str(32 * 2**20))
"""By default each large array goes back to the system, and its successor is paid for again page by page."""


@contextmanager
def warm_process() -> Iterator[None]:
    """It ends, with its jobs, when this block or this process does. It needs a safe fork, which only Linux has."""
    # A socket's path may have only about 100 characters, which a scheduler's own temporary folder can exceed.
    short = "/tmp" if len(tempfile.gettempdir()) > 60 else None
    with tempfile.TemporaryDirectory(prefix="fracepi-", dir=short) as folder, socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address := str(Path(folder, "jobs")))
        listener.listen(socket.SOMAXCONN)
        python, environment = sys.executable, {**KEEP_FREED_MEMORY, **os.environ, **ONE_THREAD}
        command = [python, "-P", "-m", "fracepi.pipeline.warm_server", str(listener.fileno())]
        with subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=environment):
            listener.close()
            # Snakemake starts a script with the shell command `{sys.executable} SCRIPT`.
            sys.executable = shlex.join([python, "-I", "-S", str(Path(__file__).with_name("warm_client.py")), address])
            try:
                yield
            finally:
                sys.executable = python
