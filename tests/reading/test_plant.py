"""The tables beside the orders: machines, downtime, and changeovers by attribute."""

import json
import math
import pickle
import random
from datetime import date, datetime, time, timedelta
from fractions import Fraction

import pandas as pd
import pytest

import twt_bnb as twt
from twt_bnb.output.files import instance_bytes, schedules_bytes
from twt_bnb.output.page import page
from twt_bnb.plot import gantt

from helpers.feature_oracle import forbidden_arguments
from helpers.shop_oracle import morning_arguments, shop_arguments, with_breaks, with_forbidden_setups
from helpers.workbooks import xlsx

START = "2026-04-06 06:00"  # a Monday
ORDERS = "order,p (min),w,due,mould,colour\nA,300,1,2026-04-06 12:00,M1,red\nB,600,2,2026-04-06 20:00,M2,red\n"
ORDERS += "C,90,3,2026-04-06 09:00,M2,blue\n"
MACHINES = (
    "machine,speed,shifts,free from\nEast,1,Mon-Fri 06:00-22:00,2026-04-06 07:30\nWest,0.5,Mon-Fri 08:00-14:00,\n"
)
DOWNTIME = "machine,from,to\nEast,2026-04-06 08:00,2026-04-06 09:30\nWest,2026-04-06 22:00,2026-04-07 06:00\n"
COLOURS = "from \\ to,red,blue\nred,,5\nblue,20,\n"


@pytest.fixture
def read(write):
    def with_tables(orders=ORDERS, **options):
        tables = {key: write(text, f"{key}.csv") for key, text in options.items() if "\n" in str(text)}
        return twt.read(write(orders), **{"start": START} | options | tables)

    return with_tables


def warnings_of(jobs):
    return " ".join(note for note in jobs.notes if note.startswith("warning"))


def test_lateness_counts_while_any_machine_is_on_shift_or_else_all_time(read):
    working, elapsed = (read(machines=MACHINES, lateness=each) for each in (None, "elapsed"))
    assert working.processing_times.tolist() == [[300, 600], [600, 1200], [90, 180]]
    assert (working.breaks[0], working.breaks[1][:2]) == ([(0, 90)], [(0, 120), (480, 1080)])
    assert (elapsed.breaks[0][:2], elapsed.breaks[1][:2]) == ([(0, 90), (960, 1440)], [(0, 120), (480, 1560)])
    assert elapsed.breaks[1][5] == (4 * 1440 + 480, 7 * 1440 + 120)


@pytest.mark.parametrize("seed", range(12))
def test_any_plan_ends_when_a_walk_through_the_calendar_does(read, seed):
    """Hour by hour, with every job on one machine: so the shifts must reach far enough."""
    draw, first = random.Random(seed), datetime(2026, 3, 20, 5) + timedelta(hours=seed * 7)
    days, opens, hours = draw.sample(range(7), draw.randint(1, 5)), draw.randrange(24), draw.randint(1, 20)
    names = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    shifts = f"{' '.join(names[day] for day in days)} {opens:02}:00-{(opens + hours) % 24:02}:00"
    holidays = [first.date() + timedelta(day) for day in range(-12, draw.choice([-11, 3]))]
    down = [first + timedelta(hours=hour) for hour in sorted(draw.sample(range(400), 2))]
    lengths, release = draw.choices(range(1, 30), k=4), first + timedelta(hours=draw.randrange(900))
    orders = "p (h),d,release\n" + "".join(f"{length},{first},{release}\n" for length in lengths)
    tables = {
        "machines": f"machine,shifts\nA,{shifts}\nB,Wed 09:00-10:00\n",
        "downtime": "line,from,to\nA,{},{}\n".format(*down),
    }
    moment, left = release, sum(lengths) + 3 * 2
    while left:
        begun = moment - timedelta(hours=opens)
        on_shift = begun.weekday() in days and begun.hour < hours and begun.date() not in holidays
        moment, left = moment + timedelta(hours=1), left - (on_shift and not down[0] <= moment < down[1])
    orders = "\n".join(f"{row},{at or 'family'}" for at, row in enumerate(orders.splitlines()))
    for lateness in "working", "elapsed":
        jobs = read(orders, start=first, holidays=holidays, lateness=lateness, setups="family=2", **tables)
        plan = twt.Instance(**_arguments(jobs), frozen=[[0, 1, 2, 3], []])
        assert jobs._clock.moment_at(int(twt.solve(plan).completion_times[3]), True) == moment, lateness


def _arguments(jobs):
    names = ("processing_times", "weights", "due_dates", "release_dates", "setups", "families", "machines", "breaks")
    return {name: getattr(jobs, name) for name in names}


