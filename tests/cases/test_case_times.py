"""Weeks, quarters, seasons, eras and mixed resolutions."""

import numpy as np
import pandas as pd
import pytest

from fracepi import CaseFileError

PAIR = {"time": ["Year", "Week"]}
SPANS = {"time": "start", "value": "n"}


def check(frame, first, totals):
    np.testing.assert_array_equal(frame.sum(axis=1, skipna=False), totals)
    assert str(frame.index[0]).removesuffix(" 00:00:00") == first


def spans(frequency, first, counts, label="", before=""):
    """Rows of a first day, a last day, perhaps a resolution, and a count."""
    periods = pd.period_range(first, periods=len(counts), freq=frequency)
    middle = f"{label}," if label else ""
    return "".join(
        f"|{before}{p.start_time:%F},{p.end_time:%F},{middle}{n}" for p, n in zip(periods, counts, strict=True)
    )


@pytest.mark.parametrize(
    "heading", ["WeekNo", "WEEKNUM", "week_no", "Wk", "wkno", "Week #", "ISOWeek", "Semaine", "KW", "NumSemana", "週"]
)
def test_weeks_up_to_twelve_are_not_months(read, heading):
    check(read(f"Year,{heading},n|2023,2,8|2023,3,5", time=["Year", heading]), "2023-01-09", [8, 5])


@pytest.mark.parametrize(
    ("heading", "system"),
    [
        *[(name, "epi") for name in ("MMWR WEEK", "mmwr_week", "MMWRweek", "SE", "Semana epidemiológica", "sem_epi")],
        *[(name, "epi") for name in ("SemanaEpidemiologica", "Epi Week", "epiweek", "EW", "Epi. Week (a)", "S.E.")],
        *[(name, "iso") for name in ("Week", "ISO week", "semana")],
    ],
)
def test_a_heading_names_the_week_system(read, heading, system):
    text, time = f"Year,{heading},n|2020,1,8|2020,2,5", ["Year", heading]
    check(read(text, time=time), {"epi": "2019-12-29", "iso": "2019-12-30"}[system], [8, 5])
    check(read(text, time=time, weeks="iso"), "2019-12-30", [8, 5])


@pytest.mark.parametrize(
    ("text", "time", "first"),
    [
        ("MMWR Year,Week,n|2021,1,8|2021,2,5", ["MMWR Year", "Week"], "2021-01-03"),
        ("Casos por semana epidemiológica|ano,semana,n|2021,1,8|2021,2,5", ["ano", "semana"], "2021-01-03"),
        ("t,n|SE 01/2021,8|SE 02/2021,5", "t", "2021-01-03"),
        ("ano,SE 01,SE 02|2021,8,5", "columns", "2021-01-03"),
        ("MMWR,n|202101,8|202102,5", "MMWR", "2021-01-03"),
        ("YearWeek,n|202101,8|202102,5", "YearWeek", "2021-01-04"),
        ("t,n|2021-S01,8|2021-S02,5", "t", "2021-01-04"),
        ("y,Qtr,n|2021,4,8|2022,1,5", ["y", "Qtr"], "2021-10-01"),
        ("y,p,n|2021,Q4,8|2022,Q1,5", ["y", "p"], "2021-10-01"),
        ("y,p,n|2021,Oct-Dec,8|2022,Jan-Mar,5", ["y", "p"], "2021-10-01"),
        ("y,p,n|2021,4th quarter,8|2022,1st quarter,5", ["y", "p"], "2021-10-01"),
        ("y,Triwulan,n|2021,IV,8|2022,I,5", ["y", "Triwulan"], "2021-10-01"),
        ("y,Trimestre,n|2021,T4,8|2022,T1,5", ["y", "Trimestre"], "2021-10-01"),
        ("y,Semestre,n|2021,2,8|2022,1,5", ["y", "Semestre"], "2021-07-01"),
        ("Quarter,n|2021-4,8|2022-1,5", "Quarter", "2021-10-01"),
        ("Quarter,n|20214,8|20221,5", "Quarter", "2021-10-01"),
        ("t,n|2021Q4,8|Q1 2022,5", "t", "2021-10-01"),
        ("Year,Q3,Q4,Total|2021,8,5,13", "columns", "2021-07-01"),
        ("t,n|2010/11,8|2011/12,5", "t", "2010"),
        ("t,n|1998-99,8|1999-00,5", "t", "1998"),
        ("t,n|2019–2020,8|2020–2021,5", "t", "2019"),
        ("t,n|FY2019/20,8|FY2020/21,5", "t", "2019"),
        ("Season,n|19/20,8|20/21,5", "Season", "2019"),
        ("Season,n|201920,8|202021,5", "Season", "2019"),
        ("area,2008-09,2009-10|a,8,5", "columns", "2008"),
        ("t,n|2011-12,8|2012-01,5", "t", "2011-12"),
        ("t,n|21-Dec,8|22-Jan,5", "t", "2021-12"),
        ("Year,Date,n|2021,14-Mar,8|2021,15-Mar,5", ["Year", "Date"], "2021-03-14"),
        ("t,n|janv.-21,8|févr.-21,5", "t", "2021-01"),
        ("t,n|Juil. 2021,8|AOÛT 2021,5", "t", "2021-07"),
        ("t,n|31 décembre 2020,8|1er janvier 2021,5", "t", "2020-12-31"),
        ("année,mars,avr.|2021,8,5", "columns", "2021-03"),
        ("t,n|2021年12月,8|2022年1月,5", "t", "2021-12"),
    ],
)
def test_notations(read, text, time, first):
    check(read(text, time=time), first, [8, 5])


