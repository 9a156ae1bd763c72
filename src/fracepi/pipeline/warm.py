"""Start-up that the jobs of a run share.

Importing the scientific libraries takes longer than most jobs. So one process imports them once, and forks
a copy of itself for each script that is handed to it. Snakemake still decides what runs, and when.
Where there is no such process, as on a cluster's nodes, a script simply runs where it started.
"""

import json
import os
import socket
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ADDRESS = "FRACEPI_WARM_PROCESS"
"""The environment variable that holds the path of its socket."""
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
KEEP_FREED_MEMORY = dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), str(32 * 2**20))
"""By default each large array goes back to the system, and its successor is paid for again page by page."""


class Brief(str):
    """A long param, whose repr keeps Snakemake's log readable. It is here because each script must import it."""

    def __repr__(self) -> str:
        return f"<{zlib.crc32(self.encode()):08x}>"


def hand_over(snakemake: Any) -> None:
    """Have the warm process run this script, and exit with its status. Returns if the script is to go on here."""
    Path(snakemake.log[0]).touch()  # the sign that the job started, should it be killed before its first word
    if ADDRESS not in os.environ:
        return
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[ADDRESS])
        except OSError:
            return
        request = {"log": str(snakemake.log[0]), "order": str(snakemake.params.order), "threads": snakemake.threads}
        connection.sendall(json.dumps(request).encode() + b"\n")
        raise SystemExit(0 if connection.recv(1) == b"0" else 1)


@contextmanager
def warm_process() -> Iterator[None]:
    """It ends, with its jobs, when this block or this process does."""
    import subprocess
    import tempfile

    # Elsewhere a fork is missing, or is not safe once system libraries are loaded.
    if sys.platform != "linux":
        yield
        return
    # A socket's path may have only about 100 characters, which a scheduler's own temporary folder can exceed.
    short = "/tmp" if len(tempfile.gettempdir()) > 60 else None
    with tempfile.TemporaryDirectory(prefix="fracepi-", dir=short) as folder, socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address := str(Path(folder, "jobs")))
        listener.listen(socket.SOMAXCONN)
        # Not by its full name, or all that it imports would count as the code of every job.
        command = [sys.executable, "-P", "-m", f"{__package__}.warm_server", str(listener.fileno())]
        environment = {**KEEP_FREED_MEMORY, **os.environ, **ONE_THREAD}
        with subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=environment):
            listener.close()
            os.environ[ADDRESS] = address
            try:
                yield
            finally:
                del os.environ[ADDRESS]
