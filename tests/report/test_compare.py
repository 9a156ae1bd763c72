"""`fracepi compare` on small output folders, with the columns that release 0.1.0 wrote."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from fracepi.cli import app

FILES = {
    "claims.csv": "study,id,where,printed,printed_value,computed,tolerance,verdict,reason,what,agrees\n"
    "flu,r0,Section 2,3.77,3.77,3.772,0.016,reproduced,Close.,R0,True\n"
    "flu,falls,Figure 1,Cases fall.,,12.5,0.1,undetermined,Assumed.,,True\n",
    "strategies.csv": "variant,strategy,order,objective,objective_error,steps,verified\n"
    "base,nets,1.0,1000.0,0.5,200,True\nbase,both,1.0,800.0,0.5,200,True\n",
    "contours.csv": "variant,contour,x,y,r0\nbase,c,0.1,1.0,2.0\nbase,c,0.2,1.0,4.0\n",
    "eigenvalues.csv": "variant,equilibrium,rank,real,imaginary\nbase,endemic,1,-0.5,0.0\nbase,endemic,2,-0.7,0.3\n",
    "tables/table01.csv": "variant,parameter,value,source\nbase,beta,1.66,stated\n",
}


def compared(folder, *edits, options=()):
    """Each edit is a file, a text in it, and what the new run has instead; None deletes the file."""
    new = dict(FILES)
    for file, before, after in edits:
        assert before in new.setdefault(file, "")
        new[file] = None if after is None else new[file].replace(before, after)
    for run, files in (("old", FILES), ("new", new)):
        for name, text in files.items():
            if text is not None:
                (folder / run / "results/flu" / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / run / "results/flu" / name).write_text(text)
    return CliRunner().invoke(app, ["compare", str(folder / "old"), str(folder / "new"), *options])


@pytest.mark.parametrize(
    "edit",
    [
        ("claims.csv", "3.772", "3.78"),
        ("claims.csv", "Close.", "Near."),
        ("claims.csv", "12.5", "40"),
        ("strategies.csv", "1000.0,0.5,200", "1001.9,0.5,400"),
        ("strategies.csv", ",1.0,", ",1,"),
        ("strategies.csv", "verified\n", "verified,new_column\nbase,spray,1.0,900.0,0.5,200,True,1\n"),
        ("contours.csv", "0.1,1.0,2.0", "0.10000000001,1.0,2.0001"),
        ("contours.csv", "0.1,1.0,2.0\nbase,c,0.2,1.0,4.0", "0.2,1.0,4.0\nbase,c,0.1,1.0,2.0"),
        ("eigenvalues.csv", "-0.5,0.0", "-0.5,1e-17"),
        ("unheard_of.csv", "", "variant,value\nbase,1\n"),
    ],
)
def test_nothing_moved(tmp_path, edit):
    done = compared(tmp_path, edit)
    assert done.exit_code == 0, done.output
    assert "No number moved beyond its tolerance, and no verdict changed." in done.output


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (("claims.csv", "3.772", "3.9"), "Section 2, R0 printed as 3.77 [r0]: 3.772 -> 3.9 (+3.39%, tolerance 0.016)"),
        (("claims.csv", "3.772,0.016", "3.9,5"), "3.772 -> 3.9"),
        (("claims.csv", "3.772,0.016", ","), "3.772 -> none"),
        (("claims.csv", "reproduced", "contradicted"), "[r0]: reproduced -> contradicted"),
        (("claims.csv", "Assumed.,,True", "Assumed.,,False"), "holds: True -> False"),
        (("claims.csv", "", None), "[r0]: reproduced -> missing"),
        (("strategies.csv", "1000.0", "1002.5"), "objective [variant=base, strategy=nets, order=1]: 1000 -> 1002.5"),
        (("strategies.csv", "1000.0,0.5", "1100.0,500"), "1000 -> 1100"),
        (("strategies.csv", "800.0,0.5,200,True", "800.0,0.5,200,False"), "True -> False"),
        (("strategies.csv", "base,both,1.0,800.0,0.5,200,True\n", ""), "strategy=both, order=1]: there -> missing"),
        (("strategies.csv", "800.0", "inf"), "800 -> inf"),
        (("contours.csv", "", None), "the table contours: there -> missing"),
        (("contours.csv", "4.0", "4.001"), "4 -> 4.001"),
        (("tables/table01.csv", "1.66", "1.7"), "value [variant=base, parameter=beta]: 1.66 -> 1.7"),
    ],
)
def test_something_moved(tmp_path, edit, said):
    done = compared(tmp_path, edit)
    assert done.exit_code == 1
    assert said in done.output


@settings(max_examples=15, derandomize=True, deadline=None, database=None)
@given(change=st.floats(-0.05, 0.05).filter(lambda change: abs(abs(change) - 0.01) > 1e-6))
def test_the_tolerance_option_is_the_threshold(tmp_path_factory, change):
    edit = ("contours.csv", "4.0", repr(4 * (1 + change)))
    done = compared(tmp_path_factory.mktemp("runs"), edit, options=["--tolerance", "0.01"])
    assert done.exit_code == int(abs(change) > 0.01)


def test_the_page_is_written_whatever_moved(tmp_path):
    done = compared(tmp_path, ("claims.csv", "3.772", "3.9"), options=["--html", str(tmp_path / "a" / "b.html")])
    assert done.exit_code == 1
    assert "3.772" in (tmp_path / "a" / "b.html").read_text(encoding="utf-8")


def test_trouble_is_not_taken_for_a_change(tmp_path):
    done = CliRunner().invoke(app, ["compare", str(tmp_path), str(tmp_path / "nowhere")])
    assert (done.exit_code, "holds no results" in done.output) == (2, True)
    done = compared(tmp_path, ("claims.csv", ",verdict,", ",ruling,"))
    assert (done.exit_code, "has no column 'verdict'" in done.output) == (2, True)