@pytest.mark.parametrize(
    ("text", "time", "first"),
    [
        ("year,n|2564,8|2565,5", "year", "2021"),
        ("area,2564,2565|a,8,5", "columns", "2021"),
        ("t,n|29/02/2563,8|01/03/2563,5", "t", "2020-02-29"),
        ("t,n|256412,8|256501,5", "t", "2021-12"),
        ("ปี,เดือน,n|2564,ธันวาคม,8|2565,ม.ค.,5", ["ปี", "เดือน"], "2021-12"),
        ("y,Jan,Feb|2564,8,5", "columns", "2021-01"),
        ("Year,Week,n|2564,1,8|2564,2,5", ["Year", "Week"], "2021-01-04"),
        ("area,2564_Cases,2565_Cases|a,8,5", "columns", "2021"),
    ],
)
def test_buddhist_years(follow, text, time, first):
    (refusal,), frame = follow(text, time=time)
    assert "era='buddhist'" in refusal
    check(frame, first, [8, 5])


def test_buddhist_years_of_two_digits_and_in_the_window(read):
    check(read("t,n|ธ.ค.-64,8|ม.ค.-65,5", time="t", era="buddhist"), "2021-12", [8, 5])
    for first in (2565, 2022):
        check(read("t,n|2564,8|2565,5", time="t", era="buddhist", first=first), "2022", [5])
    check(read("day,n|2564,8|2565,5", time="day"), "2564", [8, 5])


@pytest.mark.parametrize(
    ("labels", "first"),
    [
        (["09-Apr", "10-Apr", "11-Apr"], "2021-04-09"),
        (["9-Apr", "10-Apr", "11-Apr"], "2021-04-09"),
        (["Apr 29", "Apr 30", "May 01"], "2021-04-29"),
        (["22-Apr", "29-Apr", "06-May"], "2021-04-22"),
        (["01-Apr", "01-May", "01-Jun"], "2021-04-01"),
        (["30-Dec", "31-Dec", "01-Jan"], "2021-12-30"),
    ],
)
def test_days_need_a_year(read, labels, first):
    text = "t,n" + "".join(f"|{label},{n}" for n, label in enumerate(labels, 4))
    with pytest.raises(CaseFileError, match=r"row 2: .*without a year; set year="):
        read(text, time="t", missing="skip")
    check(read(text, time="t", year=2021), first, [4, 5, 6])


def test_a_whole_year_of_days_is_not_thirty_one_years(read):
    text = "t,n" + "".join(f"|{day:%d-%b},1" for day in pd.date_range("2021-01-01", "2021-12-31"))
    with pytest.raises(CaseFileError, match="without a year"):
        read(text, time="t")
    check(read(text, time="t", year=2021, per="year"), "2021", [365])


