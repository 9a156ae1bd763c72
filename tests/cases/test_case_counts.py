"""Patients, totals, unmarked wholes, hidden counts and measures in headings."""

import numpy as np
import pandas as pd
import pytest

from fracepi import CaseFileError

LONG = {"time": "year", "value": "n"}
DISTRICTS = {"Ash": [312, 148, 507], "Elm": [95, 263, 181], "Fir": [41, 77, 230], "Oak": [188, 54, 119]}
ALL = [636, 542, 1037]
NORTH, SOUTH = [353, 225, 737], [283, 317, 300]  # Ash and Fir; Elm and Oak
PATIENTS = "|2023-05-02,F,40|2023-05-02,F,40|2023-05-03,M,12|2023-05-06,F,67"


def totals(frame):
    return frame.sum(axis=1, skipna=False).tolist()


def rows(series, before=""):
    return "".join(
        f"|{before}{name},{year},{n}" for name in sorted(series) for year, n in enumerate(series[name], 2020)
    )


@pytest.mark.parametrize("heading", ["age", "Edad", "AgeYears", "idade", "NU_IDADE_N", "case_id", "ubigeo", "年齡"])
@pytest.mark.parametrize("named", [False, True])
def test_an_attribute_of_patients_is_no_count(follow, heading, named):
    (refusal,), frame = follow(f"date,sex,{heading}{PATIENTS}", time="date", value=heading if named else None)
    assert "count=True" in refusal
    assert totals(frame) == [2, 1, 0, 0, 1]


@pytest.mark.parametrize(
    "text",
    [
        "No,date|1,2023-05-02|2,2023-05-03|3,2023-05-06",
        "Case No.,date|7,2023-05-02|8,2023-05-03|9,2023-05-06",
        "case,date|1,2023-05-02|2,2023-05-02|3,2023-05-03|4,2023-05-06",
        "date,sex,kg|2023-05-02,F,61|2023-05-02,F,48|2023-05-03,M,75",
        "date,sex,age,zip|2023-05-02,F,61,1010",
        "date,sex|2023-05-02,F",
    ],
)
def test_other_lists_of_patients_are_refused(read, text):
    with pytest.raises(CaseFileError, match="count=True"):
        read(text, time="date")


@pytest.mark.parametrize("heading", ["cases", "n", "Age 0-4", "temperature", "No. of cases", "Number"])
def test_counts_and_measurements_by_period_are_still_read(read, heading):
    assert totals(read(f"date,{heading}|2023-05-02,1|2023-05-03,2|2023-05-04,4", time="date")) == [1, 2, 4]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Cases notified|date|2023-05-02|2023-05-02|2023-05-04|Source: office", {}, [2, 0, 1]),
        ("date,eye|2023-05-02,Both|2023-05-02,Left|2023-05-03,All", {}, [2, 1]),
        ("id,date|1,2023-05-02|2,2023-05-03|Total,2", {}, [1, 1]),
        ("date,sex|2023-05-02 10:15,F|2023-05-02T23:59:59Z,M|2023-05-04 00:01,M", {}, [2, 0, 1]),
        ("date,sex|2023-05-01,F|2023-06-01,M|2023-07-01,M", {"last": "2023-05-03"}, [1, 0, 0]),
        ("date,sex|2015-05-02,F|2017-05-02,M|2019-01-01,M", {"per": "year"}, [1, 0, 1, 0, 1]),
        ("date,sex|2015,F|2017,M|2019,M", {}, [1, 0, 1, 0, 1]),
        ("date,sex|2023-01-30,F|2023-12-31,M", {"per": "quarter", "missing": "skip"}, [1, 0, 0, 1]),
        ("date,sex|2023-01-30,F|2023-04-02,M", {"per": "month", "first": "2023-02"}, [0, 0, 1]),
        (f"date,sex,age{PATIENTS}", {"duplicates": "drop", "per": "month"}, [3]),
        (f"date,sex,age{PATIENTS}", {"where": {"sex": "f"}}, [2, 0, 0, 0, 1]),
        ("date,sex|2023-05-02,F|2023-05-02,|2023-05-03,M|2023-05-03,", {"by": "sex"}, [2, 2]),
    ],
)
def test_counting_rows(read, text, options, expected):
    assert totals(read(text, time="date", count=True, **options)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "date,sex|,F|2023-05-02,M",
        "date,sex|2023-05-02,M|NA,F",
        "sex,date|M,2023-05-02|F,",
        "date,a,b,c|2023-05-02,x,y,z|,x,,",
    ],
)
def test_a_patient_without_a_date_is_not_lost_unseen(follow, text):
    (refusal,), frame = follow(text, time="date", count=True)
    assert "no time" in refusal
    assert totals(frame) == [1]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("kind,year,n|Total,2020,9|Confirmed,2021,4|Total,2022,7", {}, [9, 4, 7]),
        ("sex,year,n|Total,2020,9|M,2021,4|F,2021,3|Total,2021,7", {}, [9, 7]),
        ("area,type,year,n|a,Total,2020,90|b,Lab,2020,4|c,Lab,2020,7", {}, [101]),
        ("area,type,year,n|a,Total,2020,90|b,Lab,2020,4|c,Lab,2020,7", {"where": {"area": "b"}}, [4]),
        ("area,type,year,n|a,Total,2020,90|b,Lab,2020,4|c,Lab,2020,7", {"by": "area"}, [101]),
        ("area,type,year,n|a,Total,2020,90|b,Lab,2020,4", {"by": "area"}, [94]),
        ("area,definition,year,n|a,Total,2020,9|a,Confirmed,2020,4", {"where": {"definition": "Confirmed"}}, [4]),
        ("code,area,year,n|A,a,2020,9|B,b,2020,4|ZZ,Total,2020,13", {}, [13]),
        ("area,again,year,n|a,A,2020,9|b,B,2020,4|Total,Total,2020,13", {"where": {"again": "total"}}, [13]),
        (
            "area,again,year,n|a,A,2020,9|b,B,2020,4|Total,Total,2020,13",
            {"where": {"area": ["a", "Total"]}, "by": "area"},
            [22],
        ),
        ("area,sex,year,n|a,Total,2020,9|b,Total,2020,4|Total,Total,2020,13|c,M,2021,2", {}, [13, 2]),
        ("area,sex,year,n|a,M,2020,9|a,F,2020,4|a,Total,2020,13|b,Total,2020,5", {}, [18]),
        ("source,sex,year,n|x,M,2020,9|x,F,2020,4|y,Total,2020,13|y,M,2021,5", {}, [13, 5]),
        ("area,sex,year,n|1,M,2020,9|2,M,2020,1|1,F,2020,4|2,F,2020,2|1,Total,2020,13|2,Total,2020,3", {}, [16]),
    ],
)
def test_a_total_that_sums_nothing_is_data(read, text, options, expected):
    assert totals(read(text, **LONG, **options)) == expected


