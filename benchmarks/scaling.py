"""How the time and memory of the fractional dengue model grow with the number of steps.

python benchmarks/scaling.py
"""

import math
import tracemalloc
from functools import partial

from timing import best_of, heading, load, row

import fracepi

STEPS = 1000, 10_000, 100_000, 1_000_000


def main() -> None:
    run = partial(fracepi.simulate, load("dengue-sex-fractional"), method="trapezoid")
    rounds = [[best_of(2, partial(run, steps=steps))[0] for steps in STEPS] for _ in range(4)]
    heading("Steps", "CPU ms", "Time ratio", "Peak MB", "Memory ratio")
    time_before = peak_before = math.nan
    for steps, time in zip(STEPS, map(min, *rounds), strict=True):
        # The kernels allocate nothing, so Python's tracing sees all the memory.
        tracemalloc.start()
        run(steps=steps)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        cells = f"{1e3 * time:.1f}", f"{time / time_before:.1f}", f"{peak:.2f}", f"{peak / peak_before:.1f}"
        row(f"{steps:,}", *(cell.replace("nan", "") for cell in cells))
        time_before, peak_before = time, peak


if __name__ == "__main__":
    main()
