"""The papers' figures, drawn from results that leave nothing to plot."""

import numpy as np
import pytest

from fracepi.exhibits.figures.draw import draw
from fracepi.exhibits.figures.style import save
from fracepi.exhibits.results import Results
from fracepi.stages.catalogue import exhibits


def rendered(results, wanted, folder):
    exhibit = next(e for e in exhibits(results.study) if e.is_figure and wanted(e.spec))
    figure = draw(results, exhibit)
    save(figure, [folder / "figure.png"])
    return figure.axes


@pytest.mark.parametrize(
    ("kind", "cells", "reason"),
    [
        ("draws", {"failed": True, "cost": np.nan, "averted": np.nan}, "It was solved in no draw"),
        ("acceptability", {"probability": np.nan}, "No draw was solved for every strategy"),
        ("budget", {"objective": np.nan, "spent": np.nan}, "No budget has a converged optimum"),
    ],
)
def test_a_figure_says_why_it_is_empty(papers, finished, tmp_path, kind, cells, reason):
    results = Results(papers["leishmaniasis"], finished)
    for column, value in cells.items():
        results[kind][column] = value
    axes = rendered(results, lambda spec: spec.kind == kind, tmp_path)
    assert [" ".join(text.get_text().split()) for text in axes[0].texts] == [reason]


def test_a_profile_without_points_has_a_linear_axis(papers, finished, tmp_path):
    results = Results(papers["dengue-sex"], finished)
    results["profiles"]["deviance"] = np.nan
    axes = rendered(results, lambda spec: spec.kind == "profiles", tmp_path)
    assert {ax.get_xscale() for ax in axes} == {"linear"}


@pytest.mark.parametrize(("factor", "scale"), [(1, "log"), (0, "linear")])
def test_a_logarithmic_axis_needs_a_positive_state(papers, finished, tmp_path, factor, scale):
    class Scaled(Results):
        def trajectory(self, file):
            return factor * super().trajectory(file)

    (ax,) = rendered(Scaled(papers["dengue-vertical"], finished), lambda spec: spec.log, tmp_path)
    assert ax.get_yscale() == scale
