"""Public surveillance exports, unedited, against their publishers' figures."""

import pytest

from fracepi import CaseFileError, read_cases

EAST_JAVA = {"time": "Date", "value": "Cases", "where": {"Region": "JAWA TIMUR"}}


@pytest.mark.parametrize(
    ("name", "value", "periods", "in_2014", "in_2020"),
    [
        ("cases", "jumlah_kasus", 10, [10320, 8819], [12712, 11759]),
        ("deaths", "jumlah_kasus_meninggal", 7, [87, 101], [96, 80]),
        ("population", "jumlah_penduduk", 12, [21788900, 20641524], [23893514, 23249109]),
    ],
)
def test_west_java(exports, name, value, periods, in_2014, in_2020):
    frame = read_cases(exports / f"west-java-{name}.csv", time="tahun", value=value, by="jenis_kelamin")
    assert list(frame) == ["LAKI-LAKI", "PEREMPUAN"]
    assert len(frame) == periods
    assert frame.loc[[2014, 2020]].to_numpy().tolist() == [in_2014, in_2020]


def test_east_java_before_the_missing_month(exports):
    path = exports / "indonesia-monthly-2016-2020.csv"
    with pytest.raises(CaseFileError, match=r"2020-09.*missing="):
        read_cases(path, **EAST_JAVA)
    cases = read_cases(path, first=2018, last="2020-08", **EAST_JAVA)["Cases"]
    assert cases.groupby(cases.index.year).sum().tolist() == [8449, 18397, 7515]
    assert cases["2020-04"] == 1085


def test_east_java_after_the_missing_month(exports):
    cases = read_cases(exports / "indonesia-monthly-2020-2024.csv", **EAST_JAVA)["Cases"]
    assert cases[:"2020-12"].tolist() == [226, 279, 318]


def test_minas_gerais(exports):
    path = exports / "minas-gerais-weekly-2010.csv"
    frame = read_cases(path, time="columns")
    assert list(frame.index) == list(range(1, 53))
    assert frame["cases"].sum() == 268_970
    place = "Reg Saúde (CIR)/Municíp Res"
    towns = read_cases(path, time="columns", by=place)
    assert towns.sum(axis=1).tolist() == frame["cases"].tolist()
    assert towns["ALFENAS"].sum() == 81
    assert read_cases(path, time="columns", where={place: "31002 Guaxupé"})["cases"].sum() == 1757
