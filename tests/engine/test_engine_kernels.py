"""Calling the kernels, and their small arithmetic against NumPy's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fracepi.kernels import compiled as kernels
from fracepi.numerics.mesh import Mesh, interpolate

TABLE = np.array([[1.0, -4.0], [-3.0, 2.0]])
READ_ONLY = np.broadcast_to(TABLE, TABLE.shape)


@pytest.mark.parametrize(
    "table", [TABLE.astype(int), TABLE.astype(np.float32), TABLE.astype(">f8"), TABLE[0], TABLE.T, TABLE.tolist(), None]
)
def test_a_kernel_refuses_what_it_would_misread(table):
    peaks = np.zeros(2)
    with pytest.raises((TypeError, ValueError)):
        kernels.column_peaks(table, peaks)
    assert not peaks.any()


def test_a_kernel_refuses_a_missing_argument_a_fraction_for_a_count_and_a_constant_array():
    with pytest.raises(TypeError, match="takes Matrix, Vector"):
        kernels.column_peaks(TABLE)
    with pytest.raises(TypeError):
        kernels.interpolate(TABLE, 1.5, np.zeros(1), np.zeros((2, 1)))
    with pytest.raises(ValueError, match="read-only"):
        kernels.column_peaks(READ_ONLY, np.zeros(2))


@given(st.integers(0, 1000), st.integers(1, 6))
def test_the_accelerated_step_is_that_of_least_squares(seed, count):
    random = np.random.default_rng(seed)
    secants, (point, move), metric = random.normal(size=(2 * count, 30)), random.normal(size=(2, 30)), random.random(30)
    steps, turns, found = secants[::2], secants[1::2], np.empty(30)
    mix = np.linalg.lstsq((turns * np.sqrt(metric)).T, move * np.sqrt(metric))[0]
    kernels.extrapolate(secants, metric, point, move, 0.7, np.empty((count, count + 1)), found)
    assert found == pytest.approx(point - mix @ steps + 0.7 * (move - mix @ turns), abs=1e-8)


@given(st.lists(st.integers(1, 5), min_size=1, max_size=8))
def test_a_straight_line_stays_one_on_a_divided_grid(counts):
    times = np.cumsum(np.arange(len(counts) + 1.0))
    finer, positions = Mesh(times, np.diff(times)).divided(np.array(counts))
    assert len(finer) == sum(counts)
    assert np.diff(finer.times) == pytest.approx(finer.steps)
    lines = np.array([1.0, -2.0, 3.0])[:, None, None] * times[:, None] + [0.0, 5.0]
    assert interpolate(lines, positions)[1] == pytest.approx(-2 * finer.times[:, None] + [0.0, 5.0])
