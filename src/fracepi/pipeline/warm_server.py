"""The warm process. It lives as long as its standard input is open, which only the run that started it holds."""

import gc
import json
import os
import runpy
import signal
import socket
import sys
from contextlib import suppress
from importlib import import_module
from multiprocessing import get_context
from multiprocessing.connection import wait
from pathlib import Path
from types import SimpleNamespace

from fracepi.pipeline.logs import killed_by, marked

SHARED = (
    *("pandas", "scipy.linalg", "scipy.optimize", "scipy.special", "scipy.stats", "sympy", "llvmlite.binding"),
    *("fracepi.pipeline.job", "fracepi.pipeline.notebook", "fracepi.exhibits.figures.draw"),
    *("fracepi.stages.page", "fracepi.claims.judging", "matplotlib.backends.backend_pdf"),
)


def warm_up() -> None:
    # A module that cannot be imported fails again in the job that needs it, where the error is reported.
    with suppress(Exception):
        import_module("fracepi.pipeline.notebook").settle_font_cache()
        for name in SHARED:
            import_module(name)
        import_module("fracepi.study.schema").StudyFile.model_rebuild(force=True)
    # Otherwise each fork's first collection would copy every page of memory.
    gc.freeze()


def serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while sys.stdin not in wait([listener, sys.stdin]):  # type: ignore[list-item, comparison-overlap]
        with listener.accept()[0] as connection:
            if os.fork() == 0:
                try:
                    listener.close()
                    supervise(connection)
                finally:
                    os._exit(0)


def supervise(connection: socket.socket) -> None:
    """Run one job, and kill it if its script or its run goes away."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    request = json.loads(connection.makefile("rb").readline())
    worker = get_context("fork").Process(target=run_script, kwargs=request)
    worker.start()
    if worker.sentinel not in wait([worker.sentinel, connection, sys.stdin.fileno()]):
        os.killpg(worker.pid or 0, signal.SIGKILL)
        return
    worker.join()
    if (status := worker.exitcode or 0) < 0:
        with Path(request["log"]).open("a", encoding="utf-8") as log:
            for stream in (log, sys.stderr):
                print(marked([killed_by(-status)]), file=stream, flush=True)
    connection.sendall(b"1" if status else b"0")


def run_script(log: str, order: str) -> None:
    os.setpgid(0, 0)  # so that a compiler which the job starts ends with it
    script = json.loads(order)["code"][0]
    runpy.run_path(script, {"snakemake": SimpleNamespace(log=[log], params=SimpleNamespace(order=order))}, "__main__")


if __name__ == "__main__":
    # Ctrl-C ends the run and its scripts, and so the jobs.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warm_up()
    serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
