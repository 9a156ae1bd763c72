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
from types import SimpleNamespace
from typing import Any

from fracepi.pipeline.logs import killed_by, marked

FORKS = get_context("fork")
LIFELINE = os.dup(0)
"""Standard input, which each fork would otherwise close."""
COMPUTING = ("pandas", "scipy.linalg", "scipy.optimize", "scipy.special", "sympy", "fracepi.stages.task")
RARE_COLLECTIONS = 100_000
"""New objects between two searches for garbage. At Python's default those take an eighth of a figure's time."""


@cache
def warm_up(script: str, function: str) -> None:
    """Import what this job and others like it need."""
    # A module that cannot be imported fails again in the job, where the error is reported.
    with suppress(Exception):
        names = ["fracepi.pipeline.job"]
        if function:
            names += [*COMPUTING, function.partition(":")[0]]
        elif script == "draw_stage":
            import_module("fracepi.pipeline.notebook").rehearse()
        elif script == "judge_claims":
            names += ["fracepi.claims.judging"]
        for name in names:
            import_module(name)
        import_module("fracepi.study.schema").StudyFile.model_rebuild()
    # Otherwise each fork's first collection would copy every page of memory.
    gc.freeze()


def serve(listener: socket.socket) -> None:
    while LIFELINE not in wait([listener, LIFELINE]):
        with listener.accept()[0] as connection, connection.makefile("rb") as stream:
            if not (line := stream.readline()).endswith(b"\n"):
                continue
            request = json.loads(line)
            order = json.loads(request["order"])
            warm_up(Path(order["code"][0]).stem, order.get("function", ""))
            FORKS.Process(target=supervise, args=(connection, request)).start()


def supervise(connection: socket.socket, request: dict[str, Any]) -> None:
    """Run one job, and kill it if its script or its run goes away."""
    worker = FORKS.Process(target=run_script, kwargs=request)
    worker.start()
    if worker.sentinel not in wait([worker.sentinel, connection, LIFELINE]):
        with suppress(ProcessLookupError):
            os.killpg(worker.pid or 0, signal.SIGKILL)
        worker.kill()
        return
    worker.join()
    if (status := worker.exitcode or 0) < 0:
        with Path(request["log"]).open("a", encoding="utf-8") as log:
            for stream in (log, sys.stderr):
                print(marked([killed_by(-status)]), file=stream, flush=True)
    connection.sendall(b"1" if status else b"0")


def run_script(log: str, order: str, threads: int) -> None:
    os.setpgid(0, 0)  # so that a compiler which the job starts ends with it
    snakemake = SimpleNamespace(log=[log], params=SimpleNamespace(order=order), threads=threads)
    runpy.run_path(json.loads(order)["code"][0], {"snakemake": snakemake}, "__main__")


if __name__ == "__main__":
    # Ctrl-C ends the run and its scripts, and so the jobs.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(RARE_COLLECTIONS)
    serve(socket.socket(fileno=int(sys.argv[1])))
    for child in active_children():
        child.join()
    os._exit(0)