def test_a_format_without_a_year_invents_none(read):
    for options in ({}, {"date_format": "%d/%m"}):
        with pytest.raises(CaseFileError, match="without a year"):
            read("t,n|28/02,8|29/02,5", time="t", **options)
    check(read("t,n|28/02,8|29/02,5", time="t", date_format="%d/%m", year=2020), "2020-02-28", [8, 5])


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("y,Fortnight,n|2021,1,8|2021,2,5", ["y", "Fortnight"]),
        ("y,p,n" + "".join(f"|{year},{part},1" for year in (2020, 2021) for part in (1, 2, 3, 4)), ["y", "p"]),
    ],
)
def test_other_parts_of_a_year_are_not_months(read, text, time):
    with pytest.raises(CaseFileError):
        read(text, time=time, missing="skip")


@pytest.mark.parametrize("spare", ["0", "", "-", "NA", "0.0"])
def test_week_53_as_padding(read, spare):
    check(read(f"Year,Week,n|2017,52,8|2017,53,{spare}|2018,1,5", **PAIR), "2017-12-25", [8, 5])
    check(read(f"Year,W52,W53,Total|2017,8,{spare},8", time="columns"), "2017-12-25", [8])


def test_padding_in_every_year_shows_no_calendar(read):
    text = "Year,Week,n|2013,53,0|2014,51,8|2014,52,5|2014,53,0|2015,1,3"
    check(read(text, **PAIR), "2014-12-15", [8, 5, 3])


def test_cases_in_a_week_53_that_the_year_lacks(read, follow):
    text = "Year,Week,n|2017,52,8|2017,53,4|2018,1,5"
    (refusal,), frame = follow(text, **PAIR)
    assert "2017 has 52 weeks" in refusal
    check(frame, "2017-12-25", [12, 5])
    check(read(text, last="2017-W52", **PAIR), "2017-12-25", [8])
    check(read(text, first="2018-W01", **PAIR), "2018-01-01", [5])
    with pytest.raises(CaseFileError, match="52 weeks"):
        read(text, last=2017, **PAIR)
    (refusal,), frame = follow("SE,n|201552,8|201553,4|201601,5", time="SE")
    check(frame, "2015-12-21", [8, 4, 5])


@pytest.mark.parametrize(
    ("text", "options", "first", "totals"),
    [
        ("t,n|2020-11,1|2020-12,2|2021-01,4", {"per": "year"}, "2020", [3, 4]),
        ("t,n|2020-11,1|2020-12,2|2021-01,4", {"per": "quarter"}, "2020-10-01", [3, 4]),
        ("t,n|2020-11,1|2020-12,2|2021-01,4", {"per": "year", "first": "2020-12"}, "2020", [2, 4]),
        ("t,n|2020-10,1|2020-12,2|2021-01,4", {"per": "year", "missing": "keep"}, "2020", [np.nan, 4]),
        ("t,n|2020-10,1|2020-12,2|2021-01,4", {"per": "year", "missing": "skip"}, "2021", [4]),
        ("t,n|2020-10,1|2020-12,2|2022-01,4", {"per": "year", "missing": "zero"}, "2020", [3, 0, 4]),
        ("t,n|2019-W52,1|2020-W01,2|2020-W02,4", {"per": "year"}, "2019", [1, 6]),
        ("t,n|2020-W04,1|2020-W05,2|2020-W06,4", {"per": "month"}, "2020-01", [3, 4]),
        ("t,n|2021-01-02,1|2021-01-03,2|2021-01-04,4", {"per": "week"}, "2020-12-28", [3, 4]),
        ("t,n|2021-01-02,1|2021-01-03,2|2021-01-04,4", {"per": "week", "weeks": "epi"}, "2020-12-27", [1, 6]),
        ("t,n|2021-01-03,1|2021-01-10,2|2021-01-17,4", {"per": "week"}, "2021-01-03", [1, 2, 4]),
        ("t,n|2021-01-09,1|2021-01-16,2|2021-01-23,4", {"per": "week"}, "2021-01-03", [1, 2, 4]),
        ("t,n|2020-11-30,1|2020-12-31,2|2021-01-31,4", {"per": "year"}, "2020", [3, 4]),
        ("t,n|2021-01-03,1|2021-01-19,2|2021-02-27,4", {"per": "month"}, "2021-01", [3, 4]),
        ("t,n|2020-Q3,1|2020-Q4,2|2021-Q1,4", {"per": "year"}, "2020", [3, 4]),
        ("t,n|2020,1|2021,2", {"per": "year"}, "2020", [1, 2]),
        ("t,n|2020,9|2021-01,1|2021-02,2", {"per": "year"}, "2020", [9, 3]),
        ("t,n|2021,3|2021-01,1|2021-02,2", {}, "2021-01", [1, 2]),
        ("t,n|13/03/2021 9:05 PM,1|13/03/2021 11:40 PM,2|14/03/2021 0:10,4", {"per": "day"}, "2021-03-13", [3, 4]),
        ("t,n|2021-03-01 06:00,1|2021-03-01 12:00,2|2021-03-01 18:00,4", {}, "2021-03-01 06:00:00", [1, 2, 4]),
        ("t,n|2021-03-01,1|2021-03-03,2|2021-03-07,4", {"missing": "zero"}, "2021-03-01", [1, 0, 2, 0, 0, 0, 4]),
        ("t,n|2021-03-01,1|2021-03-05,2", {"missing": "zero"}, "2021-03-01", [1, 0, 0, 0, 2]),
        ("t,n|2021-03-01,1|2021-03-15,2|2021-04-05,4", {"missing": "zero"}, "2021-03-01", [1, 0, 2, 0, 0, 4]),
        ("t,n|2021-03-01,1|2021-03-04,2|2021-03-07,4|2021-03-10,3", {"missing": "zero"}, "2021-03-01", [1, 2, 4, 3]),
    ],
)
def test_adding_up_and_filling(read, text, options, first, totals):
    check(read(text, time="t", **options), first, totals)


