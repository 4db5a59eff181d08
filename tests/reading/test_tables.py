"""Tables with headers: text, workbooks, JSON and frames."""

import contextlib
import io
import json
import random
import zipfile
from datetime import date, datetime, timedelta
from fractions import Fraction

import pandas as pd
import polars as pl
import pytest

import twt_bnb as twt
from twt_bnb.reading.formats import source
from twt_bnb.reading.workbooks import workbook

from helpers.oracle import rows_of
from helpers.workbooks import xlsx

ROWS = [(3, 2, 5), (1.5, 4, 2), (7, 1, 9)]
TEXT = "job,p,w,d\nÄ,3,2,5\nB,1.5,4,2\nC,7,1,9\n"
FORMS = [
    TEXT,
    TEXT.replace("\n", "\r\n"),
    TEXT.replace("\n", "\r"),
    TEXT.replace(",", "\t"),
    TEXT.replace(",", " | "),
    TEXT.replace(",", "   "),
    "sep=;\n" + TEXT.replace(",", ";").replace(".", ","),
    'p,w,d\n3,2,5\n"1,5",4,2\n7,1,9',
    "Week 12 plan\n\n,,,\n,Due Date,WEIGHT,Processing time (h),notes\n,5,2,3,x\n\n# later\n,2,4,1.5,\n,9,1,7,y\n",
    "p_j,w_j,d_j,r_j,setup\n3,2,5,0,\n1.5,4,2,0,0\n7,1,9,,0\n",
    "job_index,processing_time,tardiness_unit_time_cost,due_date\n1,3,2,5\n2,1.5,4,2\n3,7,1,9\n",
    "# p w d\n3 2 5\n1.5 4 2  # rush\n7 1 9\n",
    "Processing time  Weight  Due date\n3  2  5\n1.5  4  2\n7  1  9\n",
    "Job,A,B,C\nDuration,3,1.5,7\nDue,5,2,9\nWeights,2,4,1\n",
    TEXT + "Total,11.5,7,\n",
    TEXT + "Total,11.5,7,16\n",
    TEXT.replace("B,", "#12,"),
    TEXT.replace("1.5", "1.5000000000000002").replace("7", "7e0"),
    json.dumps([dict(zip("pwd", row, strict=True)) for row in ROWS]),
    "[Week 12]\n" + TEXT,
    '// plan\n{"p": [3, 1.5, 7], "w": [2, 4, 1], "d": [5, 2, 9]}',
    json.dumps({"name": "x", "jobs": [dict(zip("pwd", row, strict=True)) for row in ROWS]}),
    json.dumps({"processing_times": [3, 1.5, 7], "weights": [2, 4, 1], "due_dates": [5, 2, 9]}),
    *(pd.DataFrame(ROWS, columns=list("pwd")).to_json(orient=way) for way in ("columns", "split", "index")),
    pd.DataFrame(ROWS, columns=list("pwd")).to_json(orient="records", lines=True),
]


@pytest.mark.parametrize("text", FORMS)
def test_forms_of_one_table(write, text):
    assert rows_of(twt.read(write(text))) == ROWS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(write, encoding):
    jobs = twt.read(write(TEXT.encode(encoding)))
    assert (rows_of(jobs), jobs.names) == (ROWS, ("Ä", "B", "C"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT.replace("4", "four"), r"jobs.csv: row 3, column 'w': the weight 'four' is not a number"),
        (TEXT.replace("4", ""), "row 3, column 'w': the weight is empty"),
        (TEXT.replace("7", "-7"), "row 4, column 'p'.*negative"),
        (TEXT.replace("1.5", "1,5"), "row 3 has 5 values but the header has 4"),
        (TEXT.replace("B", '"B'), "row 3 opens a quotation"),
        ("p;w;d\n1,250;1;3\n", "--decimal"),
        ("p;w;d\n1.250;1;3\n", "--decimal"),
        ("p;w;d\n1,5;1.5;3\n", "does not fit the decimal mark"),
        ("p,priority,d\n1,2,3\n", "most or least"),
        ("p,duration,d\n1,2,3\n", "both 'p' and 'duration'"),
        ("p,w,d,release date\n1,2,3,soon\n", "the release date 'soon' is not a number"),
        ("p,w,d,Setup time (min)\n1,2,3,-4\n", "the setup time '-4' is negative"),
        ('{"jobs": [{"p": 1, "d": 1}], "release_dates": [3]}', "would change the problem"),
        ('{"p": [1, 2], "d": [1]}', "differ in length"),
        ('{"format": "twt-bnb-instance", "version": 9, "p": [1], "d": [1]}', "version 9"),
        ("[{", "not valid JSON"),
        ("Dauer,Gewicht,Termin\n1,2,3\n", "--columns"),
        ("1,2,3\np,w,d\n4,5,6\n", "below the values"),
        ("p,d\n1,2026-03-01\n", "--start"),
        ("p,d\n1e999,1\n", "too large"),
        ("", "no data"),
    ],
)
def test_doubt_and_damage_get_a_message(write, text, message):
    with pytest.raises(twt.InputError, match=message):
        twt.read(write(text))


