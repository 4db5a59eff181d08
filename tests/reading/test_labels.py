"""Files are read by what their labels say, and each piece of advice works when it is followed."""

import re
import shlex
from datetime import datetime

import pytest
import pytz

import twt_bnb as twt
from twt_bnb.reading.cells.labels import parse

from helpers.workbooks import xlsx

JOBS = "job,family,p (h),w,d (h)\nA,Red,2,1,3\nB,White,1,4,2\nC,Red,3,2,9\n"
MATRIX = [[0, 2], [1, 0]]  # from Red to White takes 2 hours


@pytest.mark.parametrize(
    ("text", "words", "unit", "per"),
    [
        ("Late fee ($/day)", "late fee", "$", "day"),
        ("Minutes needed", "needed", "minutes", None),
        ("runTime_min", "run time", "min", None),
        ("Time per piece [s]", "time", "s", "piece"),
        ("Week 12", "week 12", None, None),
        ("min due date", "min due date", None, None),
        ("Part name", "part name", None, None),
        ("Weight in kg", "weight", "kg", None),
    ],
)
def test_a_label_is_words_a_unit_and_a_per(text, words, unit, per):
    label = parse(text)
    assert (" ".join(label.words), label.unit and label.unit.word, label.per and label.per.word) == (words, unit, per)


@pytest.mark.parametrize(
    "text",
    [
        "job,Minutes needed,w,Hours until due\nA,90,1,2\nB,30,2,1\n",
        "Processing times in minutes; due dates in hours\njob,p,w,d\nA,90,1,2\nB,30,2,1\n",
        "Processing times in minutes, due dates in hours\njob,p,w,d\nA,90,1,2\nB,30,2,1\n",
        "job,p,w,d\n,min,,h\nA,90,1,2\nB,30,2,1\n",
        "job,p (min),w,d\nA,1 h 30 min,$1,2 h\nB,30,$2,1 h\n",
        "job,p,w,d\nA,90 min,1,2 hours\nB,30 min,2,1 hour\n",
        "job,time per piece (min),quantity,w,d (min)\nA,9,10,1,120\nB,15,2,2,60\n",
    ],
)
def test_a_unit_counts_wherever_it_stands(write, text):
    assert twt.read(write(text)) == twt.Instance([90, 30], [1, 2], [120, 60], ["A", "B"])


def test_a_sheets_name_gives_the_unit_of_its_setups(write):
    jobs = [line.split(",") for line in JOBS.splitlines()]
    book = xlsx(orders=jobs, **{"Setups (min)": [["", "Red", "White"], ["Red", 0, 120], ["White", 60, 0]]})
    assert twt.read(write(book, "book.xlsx"), setups="Setups (min)").setups.tolist() == MATRIX


@pytest.mark.parametrize(
    "table",
    [
        "Changeovers in minutes\nnote,Next product,Duration,Previous product\nx,white,120,RED\ny,red,60,white\n",
        "from,to,setup cost ($),setup time\nRed,White,500,2\nWhite,Red,300,1\nTotal,,800,3\n",
        ",,To,\n,,Red,White\nFrom,Red,0,2\n,White,1,0\n",
        ",,From,\n,,Red,White\nTo,Red,0,1\n,White,2,0\n",
        "to \\ from,Red,White\nRed,0,1\nWhite,2,0\n",
        "White,Red,from \\ to\n2,0,Red\n0,1,White\n",
        "Tool,Red,White\nRed,-,2 h\nWhite,60 min,-\n",
        "Rows: to. Columns: from\n,Red,White,Total\nRed,0,1,1\nWhite,2,0,2\nTotal,2,1,3\n",
    ],
)
def test_changeover_tables_of_any_shape(write, table):
    assert twt.read(write(JOBS), setups=write(table, "changes.csv")).setups.tolist() == MATRIX


def test_a_book_with_no_jobs_needs_no_changeovers(write):
    assert len(twt.read(write("job,family,p,d\n"), setups=write("from,to,time\nx,y,1\n", "changes.csv"))) == 0


def test_a_predecessor_is_found_in_any_letter_case(write):
    assert twt.read(write("job,p,d,after\nDoor\xa0primer,1,1,\nB,1,1,door Primer\n")).precedences == [(0, 1)]


def test_each_machine_has_its_own_changeovers(write):
    jobs = "job,family,p,d,line\nA,x,1,1,East\nB,y,1,1,East\nC,x,1,1,West\nD,y,1,1,West\n"
    table = "line,from,to,time\nEast,x,y,1\nEast,y,x,2\nwest,x,y,3\nwest,y,x,4\n"
    found = twt.read_all(write(jobs), group_by="line", setups=write(table, "changes.csv"))
    assert [each.setups.tolist() for each in found] == [[[0, 1], [2, 0]], [[0, 3], [4, 0]]]