@pytest.mark.parametrize(
    "text",
    [
        "Our lines\n\nLine;Efficiency (%);Working hours;Busy until;Notes\n"
        'East;100;"Mon-Fri 06:00-14:00; Mon-Fri 14:00-22:00";07:30;old\n'
        "West;50;weekdays 8am to 2pm;-;\n",
        "Resource\tOEE\tDays\tShift start\tShift end\tAvailable from (h)\n"
        "East\t100%\tMon-Fri\t06:00\t14:00\t1,5\n"
        "East\t\tMon-Fri\t14:00\t22:00\t\nWest\t50 %\tMonday to Friday\t08:00\t14:00\t0\n",
        "name,speed,ready,Mon,Tue,Wed,Thu,Fri,Sat\nEast,1,90"
        + ",06:00-22:00" * 5
        + ",off\nWest,.5,now"
        + ",08:00-14:00" * 5
        + ",\n",
        "| machine | speed | shifts | free from |\n|---|---|---|---|\n"
        "| East | 1 | Mon-Fri 06:00-22:00 | 6 Apr 2026 07:30 |\n"
        "| West | 0.5x | Mon\u2013Fri: 08.00\u201314.00 | |\n",
    ],
)
def test_other_spellings_of_the_machines(read, text):
    jobs = read(machines=text)
    assert jobs == read(machines=MACHINES) and "machines, ignored" not in warnings_of(jobs)


@pytest.mark.parametrize(
    "text",
    [
        "Line;Start;Duration (h);Reason\neast;2026-04-06 08:00;1,5;oil\nWEST;2026-04-06 22:00;8;\n",
        "machine,date,from,to\nEast,2026-04-06,08:00,09:30\nWest,2026-04-06,10:00 pm,6:00 am\n",
        "resource,start date,start time,end date,end time\n"
        "East,2026-04-06,08:00,2026-04-06,09:30\nWest,2026-04-06,22:00,2026-04-07,06:00\n",
        "# stops\nmachine,from (h),to (h),duration\nEast,2,3.5,\nWest,16,,480 min\n",
        "machine,from,until\nEast,46118.333333333,46118.395833333\nWest,46118.916666667,46119.25\n",
    ],
)
def test_other_spellings_of_the_downtime(read, text):
    assert read(machines="East,West", downtime=text).breaks == {0: [(120, 210)], 1: [(960, 1440)]}


def test_a_date_alone_is_a_whole_day_and_a_stop_may_be_for_a_type_or_for_all(read):
    machines = "machine,type\nP1,press\nP2,press\nS,saw\n"
    jobs = read(machines=machines, downtime="machine,from,to\npress,2026-04-07,2026-04-08\nall,2026-04-10,\n")
    assert jobs.breaks == {0: (both := [(1080, 3960), (5400, 6840)]), 1: both, 2: both[1:]}
    assert "includes all of that day" in warnings_of(jobs)
    assert twt.Instance.from_frame(
        pd.DataFrame({"p": [1], "d": [0]}), downtime=pd.DataFrame({"from": [0.5], "to": [2]})
    ).breaks == {0: [(0.5, 2)]}


def test_under_group_by_each_machine_keeps_its_own_calendar(write):
    tables = {"machines": write(MACHINES, "m.csv"), "downtime": write(DOWNTIME, "d.csv")}
    orders = write("machine,p (min),d\nWest,60,0\nEast,60,0\n")
    found = twt.read_all(orders, group_by="machine", start=START, lateness="elapsed", **tables)
    assert [twt.solve(jobs).objective for jobs in found] == [240, 240]


