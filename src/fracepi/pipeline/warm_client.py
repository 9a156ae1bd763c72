"""Stands in for Python: a job's script goes to the warm process, and anything else to Python itself.

Run as `python -I -S warm_client.py SOCKET ARGUMENT...`. It starts for every job, so it imports next to nothing.
"""

import os
import socket
import sys

PREAMBLE_END = b"\n######## snakemake preamble end"
"""Snakemake puts the lines that define `snakemake` before this mark, and the script after it."""


def is_job(arguments: list[str]) -> bool:
    """The script of a rule that a user has added is not, unless it has a job's frame."""
    if len(arguments) != 1 or not arguments[0].endswith(".py"):
        return False
    with open(arguments[0], "rb") as script:  # noqa: PTH123
        return b"with job(snakemake)" in script.read().partition(PREAMBLE_END)[2]


if __name__ == "__main__":
    address, *arguments = sys.argv[1:]
    with socket.socket(socket.AF_UNIX) as connection:
        if is_job(arguments) and connection.connect_ex(address) == 0:
            connection.sendall(os.fsencode(arguments[0]) + b"\n")
            sys.exit(0 if connection.recv(1) == b"0" else 1)
    os.execv(sys.executable, [sys.executable, *arguments])