def test_a_total_that_differs_from_its_parts_can_be_read(follow):
    _, frame = follow("definition,year,n|Total,2020,9|Confirmed,2020,4", **LONG)
    assert totals(frame) == [9]


def larger(series, factor):
    return [round(n * factor) for n in series]


@pytest.mark.parametrize(
    "wholes",
    [
        {"Gondar": ALL},
        {"Gondar": larger(ALL, 1.01)},
        {"Gondar": [660, 545, 1120]},
        {"Gondar": larger(ALL, 1.12)},
        {"Gondar": ALL[:1]},
        {"": ALL},
        {"NA": larger(ALL, 1.7)},
        {"World": larger(ALL, 1.7)},
        {"National": larger(ALL, 1.3)},
        {"North": NORTH},
        {"North": NORTH, "South": SOUTH},
        {"Gondar": ALL, "North": NORTH, "South": SOUTH},
        {"Gondar": larger(ALL, 1.03), "North": NORTH, "South": SOUTH},
        {"Gondar": ALL, "North": NORTH, "South": SOUTH, "Rich": [407, 411, 688], "Poor": [229, 131, 349]},
        {"Gondar": ALL, "Main": [448, 488, 918], "Solo": DISTRICTS["Oak"]},
        {"World": larger(ALL, 1.1), "Africa": larger(NORTH, 1.1), "Europe": larger(SOUTH, 1.1)},
    ],
)
def test_a_whole_among_its_parts(follow, wholes):
    (refusal,), frame = follow("area,year,n" + rows(DISTRICTS | wholes), **LONG)
    assert "subtotal" in refusal
    assert totals(frame) == ALL


def test_a_whole_in_the_wide_layout_and_under_a_code(follow):
    text = "code,2020,2021,2022" + "".join(
        f"|{code},{a},{b},{c}" for code, (a, b, c) in enumerate([*DISTRICTS.values(), ALL], 1)
    )
    assert totals(follow(text, time="columns")[1]) == ALL
    text = "group,year,n" + rows(dict(enumerate([larger(ALL, 1.02), *DISTRICTS.values()])))
    assert totals(follow(text, **LONG)[1]) == ALL


def test_a_blank_district_stands_for_its_country(follow):
    other = {"Yew": [20, 31, 17], "Box": [700, 90, 55]}
    text = "country,district,year,n" + rows(DISTRICTS | {"": ALL}, "A,") + rows(other, "B,")
    assert totals(follow(text, **LONG)[1]) == [1356, 663, 1109]