@pytest.mark.parametrize(
    ("text", "options", "words", "first", "totals"),
    [
        ("t,n|2020-10,1|2020-12,2", {"per": "year"}, "2020-11-01 to 2020-11-30", "2020", [3]),
        ("t,n|2020-10,1|2020-11,2", {"per": "week"}, "cannot be split", "2020-10", [1, 2]),
        ("t,n|2021-03-01 09:10,1|2021-03-01 17:45,2|2021-03-02 08:00,4", {}, "clock", "2021-03-01", [3, 4]),
        ("t,g,n|2020-10,a,1|2020-11,a,2|2020-10,b,4", {"per": "year", "by": "g"}, "for 'b'", "2020", [7]),
    ],
)
def test_advice_on_periods(follow, text, options, words, first, totals):
    (refusal,), frame = follow(text, time="t", **options)
    assert words in refusal
    check(frame, first, totals)


def test_numbered_days_keep_their_step_when_holes_are_filled(read):
    check(read("day,n|0,1|7,2|21,4", time="day", missing="zero"), "0", [1, 2, 0, 4])
    check(read("week,n|1,1|3,2|6,4|10,3", time="week", missing="zero"), "1", [1, 0, 2, 0, 0, 4, 0, 0, 0, 3])


def test_a_running_total_is_not_added_up(read):
    with pytest.raises(CaseFileError, match="running total"):
        read("t,Cumulative cases|2020-10,1|2020-11,3", time="t", per="year")


MONTHLY = [30, 28, 21, 15, 9, 7, 5, 4, 6, 10, 18, 26]


@pytest.mark.parametrize("time", ["start", "end"])
@pytest.mark.parametrize("stated", [179, 190])
def test_a_year_beside_its_months(read, time, stated):
    text = "start,end,n" + spans("Y", "2021", [stated]) + spans("M", "2021-01", MONTHLY)
    assert read(text, time=time)["n"].tolist() == MONTHLY
    check(read(text, time=time, per="year"), "2021", [179])
    check(read(text, time=time, per="quarter"), "2021-01-01", [79, 31, 15, 54])
    check(read(text, time=time, per="year", overlap="coarsest"), "2021", [stated])


def test_resolutions_told_apart_by_a_label_alone(read):
    months = "".join(f"|2021-{month:02}-01,2021,Monthly,{n}" for month, n in enumerate(MONTHLY, 1))
    text = "start,year,kind,n|2021-01-01,2021,Annual,179" + months
    assert read(text, **SPANS)["n"].tolist() == MONTHLY
    check(read(text, time="year", value="n"), "2021", [179])
    check(read(text, where={"kind": "annual"}, **SPANS), "2021-01-01", [179])