def test_an_order_names_a_type_or_a_machine_or_both(read):
    machines = "work centre,count,speed\npress,2,1\nsaw,1,0.7\n"
    jobs = read(
        "p (min),d,work centre,machine\n1,0,Press,\n1,0,press,press 2\n1,0,,saw\n1,0,saw or press,\n", machines=machines
    )
    assert jobs.machines == ("press 1", "press 2", "saw")
    seconds = [[60, 60, -1], [-1, 60, -1], [-1, -1, 86], [60, 60, 86]]
    assert pd.DataFrame(jobs.processing_times * 60).fillna(-1).round(6).values.tolist() == seconds


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"machines": "machine,shifts\nEast,\nWest,never\n"}, "'West' never works"),
        ({"machines": "machine,speed\nEast,1\nWest,0\n"}, "'West' never works"),
        ({"machines": "machine,shifts\nEast,days\n"}, "machine 'East'.*'days' is not days and hours"),
        ({"machines": "machine,speed\nEast,100\nWest,80\n"}, "needs %"),
        ({"machines": "machine,speed (pcs/h)\nEast,5\n"}, "is a rate"),
        ({"machines": "machine,speed\nEast,1\neast,2\n"}, "row 3 gives machine 'east' again"),
        ({"machines": "East\nWest\n"}, "no row has headers"),
        ({"machines": "missing.csv"}, "cannot read it"),
        ({"machines": MACHINES, "start": None}, "give --start"),
        ({"machines": "East,West", "downtime": DOWNTIME.replace("West", "North")}, "row 3 names machine 'North'"),
        ({"downtime": DOWNTIME}, "names machine 'East'.*--machines"),
        ({"machines": 2, "downtime": "machine,from,to\n1,2026-04-06 08:00,\n"}, "has no end"),
        ({"machines": 2, "downtime": "machine,from,to\n,1,2\n"}, "names no machine"),
        ({"downtime": "from,to\n2026-04-06 08:00,2026-04-06 07:00\n"}, "ends before it begins"),
        ({"downtime": "from,to\nMonday,Tuesday\n"}, "row 2, column 'from'"),
        ({"orders": "order,p,d,machine type\nA,1,1,oven\n", "machines": "machine,type\nP1,press\n"}, "job 'A'.*'oven'"),
        (
            {"orders": "order,p,d,type,machine\nA,1,1,saw,P1\n", "machines": "machine,type\nP1,press\nS,saw\n"},
            "no machine can run job 'A'",
        ),
        ({"setups": ["size=5"]}, "--setups names 'size'"),
        ({"setups": "30"}, "family=30"),
        ({"orders": "order,p,d,mould\nA,1,1,M1\nB,1,1,\n", "setups": "mould=5"}, "'B' has no mould"),
        ({"lateness": "calendar"}, "working"),
    ],
)
def test_what_cannot_be_is_refused_by_name(read, options, reason):
    with pytest.raises(twt.InputError, match=reason):
        read(**options)


def test_a_column_that_is_not_understood_gets_a_warning(read):
    jobs = read(machines="machine,operator\nEast,Ann\n", downtime="machine,from,to,weekly\nEast,1,2,yes\n")
    assert "'operator'" in warnings_of(jobs) and "'weekly'; each row is one stop" in warnings_of(jobs)


def test_a_remark_under_the_machines_gets_a_warning_and_a_fence_is_none(read):
    jobs = read(machines=f"```\n{MACHINES}as of today\n```\n")
    assert len(jobs.machines) == 3 and "'as of today' stands alone" in warnings_of(jobs)


def test_changeovers_by_attribute_add_up_and_may_be_forbidden(read, write):
    colours = write(COLOURS, "colours.csv")
    jobs = read(setups=["mould=0.5 h", f"colour={colours}"], mounted="blue+M1")
    assert jobs.setups.tolist() == [[0, 30, 35], [30, 0, 5], [50, 20, 0]]
    assert jobs.first_setups.tolist() == [20, 50, 30]
    machines = "machine,current colour,mould\nEast,blue,M1\nWest,,M2\n"
    jobs = read(setups={"mould": 30, "colour": colours}, machines=machines)
    assert {at: each.tolist() for at, each in jobs.first_setups.items()} == {0: [20, 50, 30], 1: [30, 0, 0]}
    for word in "X", "never", "inf":
        jobs = read(setups={"mould": 30, "colour": write(COLOURS.replace("20", word), "colours.csv")})
        assert jobs.setups[2].tolist() == [math.inf, math.inf, 0]
        assert twt.solve(jobs).sequence[-1] == 2