def test_regions_that_only_roughly_match_leave_just_the_whole_to_read(read, follow):
    series = DISTRICTS | {"Gondar": larger(ALL, 1.02), "North": larger(NORTH, 1.01), "South": larger(SOUTH, 1.01)}
    text = "area,year,n" + rows(series)
    assert totals(follow(text, **LONG)[1]) in (series["Gondar"], ALL)
    with pytest.raises(CaseFileError, match=r"North|Gondar"):
        read(text, exclude={"area": "Gondar"}, **LONG)
    assert totals(read(text, exclude={"area": ["Gondar", "North", "South"]}, **LONG)) == ALL


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        ({"0+": [4, 5], "0-14": [1, 3], "15+": [3, 2]}, [4, 5]),
        ({"0-17 years": [5, 2], "<5": [1, 1], "5-17 years": [4, 1], "18 and over": [1, 7]}, [6, 9]),
        ({"00_59": [4, 5], "60+": [9, 3], "80+": [3, 2]}, [13, 8]),
    ],
)
def test_age_groups_that_overlap(follow, series, expected):
    (_,), frame = follow("age,year,n" + rows(series), **LONG)
    assert totals(frame) == expected


def test_age_groups_that_change_over_the_years(read):
    assert totals(read("age,year,n|0-14,2020,9|15+,2020,4|0-4,2021,1|5-14,2021,2|15+,2021,7", **LONG)) == [13, 10]


def test_regions_among_many_districts(follow):
    counts = np.random.default_rng(3).integers(5, 400, (40, 25))
    series = {f"d{n:02}": row for n, row in enumerate(counts)} | {f"d{n}r": counts[n::4].sum(axis=0) for n in range(4)}
    assert totals(follow("area,year,n" + rows(series), **LONG)[1]) == counts.sum(axis=0).tolist()


def test_a_whole_beside_hidden_parts(follow):
    text = "area,year,n" + rows(DISTRICTS | {"Yew": ["<5", 8, "<5"], "Gondar": [639, 550, 1038]})
    assert totals(follow(text, suppressed="zero", **LONG)[1]) == [636, 550, 1037]


@pytest.mark.parametrize(
    "series",
    [
        DISTRICTS | {"Capital": [650, 510, 1100]},
        DISTRICTS | {"Capital": [800, 690, 1200]},
        DISTRICTS | {"": [12, 9, 30]},
        DISTRICTS | {"South Africa": [900, 300, 2000]},
        {"M": [505, 311, 720], "F": [500, 309, 715]},
        {"M": [500, 300, 700], "F": [500, 300, 700]},
        {"Africa": [900, 800, 700], "Americas": [40, 90, 11], "Europe": [3, 1, 8], "Western Pacific": [70, 15, 22]},
        {"a": [1, 2, 1], "b": [1, 1, 2], "c": [2, 3, 2]},
    ],
)
def test_large_or_equal_parts_are_no_wholes(read, series):
    assert totals(read("area,year,n" + rows(series), **LONG)) == np.sum(list(series.values()), axis=0).tolist()


def test_a_stated_total_settles_whether_a_label_is_a_whole(read):
    series = DISTRICTS | {"Gondar": ALL}
    assert totals(read("area,year,n" + rows(series | {"Total": ALL}), **LONG)) == ALL
    assert totals(read("area,year,n" + rows(series | {"Total": larger(ALL, 2)}), **LONG)) == larger(ALL, 2)


def test_trusting_the_labels_still_leaves_out_stated_totals(read):
    series = DISTRICTS | {"Capital": ALL}
    text = "sex,area,year,n" + rows(series, "M,") + rows(series, "Total,")
    assert totals(read(text, subtotals="named", **LONG)) == larger(ALL, 2)


@pytest.mark.parametrize(
    ("cell", "middle"),
    [("<5", 2.5), ("< 10", 5), ("≤4", 2), ("1 to 4", 2.5), ("1-9", 5), ("1–5", 3), ("Less than 5", 2.5)]
    + [(cell, None) for cell in ("*", "**", "Suppressed", "[c]", "x", "Data suppressed")],
)
@pytest.mark.parametrize("layout", ["year,n|2020,7|2021,{}|Total,10", "area,2020,2021,Total|a,7,{},10"])
def test_hidden_counts(read, cell, middle, layout):
    text, time = layout.format(cell), "year" if layout.startswith("year") else "columns"
    with pytest.raises(CaseFileError, match="suppressed="):
        read(text, time=time, missing="zero")
    assert totals(read(text, time=time, suppressed="zero")) == [7, 0]
    np.testing.assert_array_equal(totals(read(text, time=time, suppressed="keep", missing="zero")), [7, np.nan])
    if middle:
        assert totals(read(text, time=time, suppressed="midpoint")) == [7, middle]
    else:
        with pytest.raises(CaseFileError, match="suppressed='keep'"):
            read(text, time=time, suppressed="midpoint")