@pytest.mark.parametrize(("year", "month"), [("A", "M"), ("annual total", "monthly count"), ("Año", "Mes")])
def test_other_labels_of_resolution(read, year, month):
    text = f"start,freq,n|2021-01-01,{year},13|2021-01-01,{month},8|2021-02-01,{month},5"
    check(read(text, **SPANS), "2021-01-01", [8, 5])


def test_resolutions_as_groups_need_one_kind_of_time(read):
    with pytest.raises(CaseFileError, match="per='year'"):
        read("t,kind,n|2021,Year,13|2021-01,Month,8", time="t", by="kind", missing="keep")


def test_a_year_with_only_some_of_its_months(read, follow):
    text = "start,end,n" + spans("Y", "2020", [150, 179]) + spans("M", "2021-01", MONTHLY[:4])
    refusals, frame = follow(text, **SPANS)
    assert ["per='year'" in refusals[0], "overlap='coarsest'" in refusals[1]] == [True, True]
    check(frame, "2020", [150, 179])
    check(read(text, first=2021, **SPANS), "2021-01-01", MONTHLY[:4])


def test_a_database_of_years_then_months_then_weeks(read):
    weeks = spans("W-SAT", "2020-01-01", [2] * 53, "Week", "Arda,Confirmed,w,")
    text = (
        "country,case_definition,UUID,start,end,T_res,n"
        + spans("Y", "2017", [90, 120, 179], "Year", "Arda,Total,y,")
        + spans("M", "2019-01", MONTHLY, "Month", "Arda,Suspected,m,")
        + weeks
        + spans("Y", "2017", [11, 12, 13, 14], "Year", "Belm,Total,y,")
    )
    check(read(text, per="year", where={"country": "Arda"}, **SPANS), "2017", [90, 120, 179, 106])
    check(read(text, per="year", **SPANS), "2017", [101, 132, 192, 120])
    check(read(text, per="year", by="country", first=2020, **SPANS), "2020", [120])
    check(read(text, where={"country": "Belm"}, **SPANS), "2017-01-01", [11, 12, 13, 14])
    check(read(text, where={"country": "Arda", "T_res": "Week"}, **SPANS), "2019-12-29", [2] * 53)


def test_rows_of_other_people_are_not_dropped_as_overlap(read):
    text = "unit,start,end,n" + spans("Y", "2021", [40], before="a,") + spans("M", "2021-01", MONTHLY, before="b,")
    with pytest.raises(CaseFileError, match="by='unit'"):
        read(text, per="year", **SPANS)
    check(read(text, per="year", by="unit", **SPANS), "2021", [219])


def test_a_year_without_months(read):
    for word in ("Total", ""):
        text = f"y,m,n|2020,{word},90|2021,1,8|2021,2,5|2021,{word},13"
        check(read(text, time=["y", "m"], per="year"), "2020", [90, 13])


def test_dates_of_admission_and_discharge_are_no_periods(read):
    text = "start,end,n|2021-03-01,2021-03-19,1|2021-03-02,2021-03-04,2|2021-03-03,2021-03-15,4"
    check(read(text, **SPANS), "2021-03-01", [1, 2, 4])


def test_rolling_weeks_and_running_totals_are_not_added(read):
    days = pd.date_range("2021-03-01", periods=4)
    rolling = "start,end,n" + "".join(f"|{day:%F},{day + pd.Timedelta(days=6):%F},7" for day in days)
    running = "start,end,n" + "".join(f"|2021-01-01,2021-01-{day},{day}" for day in (10, 11, 12, 13))
    for text, options in ((rolling, {"per": "month"}), (running, {})):
        with pytest.raises(CaseFileError, match=r"overlaps row 2.*time='end'"):
            read(text, **SPANS, **options)
    check(read(rolling, time="end", value="n"), "2021-03-07", [7] * 4)
    check(read(running, time="end", value="n"), "2021-01-10", [10, 11, 12, 13])


def test_the_weeks_of_a_season_fall_in_two_years(read):
    time = ["Season", "Week"]
    check(read("Season,Week,n|2018/19,51,1|2018/19,52,2|2018/19,1,4", time=time), "2018-12-17", [1, 2, 4])
    with pytest.raises(CaseFileError, match="either year"):
        read("Season,Week,n|2018/19,1,1|2018/19,2,2", time=time)
