"""A known series, written in many layouts, gives that series or a refusal. Advice leads to the series."""

import csv
import gzip
import io
from random import Random

import numpy as np
import pandas as pd
import pytest

from fracepi import CaseFileError, read_cases
from fracepi.cases import grid
from fracepi.cases.options import CaseOptions
from fracepi.cases.reader import read_with_account

FRENCH = ["janv.", "févr.", "mars", "avr.", "mai", "juin", "juil.", "août", "sept.", "oct.", "nov.", "déc."]
# For each frequency, ways to write a period: the headings and the cells.
NOTATIONS = {
    "Y": [
        (["Year"], lambda p: [p.year]),
        (["Season"], lambda p: [f"{p.year}/{(p.year + 1) % 100:02}"]),
        (["Year"], lambda p: [p.year + 543]),
    ],
    "Q": [(["Year", "Qtr"], lambda p: [p.year, p.quarter]), (["Period"], lambda p: [f"{p.year}-Q{p.quarter}"])],
    "M": [
        (["Period"], lambda p: [p.strftime("%b-%y")]),
        (["Année", "Mois"], lambda p: [p.year, FRENCH[p.month - 1]]),
        (["Year", "Month"], lambda p: [p.year + 543, p.month]),
        (["Period"], lambda p: [p.strftime("%Y%m")]),
    ],
    "W-SUN": [
        (["Year", "WeekNo"], lambda p: p.start_time.isocalendar()[:2]),
        (["Period"], lambda p: [f"{p.start_time:%G-W%V}"]),
    ],
    "D": [
        (["Date"], lambda p: [p.strftime("%d/%m/%Y")]),
        (["Date"], lambda p: [p.strftime("%d %b %Y")]),
        (["Year", "Month", "Day"], lambda p: [p.year, p.month, p.day]),
    ],
}
UNITS = {"Y": "year", "Q": "quarter", "M": "month", "W-SUN": "week", "D": "day"}


