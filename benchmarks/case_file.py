"""Time and peak memory of `read_cases` on a large file, beside `pandas.read_csv` with a groupby.

Run as `python benchmarks/case_file.py [ROWS]`, on Linux or macOS. Each reading has a process of its own.
"""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from fracepi.cases.reader import read_cases

REPEATS = 3
DISTRICTS = 500


def write_file(path: Path, rows: int) -> None:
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


def with_pandas(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, parse_dates=["date"]).groupby(["date", "sex"])["cases"].sum().unstack()


def with_fracepi(path: Path) -> pd.DataFrame:
    return read_cases(path, time="date", value="cases", by="sex")


def measure(read: Callable[[Path], pd.DataFrame], path: Path) -> tuple[float, float, np.ndarray]:
    start = time.perf_counter()
    frame = read(path)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return seconds, peak / 1e6, frame[["F", "M"]].to_numpy()


def main(rows: int) -> None:
    readers = {"pandas.read_csv + groupby": with_pandas, "fracepi.read_cases": with_fracepi}
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        path = Path(folder) / "cases.csv"
        pool.submit(write_file, path, rows).result()
        print(f"{rows:,} rows, {path.stat().st_size / 1e6:.0f} MB, fastest of {REPEATS}\n")
        best = {
            name: min((pool.submit(measure, read, path).result() for _ in range(REPEATS)), key=lambda r: r[0])
            for name, read in readers.items()
        }
    base_seconds, base_peak, base_sums = next(iter(best.values()))
    print("| Reader | Seconds | Ratio | Peak MB | Ratio |\n|---|---|---|---|---|")
    for name, (seconds, peak, sums) in best.items():
        np.testing.assert_array_equal(sums, base_sums)
        ratios = seconds / base_seconds, peak / base_peak
        print(f"| {name} | {seconds:.2f} | {ratios[0]:.1f} | {peak:.0f} | {ratios[1]:.1f} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