@pytest.mark.parametrize(
    ("jobs", "table", "cause"),
    [
        ("job,length (m),d\nA,5,1\n", None, "its unit is m"),
        ("job,p,d,after\nDoor paint,1,1,Door primer\nFrame,1,1,\n", None, "names 'Door primer'"),
        (JOBS, "from,to,changeover ($)\nRed,White,2\nWhite,Red,1\n", r"its unit is \$"),
        (JOBS, "Changeover costs\n,Red,White\nRed,0,2\nWhite,1,0\n", "it is a cost"),
        (JOBS, "To,Red,White\nRed,0,2\nWhite,1,0\n", "rows or its columns"),
        ("job,p (h),d (h)\nA,3 kg,1\n", None, "kg"),
    ],
)
def test_a_refusal_names_its_cause(write, jobs, table, cause):
    with pytest.raises(twt.InputError, match=cause):
        twt.read(write(jobs), setups=table and write(table, "changes.csv"))


@pytest.mark.parametrize(
    ("jobs", "table", "header"),
    [
        ("job,p,setup (min),d (h)\nA,1,30,1\nB,2,30,1\n", None, ""),
        ("job,p,d,Priority\nA,1,1,High\nB,2,1,Low\n", None, ""),
        ("job,p,w,d,Status\nA,1,1,1,Done\nB,2,1,1,Open\n", None, ""),
        ("job,p,d,Cost of delay\nA,1,1,4\nB,2,1,3\n", None, ""),
        ("job,Length,saw time,d\nA,100,1,1\nB,200,2,1\n", None, ""),
        ("job,time per piece,how many,d\nA,1,3,1\nB,2,4,1\n", None, "how many"),
        ("job,sawing,d\nA,1,1\nB,2,1\n", None, "sawing"),
        ("job,p,duration,d\nA,1,3,1\nB,2,4,1\n", None, ""),
        ("job,p,w,d,Material arrives\nA,1,1,1,3\nB,2,1,1,0\n", None, ""),
        ("job,p,w,d,Work centre\nA,1,1,1,x\nB,2,1,1,y\n", None, ""),
        ("job,p,w,d,lot size\nA,1,1,1,3\nB,2,1,1,5\n", None, ""),
        ("job,colour,p,d\nA,x,1,1\nB,y,2,1\n", "from,to,time\nx,y,1\ny,x,2\n", ""),
        ("job,family,p,d,setup\nA,x,1,1,1\nB,y,2,1,1\n", "from,to,time\nx,y,1\ny,x,2\n", ""),
    ],
)
def test_advice_works(cli, write, jobs, table, header):
    command = ["solve", write(jobs), *(["--setups", write(table, "changes.csv")] if table else [])]
    advice = re.findall(
        r"""--(?:columns|unit|group-by|skip|priorities) (?:"[^"]*"|'[^']*'|[\w=,]+)""", cli(*command).err
    )
    assert advice
    for flag in advice:
        ran = cli(*command, *shlex.split(flag.replace("HEADER", header)))
        assert ran.code == 0 and flag not in ran.err, (flag, ran.err)


def due_in_hours(write, due, **options):
    return twt.read(write(f"job,p (h),d\nA,1,{due}\n"), **options).due_dates[0]


def test_the_calendar_is_read_as_meant(write):
    week = {"start": "2026-05-07 09:00", "shifts": "Mon-Fri 09:00-17:00"}  # from a Thursday
    monday = "2026-05-11 09:00"
    assert due_in_hours(write, monday, **week) == 16
    assert due_in_hours(write, monday, **week | {"shifts": "Mon-Fri 9am-5pm; Fri 09:00-12:00"}) == 11
    for stop in ("2026-05-08 11:00..2026-05-08 13:00", "2026-05-08 11:00..13:00", "2026-05-08 11:00-13:00"):
        assert due_in_hours(write, monday, **week, holidays=stop) == 14
    with pytest.raises(twt.InputError, match="by day or by night"):
        due_in_hours(write, monday, **week | {"shifts": "Mon-Fri 9:00-5:00"})
    with pytest.raises(twt.InputError, match="working day"):
        twt.read(write("job,p (days),d\nA,1,2026-05-11\n"), **week)


@pytest.mark.parametrize(
    "start", ["2026-03-28 08:00 Europe/Berlin", pytz.timezone("Europe/Berlin").localize(datetime(2026, 3, 28, 8))]
)
def test_local_dates_follow_the_zone_of_the_start(write, start):
    assert due_in_hours(write, "2026-03-29 08:00", start=start) == 23
    assert due_in_hours(write, "2026-03-29T09:00+02:00", start=start, shifts="08:00-16:00") == 9