def publish(seed):
    """The rows of a file, the options that its reader would know to give, its periods and its true series."""
    random = Random(seed)
    frequency = random.choice(list(NOTATIONS))
    start = pd.Timestamp("2012-01-01") + pd.Timedelta(days=random.randrange(2500))
    periods = pd.period_range(start, periods=random.randint(3, 7), freq=frequency)
    headings, cells = random.choice(NOTATIONS[frequency])
    form = random.choice(["long", "long", "wide", "measures", "patients", "spans"])
    scale = random.choice([2] if form == "patients" else [30, 300, 3000])
    names = random.sample(["Ash", "Box", "Elm", "Fir", "Oak", "Yew"], random.randint(3, 6))
    counts = {name: np.array([random.randint(1 + scale // 10, scale) for _ in periods]) for name in names}
    truth = sum(counts.values())
    if form == "patients":
        if frequency != "Y":
            days = {p: (p.start_time + (p.end_time - p.start_time) * random.random()) for p in periods}
            headings, cells = ["Onset"], lambda p: [f"{days[p]:%Y-%m-%d %H:%M}"]
        body = [
            [*cells(period), name, random.choice([8, 35])]
            for name in names
            for period, n in zip(periods, counts[name], strict=True)
            for _ in range(n)
        ]
        return [[*headings, "Area", "Age"], *body], {"time": headings, "per": UNITS[frequency]}, periods, truth

    wholes = random.sample(["Total", "Nation", "Regions"], random.randint(0, 3))
    if "Regions" in wholes:
        counts |= {"East": sum(counts[n] for n in names[::2]), "West": sum(counts[n] for n in names[1::2])}
        if len(names) == 3:
            del counts["West"]
    if "Nation" in wholes:
        excess = random.choice([1, 1.02]) if "Total" not in wholes else 1
        counts[random.choice(["Gondar", "World"])] = np.round(truth * excess).astype(int)
    if "Total" in wholes:
        counts["Total"] = truth
    areas = random.sample(list(counts), len(counts))
    if form in ("wide", "measures") and len(headings) == 1 and frequency != "D":
        labels = [str(cells(period)[0]) for period in periods]
        if form == "wide" or (labels[0].isdigit() and len(labels[0]) == 6):
            return [["Area", *labels], *([a, *counts[a]] for a in areas)], {"time": "columns"}, periods, truth
        top = ["Area", *(f"{label}_{measure}" for label in labels for measure in ("Cases", "Deaths"))]
        body = [[a, *(n for cases in counts[a] for n in (cases, 0))] for a in areas]
        return [top, *body], {"time": "columns", "value": "Cases"}, periods, truth
    options = {"time": headings, "value": "Cases"}
    if form == "spans":
        headings, cells = ["start_date", "end_date"], lambda p: [f"{p.start_time:%F}", f"{p.end_time:%F}"]
        options = {"time": "start_date", "value": "Cases", "per": UNITS[frequency]}
    body = []
    for area in areas:
        for period, n in zip(periods, counts[area], strict=True):
            if form == "spans" and frequency in ("Y", "Q") and period == periods[-1]:
                months = pd.period_range(period.start_time, period.end_time, freq="M")
                shares = [n if month == months[-1] else 0 for month in months]
                body += [[*cells(month), area, share] for month, share in zip(months, shares, strict=True)]
            body.append([*cells(period), area, n])
    if random.random() < 0.3:
        body.reverse()
    return [[*headings, "Area", "Cases"], *body], options, periods, truth


def write(rows, random):
    thousands = random.choice(["", "", " "])
    rows = [[f"{c:,}".replace(",", thousands) if isinstance(c, np.integer) else c for c in row] for row in rows]
    if random.random() < 0.4:
        rows = [["Dengue notifications"], [], *rows, [], ["Source: the ministry"]]
    text = io.StringIO()
    csv.writer(text, delimiter=random.choice(",;\t"), lineterminator="|").writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("batch", range(5))
def test_a_known_series_in_many_layouts(follow, batch):
    settled = 0
    for seed in range(40 * batch, 40 * batch + 40):
        rows, options, periods, truth = publish(seed)
        text = write(rows, Random(seed))
        try:
            refusals, frame = follow(text, **options)
        except CaseFileError:
            continue
        counts = frame.sum(axis=1).tolist()
        # Advice may be to read the nation's own figure, which has the cases of unknown place too.
        by_nation = any("; set where=" in refusal for refusal in refusals) and np.round(truth * 1.02).tolist()
        assert counts in (truth.tolist(), by_nation), f"seed {seed}: {refusals}\n{text}"
        assert str(periods[0].start_time).startswith(str(frame.index[0])), f"seed {seed}\n{text}"
        settled += 1
    assert settled >= 38


def test_every_row_is_read_or_left_out_with_a_reason(tmp_path):
    checked = 0
    for seed in range(60):
        rows, options, _, _ = publish(seed)
        lines = write(rows, Random(seed)).split("|")
        (tmp_path / "a.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
        try:
            entries = read_with_account(tmp_path / "a.gz", options | {"exclude": {"Area": "East"}}).account.entries
        except CaseFileError:
            continue
        told = np.concatenate([entry.rows for entry in entries if entry.kind in ("read", "left out")])
        header = 3 if lines[0].startswith("Dengue") else 1
        assert sorted([header, *told]) == [number for number, line in enumerate(lines, 1) if line], f"seed {seed}"
        checked += 1
    assert checked > 15


def test_the_parser_of_large_files_splits_cells_as_the_other_does(monkeypatch):
    cells = ["", " a", "b ", "7", '"x,y"', '"two\nlines"', 'in"ch', '"q""q"', ' "p,q"', "é", "NA", "#", "\udce9t"]

    def texts(content, large_from):
        monkeypatch.setattr(grid, "_LARGE_BYTES", large_from)
        found = grid.read_text(io.BytesIO(content), CaseOptions(time="t", delimiter=","))
        return found.texts[found.codes].tolist()

    monkeypatch.setattr(grid, "HEADER_ROWS", 3)
    monkeypatch.setattr(grid, "_CHUNK_CELLS", 8)
    for random in map(Random, range(60)):
        lines = [",".join(random.choices(cells, k=random.choice([0, 1, 3, 4, 4, 4, 4, 6]))) for _ in range(5)]
        text = random.choice(["", "\ufeff"]) + random.choice(["\n", "\r\n", "\r"]).join(["t,n,a,b", *lines, "1"])
        content = text.encode(errors="surrogateescape")
        assert texts(content, 0) == texts(content, 10**9), text


def test_districts_that_are_no_wholes_are_rarely_suspected(tmp_path):
    refused, random = 0, np.random.default_rng(1)
    for _ in range(60):
        sizes = random.lognormal(random.uniform(0, 6), 1, random.integers(3, 15))
        counts = random.poisson(
            np.outer(sizes, random.lognormal(0, 0.5, 8)) * random.lognormal(0, 0.3, (len(sizes), 8))
        )
        pd.DataFrame(counts, [f"d{n}" for n in range(len(sizes))], range(2010, 2018)).to_csv(tmp_path / "a.csv")
        try:
            assert read_cases(tmp_path / "a.csv", time="columns")["cases"].tolist() == counts.sum(axis=0).tolist()
        except CaseFileError:
            refused += 1
    assert refused == 0
