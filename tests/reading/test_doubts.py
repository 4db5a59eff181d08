"""No silent misread: what is not used is named, and the advice in a message works."""

import contextlib
import io
import random
import re
import shlex
import zipfile
from datetime import timedelta

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import twt_bnb as twt

from helpers.oracle import rows_of
from helpers.workbooks import xlsx

ROWS = [(7, 3, 9), (4, 5, 8), (9, 2, 15), (3, 4, 12)]
BODY = "".join(f"J{k},{p},{w},{d}\n" for k, (p, w, d) in enumerate(ROWS))
TEXT = "job,p,w,d\n" + BODY


def with_column(heading, values, text=TEXT):
    return "".join(f"{line},{value}\n" for line, value in zip(text.splitlines(), [heading, *values], strict=True))


def rewritten(data, part, old, new):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(old, new, source.read(name)) if part in name else source.read(name))
    return buffer.getvalue()


@pytest.mark.parametrize("folder", ["typed", "planners", "exports", "tables"])
def test_files_that_people_made(cli, data, listed, folder, monkeypatch):
    monkeypatch.chdir(data / folder)
    for row in listed(f"{folder}/expected.tsv"):
        ran = cli("solve", row["file"], "--json", *shlex.split(row["flags"]))
        expected, named = row["result"], row["a refusal or warning names"]
        if ran.code:
            assert "refusal" in expected and named in ran.err, row
            continue
        assert [found["objective"] for found in ran.objects] == list(map(float, re.findall(r"[\d.]+", expected))), row
        assert "warning" not in expected or re.search(f"warning: .*{named}", ran.err), row


