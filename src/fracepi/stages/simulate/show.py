"""The course without control."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import courses
from fracepi.exhibits.results import Results


def uncontrolled_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.uncontrolled(results, exhibit)


def phase_plane_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.phase_plane(results, exhibit)


def notes(results: Results) -> Iterator[str]:
    runs = results["runs"]
    errors = (runs["peak_error"] / runs[["peak", "lowest"]].abs().max(axis=1)).fillna(0)
    worst = runs.loc[errors.idxmax()]
    yield f"The largest relative error of a peak is {errors.max():.1e}: {worst.state} at order {worst.order:g}."
    if runs["below_zero"].any():
        yield f"These compartments go below zero: {', '.join(runs[runs['below_zero']]['state'].unique())}."
