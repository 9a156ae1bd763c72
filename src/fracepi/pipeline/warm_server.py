"""The warm process. It lives as long as its standard input is open, which only the run that started it holds."""

import gc
import json
import os
import runpy
import signal
import socket
import sys
from contextlib import suppress
from functools import cache
from importlib import import_module
from multiprocessing import active_children, get_context
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from fracepi.pipeline.logs import killed_by, marked
from fracepi.pipeline.warm_client import PREAMBLE_END

FORKS = get_context("fork")
LIFELINE = os.dup(0)
"""Standard input, which each fork would otherwise close."""
RARE_COLLECTIONS = 100_000
"""New objects between two searches for garbage. At Python's default those take an eighth of a figure's time."""
# The last of each list are what the libraries would import on first use, and so again in every fork.
COMPUTING = (
    "pandas",
    "scipy.optimize",
    "fracepi.stages.task",
    "fracepi.engine.codegen",
    "filelock",
    "sympy.tensor.tensor",
)
DRAWING = ("IPython.core.completerlib", "IPython.core.oinspect", "pandas.io.formats.html")


@cache
def warm_up(script: str, function: str) -> None:
    """Import what this job and others like it need."""
    # A module that cannot be imported fails again in the job, where the error is reported.
    with suppress(Exception):
        names = ["fracepi.pipeline.job"]
        if function:
            names += [function.partition(":")[0], *COMPUTING]
        elif script == "draw_stage":
            import_module("fracepi.pipeline.notebook").rehearse()
            names += DRAWING
        elif script == "judge_claims":
            names += ["fracepi.claims.judging"]
        for name in names:
            import_module(name)
        import_module("fracepi.study.schema").StudyFile.model_rebuild()
    # Otherwise each fork's first collection would copy every page of memory.
    gc.freeze()


def read_request(script: str) -> Any:
    """The `snakemake` object that the script's preamble defines."""
    defined, search_path = {"__file__": script}, sys.path.copy()
    exec(Path(script).read_bytes().partition(PREAMBLE_END)[0], defined)
    sys.path[:] = search_path
    return defined["snakemake"]


def serve(listener: socket.socket) -> None:
    while LIFELINE not in wait([listener, LIFELINE]):
        with listener.accept()[0] as connection, connection.makefile("rb") as stream:
            if not (line := stream.readline()).endswith(b"\n"):
                continue
            snakemake = read_request(os.fsdecode(line[:-1]))
            Path(snakemake.log[0]).touch()  # the sign that the job started, should it be killed before its first word
            order = json.loads(snakemake.params.order)
            warm_up(Path(order["code"][0]).stem, order.get("function", ""))
            FORKS.Process(target=supervise, args=(connection, snakemake)).start()


def supervise(connection: socket.socket, snakemake: Any) -> None:
    """Run one job, and kill it if its script or its run goes away."""
    worker = FORKS.Process(target=run_script, args=(snakemake,))
    worker.start()
    if worker.sentinel not in wait([worker.sentinel, connection, LIFELINE]):
        with suppress(ProcessLookupError):
            os.killpg(worker.pid or 0, signal.SIGKILL)
        worker.kill()
        return
    worker.join()
    if (status := worker.exitcode or 0) < 0:
        with Path(snakemake.log[0]).open("a", encoding="utf-8") as log:
            for stream in (log, sys.stderr):
                print(marked([killed_by(-status)]), file=stream, flush=True)
    connection.sendall(b"1" if status else b"0")


def run_script(snakemake: Any) -> None:
    os.setpgid(0, 0)  # so that a compiler which the job starts ends with it
    runpy.run_path(json.loads(snakemake.params.order)["code"][0], {"snakemake": snakemake}, "__main__")


if __name__ == "__main__":
    # Ctrl-C ends the run and its scripts, and so the jobs.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(RARE_COLLECTIONS)
    serve(socket.socket(fileno=int(sys.argv[1])))
    for child in active_children():
        child.join()
    os._exit(0)
