"""The quick ways of saving give what the plain ones do."""

import csv
import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image

from fracepi.exhibits.figures import style
from fracepi.forks import for_each
from fracepi.tabular import write_numbers


def figure():
    style.use_style()
    drawn, axes = style.panels(3)
    for index, ax in enumerate(axes):
        ax.plot([1, 10**index + 1], label="$x_1$ and text")
        ax.set(xlabel="1", ylabel="$x_1$", title="1", yscale="log" if index == 2 else "linear")
        ax.text(0.5, 1.5, "1", size=6 + 3 * index, rotation=30 * index, ha=("left", "center", "right")[index])
    style.shared_legend(drawn, axes)
    return drawn


def test_a_picture_is_the_one_that_matplotlib_saves_unaided(tmp_path):
    style.save(figure(), [tmp_path / "ours.png"])
    figure().savefig(tmp_path / "plain.png", dpi=style.DPI)
    ours, plain = Image.open(tmp_path / "ours.png"), Image.open(tmp_path / "plain.png")
    assert np.array_equal(ours, plain.convert("RGB"))
    assert ours.info["dpi"] == pytest.approx((300, 300), abs=0.01)


@pytest.mark.parametrize("suffix", ["pdf", "svg"])
def test_remembered_measurements_change_no_byte(tmp_path, suffix):
    style.save(figure(), [tmp_path / "first.pdf", tmp_path / "first.svg"])
    style.save(figure(), [ours := tmp_path / f"ours.{suffix}"])
    style.save.__wrapped__(figure(), [plain := tmp_path / f"plain.{suffix}"])
    assert ours.read_bytes() == plain.read_bytes()


@given(arrays(float, (3, 2), elements=st.floats(width=64)))
def test_every_digit_of_a_trajectory_comes_back(tmp_path_factory, values):
    with np.errstate(all="ignore"):
        write_numbers(file := tmp_path_factory.mktemp("numbers") / "run.csv", ["t", "=x"], values)
    header, *rows = csv.reader(file.read_text().splitlines())
    assert header == ["t", "'=x"]
    assert np.array_equal([[float(cell or "nan") for cell in row] for row in rows], values, equal_nan=True)


def test_work_that_a_copy_drops_is_done_again(tmp_path):
    parent = os.getpid()

    def write(number):
        if number == 4 and os.getpid() != parent:
            os._exit(9)
        (tmp_path / str(number)).touch()

    for_each(write, range(9), 3)
    assert sorted(int(file.name) for file in tmp_path.iterdir()) == list(range(9))


def test_an_error_in_a_copy_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        for_each(lambda number: 1 / number, [1, 0], 2)