@pytest.mark.parametrize(
    "text",
    [
        "# jobs\n#  n\n 4\n# p d tw\n" + "".join(f"{p} {d} {w}\n" for p, w, d in ROWS),
        TEXT + "4\n",
        "n = 4\np = [7, 4,\n  9, 3]  # hours\nw = np.array([3, 5, 2, 4])\nd = [9, 8, 15, 12];\n",
        "Processing times: [7, 4, 9, 3]\nWeights: [3, 5, 2, 4]\nDue dates: [9, 8, 15, 12]\n",
        "".join(f"Job: J{p}\n  Release: 0\n  Due: {d}\n  Weight: {w}\n  Oper: M;{p};A\n\n" for p, w, d in ROWS),
        pd.DataFrame(ROWS, columns=list("pwd")).to_json(orient="table"),
        TEXT + "\nIn running order\njob,p,w,d\n" + "".join(reversed(BODY.splitlines(True))),
        TEXT.replace("J1", "#N/A"),
        TEXT.replace(",w,", ",Late fee ($/day),"),
    ],
)
def test_more_forms(write, text):
    assert rows_of(twt.read(write(text))) == ROWS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *((f"p,w,d\n7,3,9\n{error},5,8\n", re.escape(error)) for error in ("#N/A", "#DIV/0!", "#NAME?", "#WERT!")),
        ("p,w,d\n7,3,9\n#REF!,#REF!,#REF!\n", "#REF!"),
        ("#N/A 8\n70 90\n40 80\n90 250\n30 220\n", "#N/A"),
        ("Tâche;Arrivée;Durée;Délai\na;50;7;390\nb;18;4;280\nc;12;9;45\nd;21;3;32\n", "Arrivée"),
        ("Arrivo Durata Scadenza\n50 7 39\n18 4 280\n12 9 45\n21 3 32\n", "Arrivo"),
        ("p,w,d\n5\n7,3,9\n", "neither a whole job nor the count"),
        ("p = [1, 2]\nd = [3, 4]\nd[0] = 9\n", "row 3"),
        ("Job: A\n Due: 3\n Oper: M;1;A\n Oper: N;2;A\n", "second operation"),
        ("p,d\n3,46095\n4,46097\n", "serial"),
        ("p,d\n3,20260311\n4,20260312\n", "YYYYMMDD"),
        ("p,d,r\n3,1772442000000,1772342000000\n", "epoch"),
        ("p,d,setup before\n3,4,1\n", "--setups"),
        (TEXT + "job,p,w,d\nK,1,1,1\n", "2 instances or tables"),
    ],
)
def test_what_would_be_misread_is_refused(write, text, message):
    with pytest.raises(twt.InputError, match=message):
        twt.read(write(text))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (with_column("Cost of delay", [1, 2, 3, 4]).replace(",w,", ",x,"), []),
        (with_column("Priority", [1, 2, 3, 4]).replace(",w,", ",rank,").replace("rank", "x"), ["--columns", "p=p,d=d"]),
        (with_column("Material arrives", [1, 2, 3, 4]), []),
        (with_column("Work centre", "ABAB"), []),
        (with_column("Duration", [1, 2, 3, 4]), []),
        (with_column('"Cleaning, $HOME"', [1, 2, 3, 4]), []),
        ("p,w,d\n270.81442692123034,90,706.3320684614316\n3108.8174727832043,8,809.9445416048205\n", []),
        ("p,d\n3,46095\n4,46097\n", ["--start", "2031-01-01", "--unit", "hours"]),
        ("p,d\n3:00:00,5\n", []),
        ("4\n7 4 9 3\n9 8 15 12\n", []),
        ("1,7,9,3\n2,4,8,5\n3,9,15,2\n4,3,12,4\n4,,,\n", []),
        ("2\n7 0 9 1 3\n4 2 8 1 5\n", []),
        ("p,d\n1,03/04/2026\n", ["--start", "2026-03-01", "--unit", "days"]),
        ("p;w;d\n1,250;1;3\n", []),
        ("p,d\n1,2\n", ["--start", "2026-03-01", "--shifts", "08:00-16:00"]),
        (
            xlsx(jobs=[["job", "p", "d"], ["a", 1, 1], ["b", 1, 1]], Setups=[["", "a", "b"], ["a", 0, 1], ["b", 2, 0]]),
            [],
        ),
    ],
)
def test_following_the_advice_ends_the_doubt(cli, write, text, options):
    path = write(text)
    doubts = [line for line in cli("solve", path, *options).err.splitlines() if line.startswith(("error", "warning"))]
    flags = re.findall(r"(?:give|with|as|as in) (--no-dates|--[-a-z]+ (?:\"[^\"]*\"|'[^']*'|\w+))", doubts[0])
    assert flags
    for flag in flags:
        ran = cli("solve", path, *options, *shlex.split(flag))
        assert ran.code == 0 and doubts[0] not in ran.err, (flag, ran.err)


def test_a_formula_counts_only_by_a_calculated_value(write):
    never = xlsx(jobs=[["p", "d", "remark"], [2, "=A2+1", "=1+1"]])
    zero, three = (rewritten(never, "sheet1", rb"<v ?/>|<v></v>", b"<v>%d</v>" % value) for value in (0, 3))
    trusted = [rewritten(data, "workbook.xml", rb' fullCalcOnLoad="1"', b"") for data in (never, zero, three)]
    for data in (never, zero, three, *trusted[:2]):
        with pytest.raises(twt.InputError, match=r"row 2, column 'd'.*formula that was never calculated"):
            twt.read(write(data))
    assert rows_of(twt.read(write(trusted[2]))) == [(2, 1, 3)]
    assert rows_of(twt.read(write(xlsx(jobs=[["p", "d", "remark"], [2, 3, "=1+1"]])))) == [(2, 1, 3)]


def test_hidden_rows_and_other_sheets_are_named(write):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(jobs=[list("pwd"), *ROWS], about=[["Week 12"]])))
    book["jobs"].row_dimensions[3].hidden = True
    book.save(path := write(b""))
    jobs = twt.read(path)
    assert rows_of(jobs) == ROWS
    assert re.search("hidden or filtered rows.*sheet 'about'", " ".join(jobs.notes))


