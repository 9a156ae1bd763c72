"""CPU time and peak memory of `read_cases` on large files, beside `pandas.read_csv` with a groupby.

Run as `python benchmarks/case_file.py [ROWS] [REPEATS]`, on Linux or macOS. Each reading has a process of its own.
"""

import gzip
import lzma
import resource
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from fracepi.cases.grid import MAX_BYTES
from fracepi.cases.reader import read_cases
from fracepi.errors import CaseFileError

DISTRICTS = 500


def write_counts(path: Path, rows: int) -> None:
    """Daily counts by district and sex, with the serial numbers and constant columns of a real export."""
    serial = np.arange(rows)
    columns = {
        "id": serial + 1,
        "province": "JAWA BARAT",
        "district": np.char.add("KABUPATEN ", (serial // 2 % DISTRICTS).astype(str)),
        "sex": np.where(serial % 2, "F", "M"),
        "cases": np.random.default_rng(0).integers(0, 2000, rows),
        "date": np.datetime64("2015-01-01") + serial // (2 * DISTRICTS),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def write_patients(path: Path, rows: int) -> None:
    """A row per patient, each reported at a second of its own."""
    random = np.random.default_rng(0)
    columns = {
        "reported": np.datetime64("2015-01-01T00:00:00") + random.integers(0, 1000 * 86400, rows),
        "district": np.char.add("DISTRITO ", random.integers(0, DISTRICTS, rows).astype(str)),
        "diagnosis": random.choice(["A97.0", "A97.1", "A97.2"], rows),
        "age": random.integers(0, 90, rows),
        "sex": random.choice(["F", "M"], rows),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def counts_with_pandas(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, parse_dates=["date"]).groupby(["date", "sex"])["cases"].sum().unstack()


def counts_with_fracepi(path: Path) -> pd.DataFrame:
    return read_cases(path, time="date", value="cases", by="sex")


def patients_with_pandas(path: Path) -> pd.DataFrame:
    patients = pd.read_csv(path, parse_dates=["reported"])
    return patients.groupby([pd.Grouper(key="reported", freq="D"), "sex"]).size().unstack(fill_value=0)


def patients_with_fracepi(path: Path) -> pd.DataFrame:
    return read_cases(path, time="reported", count=True, by="sex")


FILES = {
    "counts": (write_counts, counts_with_pandas, counts_with_fracepi),
    "patients": (write_patients, patients_with_pandas, patients_with_fracepi),
}


def measure(read: Callable[[Path], pd.DataFrame], path: Path) -> tuple[float, float, np.ndarray]:
    start = time.process_time()
    frame = read(path)
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return seconds, peak / 1e6, frame[["F", "M"]].to_numpy()


def refuse_archives(folder: Path) -> None:
    """Archives of zeros that unpack to just over the limit."""
    with zipfile.ZipFile(folder / "a.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("a.csv", zeros := bytes(MAX_BYTES + 1))
    (folder / "a.gz").write_bytes(gzip.compress(zeros, 1))
    (folder / "a.xz").write_bytes(lzma.compress(zeros, preset=0))
    for name in ("a.zip", "a.gz", "a.xz"):
        start = time.process_time()
        try:
            read_cases(folder / name, time="date")
        except CaseFileError as error:
            print(f"{name}, {1000 * (time.process_time() - start):.1f} ms: {error.cause}")


def main(rows: int = 1_000_000, repeats: int = 3) -> None:
    print(f"{rows:,} rows, fastest of {repeats}\n")
    print("| File | MB | Reader | CPU seconds | Ratio | Peak MB | Ratio |\n|---|---|---|---|---|---|---|")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        path = Path(folder) / "cases.csv"
        for name, (write, *readers) in FILES.items():
            pool.submit(write, path, rows).result()
            best = [
                min((pool.submit(measure, read, path).result() for _ in range(repeats)), key=lambda run: run[0])
                for read in readers
            ]
            base_seconds, base_peak, base_sums = best[0]
            for reader, (seconds, peak, sums) in zip(("pandas", "read_cases"), best, strict=True):
                np.testing.assert_array_equal(sums, base_sums)
                print(
                    f"| {name} | {path.stat().st_size / 1e6:.0f} | {reader} | {seconds:.2f} "
                    f"| {seconds / base_seconds:.1f} | {peak:.0f} | {peak / base_peak:.1f} |"
                )
        print()
        refuse_archives(Path(folder))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
