"""Shifts, time zones, machines and tables."""

import random
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pandas as pd
import polars as pl
import pytest

import twt_bnb as twt
from twt_bnb.model.worktime import WorkClock
from twt_bnb.reading.options.calendar import parse_shifts

HOUR = timedelta(hours=1)


def test_working_time_agrees_with_counting_the_hours():
    for seed in range(60):
        draw = random.Random(seed)
        shifts = [(draw.randrange(7), draw.randrange(24), draw.randint(1, 24)) for _ in range(draw.randint(1, 6))]
        names = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
        text = "; ".join(f"{names[day]} {start:02}:00-{(start + hours) % 24:02}:00" for day, start, hours in shifts)
        origin, holiday = datetime(2026, 3, 10, draw.randrange(24)), date(2026, 3, draw.randint(5, 20))
        days = (datetime(2026, 2, 1) + timedelta(step) for step in range(90))
        worked = {
            day + (start + hour) * HOUR
            for day in days
            for weekday, start, hours in shifts
            for hour in range(hours if day.weekday() == weekday and day.date() != holiday else 0)
        }
        clock = WorkClock(origin, HOUR, parse_shifts(text, []), frozenset([holiday]))
        for moment in (origin + draw.randint(-300, 600) * HOUR for _ in range(20)):
            assert clock.time_at(moment) == sum((hour < moment) - (hour < origin) for hour in worked), text
        for count, hour in enumerate(sorted(hour for hour in worked if hour >= origin)[:30]):
            assert (clock.moment_at(count), clock.moment_at(count + 1, ending=True)) == (hour, hour + HOUR), text


def test_work_pauses_and_lateness_counts_in_working_time(write):
    path = write("job,p (hours),w,due\nA,8,2,2026-03-13 16:00\nB,3,1,2026-03-14 12:00\n")
    jobs = twt.read(path, start="2026-03-13 08:00", shifts="Mon-Fri 08:00-12:00, 12:30-16:30", holidays=["2026-03-16"])
    table = twt.solve(jobs).table()
    assert jobs.due_dates.tolist() == [7.5, 8]
    assert (table["job"], table["tardiness"]) == (["A", "B"], [0.5, 3])
    assert table["starts_at"] == ["2026-03-13 08:00:00", "2026-03-17 08:00:00"]
    assert table["ends_at"] == ["2026-03-13 16:30:00", "2026-03-17 11:00:00"]


@pytest.mark.parametrize("shifts", ["Mon-Fri", "9-5", "Mon 25:00-26:00", "Someday 08:00-09:00", "", "08:61-10:00"])
def test_bad_shifts_are_refused(write, shifts):
    with pytest.raises(twt.InputError, match="--shifts"):
        twt.read(write("p,d\n1,1\n"), start="2026-03-13", unit="hours", shifts=shifts)


@pytest.mark.parametrize("library", [pd, pl])
def test_elapsed_time_is_counted_across_a_change_of_the_clocks(library):
    start, due = (datetime(2026, 3, day, 12, tzinfo=ZoneInfo("Europe/Warsaw")) for day in (28, 29))
    for origin in (start, "2026-03-28 12:00+01:00", "2026-03-28 12:00 Europe/Warsaw"):
        jobs = twt.Instance.from_frame(library.DataFrame({"p": [23], "d": [due]}), start=origin, unit="hours")
        assert (jobs.due_dates[0], twt.solve(jobs).table()["ends_at"]) == (23, ["2026-03-29 12:00:00+02:00"])


def test_each_machine_is_an_instance_in_one_file(cli, write, tmp_path):
    path = write("job,machine,p,d\na,Saw,2,1\nb,Mill,3,1\nc,Saw,2,1\n")
    ran = cli("solve", path, "--group-by", "machine", "--json", "-o", tmp_path / "plan.csv")
    assert [(found["name"], found["objective"]) for found in ran.objects] == [("Saw", 4), ("Mill", 2)]
    assert [jobs.names for jobs in twt.read_all(tmp_path / "plan.csv")] == [("a", "c"), ("b",)]
    with pytest.raises(twt.InputError, match="row 3 has no 'machine'"):
        twt.read_all(write("job,machine,p,d\na,Saw,2,1\nb,,3,1\n"), group_by="machine")


def test_a_result_is_a_table_and_escapes_names_in_a_notebook():
    result = twt.solve(twt.Instance([1.5, 2], [1, 9], [0, 0], ["<script>$x$", "b"], deadlines=[None, 5]))
    for library in (pd, pl):
        frame = library.DataFrame(result.table())
        assert (list(frame["job"]), list(frame["completion"])) == (["b", "<script>$x$"], [2, 3.5])
    page = result._repr_html_()
    assert "&lt;script&gt;" in page and "<script>" not in page and "$x$" not in page


def test_any_label_can_be_drawn(tmp_path):
    bound = twt.lower_bound(twt.generate(5))
    figure = twt.plot.comparison({"$a_$": bound, "_b": bound})
    figure.savefig(tmp_path / "a.png")
    assert [text.get_text() for text in figure.legends[0].get_texts()][:2] == ["$a_$", "_b"]


def test_machines_that_are_spelled_almost_alike_get_a_warning(write):
    path = write("machine,p,d\nS\u00e4ge,1,1\nSa\u0308ge,2,1\nS\u00c4GE.,3,1\nLathe,4,1\n")
    instances = twt.read_all(path, group_by="machine")
    assert [len(jobs) for jobs in instances] == [2, 1, 1]
    assert any("different groups" in note and "Lathe" not in note for note in instances[0].notes)