@pytest.mark.parametrize("due", [46095.5, 1773489600, 1773489600000, 1773489600 * 10**9])
def test_numbers_that_are_dates_are_read_as_dates(write, due):
    path, calendar = write(f"p,d\n3,{due}\n"), {"start": "2026-03-14 08:00", "unit": "hours"}
    assert twt.read(path, **calendar).due_dates[0] == 4
    assert due > 10**18 or twt.read(path, dates=False, **calendar).due_dates[0] == due


def test_rounding_says_so(write):
    jobs = twt.read(write("p,w,d\n1.239,2,3.001\n"), round=2)
    assert (rows_of(jobs), jobs.notes[-1]) == ([(1.24, 2, 3)], "rounded to 2 decimal places, which changed 2 numbers")


def test_what_table_libraries_make(write):
    frame = pd.DataFrame({"order": [101, 102, 103], "p": pd.array([0.1, 0.2, 0.3], "Float32"), "d": 1})
    jobs = twt.Instance.from_frame(frame.set_index("order"))
    assert (jobs.names, jobs.time_scale) == (("101", "102", "103"), 10)
    assert twt.Instance(frame["p"], [1] * 3, frame["d"], frame["order"]) == jobs
    hours = np.array([3, 30], "timedelta64[h]")
    spans = pd.DataFrame({"p": hours, "d": [4, 5]})
    spans.to_excel(path := write(b"", "spans.xlsx"), index=False)
    for jobs in (
        twt.read(path, unit="hours"),
        twt.read(write(spans.to_csv(index=False)), unit="hours"),
        twt.read(write(spans.to_json(orient="table")), unit="hours"),
        twt.Instance.from_frame(spans, unit="hours"),
        twt.Instance.from_frame(pl.DataFrame({"p": [timedelta(hours=3), timedelta(hours=30)], "d": [4, 5]}), unit="h"),
    ):
        assert rows_of(jobs) == [(3, 1, 4), (30, 1, 5)]
    with pytest.raises(twt.InputError, match="is a duration"):
        twt.Instance(hours, [1, 1], [1, 1])


def test_tables_with_odd_rows_and_columns_give_the_right_jobs_or_a_message(write):
    odd_rows = [["Week 12"], [], ["# checked"], ["Total", 23], ["#N/A"] * 4, ["K", "#REF!", 1, 1], ["Note: rush"], [7]]
    odd_rows += [
        ["job", "p", "w", "d"],
        ["K", "", "", ""],
        ["K", 5, "", ""],
        ["# K", 5, 1, 2],
        ["-"] * 4,
        ["", "", "", "", "x"],
    ]
    odd_columns = ["remark", "colour", "", "Ci", "quantity", "machine", "cost", "customer", "start"]
    read = 0
    for seed in range(600):
        draw = random.Random(seed)
        table = [["job", "p", "w", "d"], *([f"J{k}", *row] for k, row in enumerate(ROWS))]
        headings = draw.sample(odd_columns, draw.randint(0, 2))
        for heading in headings:
            at = draw.randint(1, len(table[0]))
            for number, row in enumerate(table):
                row.insert(at, draw.choice([1, 2, "x"]) if number else heading)
        for _ in range(draw.randint(0, 2)):
            table.insert(draw.randint(0, len(table)), draw.choice(odd_rows))
        separator = draw.choice(",;\t")
        text = "".join(separator.join(map(str, row)) + "\n" for row in table)
        with contextlib.suppress(twt.InputError):
            jobs = twt.read(write(xlsx(jobs=table) if seed % 6 == 0 else text))
            notes, read = " ".join(jobs.notes), read + 1
            assert rows_of(jobs) == ROWS, text
            assert all(repr(heading) in notes if heading else "no header" in notes for heading in headings), text
            for number, row in enumerate(table, 1):
                if row in odd_rows and row[:1] not in ([], ["# checked"], ["-"], ["job"]):
                    assert re.search(rf"from row (\d+, )*{number}\b", notes), text
    assert read > 200