def test_options_settle_doubt(write):
    path = write("p;w;d\n1,250;1;3\n")
    assert [twt.read(path, decimal=mark).horizon for mark in ",."] == [1.25, 1250]
    path = write("Dauer,Prio,Termin\n1,2,3\n")
    for columns in (
        "p=Dauer,w=prio,d=Termin",
        "Dauer,Prio,Termin",
        {"p": "Dauer", "w": "Prio", "d": "Termin"},
        "p,w,d",
    ):
        assert rows_of(twt.read(path, columns)) == [(1, 2, 3)]
    assert rows_of(twt.read(write("p,priority,d\n1,2,3\n"), "w=priority")) == [(1, 2, 3)]
    assert rows_of(twt.read(write("p,priority,d\n1,2,3\n"), "p,d")) == [(1, 1, 3)]
    assert twt.read(write("job,p,d\nŁ,1,2".encode("cp1250")), encoding="cp1250").names == ("Ł",)
    with pytest.raises(twt.InputError, match="the header gives p,w,d"):
        twt.read(write(TEXT), "p,d,w")


def test_a_missing_weight_is_one_with_a_note(write):
    jobs = twt.read(write("duration,due\n3,4\n"))
    assert rows_of(jobs) == [(3, 1, 4)]
    assert "weight 1" in jobs.notes[1]


def test_different_units_are_converted(write):
    assert rows_of(twt.read(write("duration (min),due (hours)\n30,1.5\n"))) == [(30, 1, 90)]


@pytest.mark.parametrize(
    "dues",
    [
        ("2026-03-02", "2026-03-13T12:20"),
        ("02.03.2026", "13.03.2026 12:20"),
        ("3/2/2026", "3/13/2026 12:20 PM"),
        ("2 Mar 2026", '"March 13, 2026 12:20"'),
    ],
)
def test_calendar_due_dates(write, dues):
    jobs = twt.read(write("p,d\n30,{}\n5,{}\n".format(*dues)), start="2026-03-01 08:00", unit="hours")
    assert [Fraction(due, jobs.time_scale) for due in jobs.ticks[2].tolist()] == [16, 292 + Fraction(1, 3)]


def test_a_date_that_could_be_either_is_not_guessed(write):
    path, calendar = write("p,d\n1,03/04/2026\n"), {"start": date(2026, 3, 1), "unit": "days"}
    with pytest.raises(twt.InputError, match=r"row 2.*day-first or month-first"):
        twt.read(path, **calendar)
    assert [twt.read(path, date_order=order, **calendar).due_dates[0] for order in ("dmy", "mdy")] == [33, 3]


def test_workbooks(write):
    table = [[], [None, "p", "w", "d"], *([None, *row] for row in ROWS)]
    assert rows_of(twt.read(write(xlsx(about=[["Read me"]], plan=table), "named.txt"))) == ROWS
    path = write(xlsx(one=table, two=[["p", "d"], [timedelta(minutes=90), datetime(2026, 1, 2)]]))
    with pytest.raises(twt.InputError, match=r"--sheet.*'one', 'two'"):
        twt.read(path)
    assert rows_of(twt.read(path, sheet=1)) == ROWS
    assert rows_of(twt.read(path, sheet="two", start="2026-01-01", unit="hours")) == [(1.5, 1, 24)]
    with pytest.raises(twt.InputError, match="damaged"):
        twt.read(write(xlsx(one=table)[:900]))


@pytest.mark.parametrize("library", [pd, pl])
def test_frames(library):
    frame = library.DataFrame({"Job": list("abc"), "Due": [5, 2, 9], "Duration": [3.0, 1.5, 7.0], "Fine": [2, 4, 1]})
    jobs = twt.Instance.from_frame(frame, {"w": "Fine"})
    assert (rows_of(jobs), jobs.names) == (ROWS, tuple("abc"))
    assert twt.Instance(frame["Duration"], frame["Fine"], frame["Due"], frame["Job"]) == jobs
    with pytest.raises(twt.InputError, match=r"row 2, column 'p'.*empty"):
        twt.Instance.from_frame(library.DataFrame({"p": [1, None], "d": [1, 2]}))


def test_size_limits(write, monkeypatch):
    for rows in (200_001, 1_000_000):
        with pytest.raises(twt.InputError, match="200,000 jobs"):
            twt.read(write("p,d\n" + "1,1\n" * rows))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(2**21))
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(twt.InputError, match="unpacks to more than 1 MB"):
        twt.read(write(buffer.getvalue()))
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(twt.InputError, match="larger than 1 MB"):
        twt.read(write(bytes(2**20 + 1)))


def test_fuzzed_text_gives_instances_or_our_error(write):
    seeds = [
        *FORMS,
        "4\n12 16 4\n8 26 5\n15 25 3\n9 27 5\n",
        "a:\n1\n1 2 3\nopt:\n4\n",
        "20 30 40 50\n1 2 3 4\n9 70 80 90",
    ]
    seeds += [
        "p,d,r\n1,2026-01-02 10:00+01:00,1/1/2026\n",
        '{"jobs": {"a": {"p": 1, "d": 2}}}',
        "[[1, 2, 3]]",
    ]
    pieces = [
        *'\n\t ,;"#-.:/[]{}0123456789e',
        "",
        "\0",
        "\ufeff",
        "null",
        "²",
        "9" * 30,
        "p",
        "[]",
        "{}",
        "NaN",
    ]
    options = [
        {},
        {},
        {"columns": "pwd"},
        {"jobs": 2},
        {"start": "2026-01-01", "unit": "h"},
        {"columns": "d=due"},
    ]
    draw, read = random.Random(0), 0
    for _ in range(4000):
        text = draw.choice(seeds)
        for _ in range(draw.randint(1, 4)):
            at = draw.randrange(len(text) + 1)
            text = text[:at] + draw.choice(pieces) + text[at + draw.choice([0, 1, 1, 6]) :]
        with contextlib.suppress(twt.InputError):
            read += all(isinstance(jobs, twt.Instance) for jobs in twt.read_all(write(text), **draw.choice(options)))
    assert 200 < read < 3800