@pytest.mark.parametrize("cell", ["Suppressed", "<5", "*", "No data", "not available"])
@pytest.mark.parametrize("layout", ["area,2020,2021|a,{0},{0}|b,7,9", "area,2020,2021|b,7,9|a,{0},{0}|*,Suppressed"])
def test_a_row_without_a_number_is_neither_header_nor_note(read, cell, layout):
    frame = read(layout.format(cell), time="columns", by="area", suppressed="keep", missing="keep")
    assert frame.sum(skipna=False).fillna(-1).to_dict() == {"a": -1, "b": 16}


@pytest.mark.parametrize(
    "cell", ["No data", "NO DATA", "Not available", "not reported", "n.d.", "NR", "…", "Sin datos"]
)
def test_words_for_a_missing_number(read, cell):
    text = f"year,n|2020,7|2021,{cell}"
    with pytest.raises(CaseFileError, match="missing="):
        read(text, **LONG)
    assert totals(read(text, missing="zero", **LONG)) == [7, 0]


@pytest.mark.parametrize(
    "form",
    [
        "{y}_{m}",
        "{m}_{y}",
        "{y} {m}",
        "{m} - {y}",
        "{m}{y}",
        "{m} ({y})",
        "{y} ({m})",
        "{m} in {y}",
        "X{y}.{m}",
        "{y}* {m}",
    ],
)
def test_a_year_and_a_measure_in_one_heading(read, form):
    headings = ",".join(form.format(y=year, m=measure) for year in (2020, 2021) for measure in ("Cases", "Deaths"))
    text = f"Dengue, 2020 to 2021|Sl. No.,State,{headings}|1,a,50,1,70,2|2,b,8,0,9,1|,Total,58,1,79,3"
    assert read(text, time="columns").to_dict("list") == {"Cases": [58, 79], "Deaths": [1, 3]}
    pd.testing.assert_frame_equal(
        read(text, time="columns", value="deaths"),
        pd.DataFrame({"deaths": [1, 3]}, pd.Index([2020, 2021], name="period")),
    )


@pytest.mark.parametrize(
    ("text", "value", "expected"),
    [
        ("State,2020_Cases,2021_cases,2022_Cases (P)|a,5,6,7", "Cases", [5, 6, 7]),
        ("State,2020_Cases,2020_Deaths,2021_Cases,2021_Deaths|,people,,,|a,5,1,6,0", "Cases", [5, 6]),
        ("State,2020_Cases,2021_Cases|a,5,6", None, [5, 6]),
        ("2020_Cases,2021_Cases|5,6", None, [5, 6]),
        ("State,2020_Cases,2020_Deaths|a,5,1", "cases", [5]),
        ("State,Total cases 2020,Total cases 2021|a,5,6", None, [5, 6]),
        ("State,2020_M,2020_F,2020_Total,2021_M,2021_F,2021_Total|a,5,1,6,2,2,4", None, [6, 4]),
        ("State,Jan-20 Cases,Jan-20 Deaths,Feb-20 Cases,Feb-20 Deaths|a,5,1,6,0", "Cases", [5, 6]),
        ("State,2019-20 C,2019-20 D,2020-21 C,2020-21 D|a,5,1,6,0", "C", [5, 6]),
        ("Year,Jan,Feb,Mar,Q1,Apr|2020,1,2,3,6,4", None, [1, 2, 3, 4]),
        ("Year,Q1,,,Q2|,Jan,Feb,Mar,Apr|2020,1,2,3,4", None, [1, 2, 3, 4]),
        (",Cases 2020,,Cases 2021|State,Nov,Dec,Jan|a,1,2,3", None, [1, 2, 3]),
        ("State,Population 2020,2020,2021,Rate 2020,Rate 2021|a,900,5,6,0.5,0.6", None, [5, 6]),
    ],
)
def test_measures_in_headings(read, text, value, expected):
    assert totals(read(text, time="columns", value=value)) == expected


def test_a_caption_with_a_year_leaves_numbered_days_as_they_are(read):
    assert list(read(",Cases in 2020,|area,14,15|a,5,6", time="columns").index) == [14, 15]


def test_a_misspelt_measure_loses_no_year_unseen(read):
    with pytest.raises(CaseFileError, match="'2020' has no column 'Cases', but one called 'Case'"):
        read("State,2020_Case,2020_Deaths,2021_Cases,2021_Deaths|a,5,1,6,0", time="columns", value="Cases")


def test_the_only_measure_is_not_renamed_to_another(read):
    with pytest.raises(CaseFileError, match="no period has a column 'Deaths'"):
        read("State,2020_Cases,2021_Cases|a,5,6", time="columns", value="Deaths")