def test_a_workbook_needs_no_flag_for_its_tables(read, write):
    def moment(hour):
        return datetime(2026, 4, 6) + timedelta(hours=hour)

    sheets = {
        "Machines": [["machine", "speed", "days", "start", "end", "free from"],
                     ["East", 1, "Mon-Fri", time(6), time(22), moment(7.5)],
                     ["West", 0.5, "Mon-Fri", time(8), time(14)]],
        "orders": [row.split(",") for row in ORDERS.splitlines()],
        "Down time": [["machine", "from", "to"], ["East", moment(8), moment(9.5)],
                      ["West", moment(22), date(2026, 4, 7)]],
        "changeovers by colour": [row.split(",") for row in COLOURS.splitlines()],
    }  # fmt: skip
    setups, downtime = {"colour": write(COLOURS, "colours.csv")}, DOWNTIME.replace("07 06:00", "07 00:00")
    book = write(xlsx(**sheets), "book.xlsx")
    jobs = twt.read(book, start=START, lateness="elapsed")
    assert jobs == read(machines=MACHINES, downtime=downtime, setups=setups, lateness="elapsed")
    assert "overrules sheet 'Machines'" in warnings_of(twt.read(book, start=START, machines="East,West"))
    renamed = write(xlsx(**dict(zip(["lines", "orders", "stops", "colours"], sheets.values(), strict=True))), "b.xlsx")
    named = {"machines": "lines", "downtime": "stops", "setups": "colour=colours"}
    assert jobs == twt.read(renamed, start=START, lateness="elapsed", **named)


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx", ".json"])
def test_written_instances_and_plans_read_back_whole(write, suffix):
    def unnamed(jobs):
        return jobs.breaks, jobs.machines, twt.solve(jobs).lower_bound

    draws = with_breaks(morning_arguments), with_breaks(with_forbidden_setups(shop_arguments)), forbidden_arguments
    for seed in range(32, 62):
        jobs = twt.Instance(**draws[seed % 3](seed, 5))
        if not len(jobs):
            continue
        assert pickle.loads(pickle.dumps(jobs)) == jobs
        assert unnamed(twt.read(write(instance_bytes(jobs, suffix), f"jobs{suffix}"))) == unnamed(jobs), seed
        if suffix != ".json" and (result := twt.solve(jobs)).sequence:
            assert unnamed(twt.read(write(schedules_bytes([result], suffix, False), f"plan{suffix}"))) == unnamed(jobs)
    thirds = twt.Instance([1], [1], [0], breaks=[(Fraction(1, 3), 2)])
    assert twt.read(write(instance_bytes(thirds, suffix), f"jobs{suffix}")) == thirds
    assert json.loads(instance_bytes(thirds, ".json"))["version"] == 4


def test_a_plan_read_again_with_its_flags_is_not_divided_twice(cli, write, tmp_path):
    flags = "--start", START, "--unit=minutes", "--machines", write(MACHINES.replace("0.5", "0.7"), "m.csv"), "--json"
    [first] = cli("solve", write(ORDERS), *flags, "-o", tmp_path / "plan.csv").objects
    [again] = cli("solve", tmp_path / "plan.csv", *flags, "--initial", tmp_path / "plan.csv").objects
    assert (
        again["exact_objective"]
        == first["exact_objective"]
        == cli("solve", tmp_path / "plan.csv", "--json").objects[0]["exact_objective"]
    )
    assert "would overwrite the input of --machines" in cli("solve", write(ORDERS), *flags, "-o", flags[4]).err
    setups = "--setups", f"colour={write(COLOURS, 'c.csv')}"
    assert "input of --setups" in cli("solve", write(ORDERS), *flags, *setups, "-o", tmp_path / "c.csv").err


def test_check_shows_each_table_and_each_machines_load_against_its_own_hours(cli, write):
    flags = ["--machines", write(MACHINES, "m.csv"), "--downtime", write(DOWNTIME, "d.csv"), "--setups", "mould=5"]
    [facts] = cli("check", write(ORDERS), "--start", START, *flags, "--json").objects
    assert facts["tables"]["downtime"][0] == {
        "machine": "East",
        "from": "2026-04-06 08:00:00",
        "to": "2026-04-06 09:30:00",
    }
    assert facts["tables"]["changeovers by mould"][1] == {"from \\ to": "M2", "M1": 5, "M2": 0}
    assert [(each["working_time"], each["load"]) for each in facts["machine_loads"]] == [(660, 1.1786), (360, 1.1786)]
    text = cli("check", write(ORDERS), "--start", START, *flags).out
    assert all(part in text for part in ("Mon-Fri 08:00-14:00", "2026-04-06 09:30", "118%"))


@pytest.mark.parametrize("machines", [1, 2])
def test_charts_show_each_lanes_own_breaks(machines):
    jobs = twt.Instance([4, 4, 4], [1] * 3, [0] * 3, setups=[2] * 3, machines=machines, breaks={machines - 1: [(1, 3)]})
    result = twt.solve(jobs)
    [shade] = [each for each in gantt(result).axes[0].collections if each.get_label() == "machine's break"]
    corners = shade.get_paths()[0].vertices
    assert set(corners[:, 0]) == {1, 3} and (machines == 1 or corners[:, 1].min() > 0.5)
    plan = json.loads(page([result]).partition('application/json">')[2].partition("</script>")[0])
    assert plan["laneBreaks"] == [[], [[1, 3]]][-machines:]
    assert [0, 4] in [job["setup"] for job in plan["jobs"]]
