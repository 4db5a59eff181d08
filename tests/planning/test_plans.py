"""Scoring a plan, its reasons, its baseline, and staying near it."""

import csv
import io
import itertools
import json
import math
import random
from datetime import datetime

import openpyxl
import pytest

import twt_bnb as twt
from twt_bnb.output.files import schedules_bytes

from helpers.list_oracle import solved_list
from helpers.paths import EXAMPLES
from helpers.shop_oracle import morning_arguments, solved_shop


def cases():
    yield from ((seed, *solved_list(seed)) for seed in range(200))
    yield from ((seed, *solved_shop(seed, 6, morning_arguments)) for seed in range(200))


def test_our_own_plan_scores_as_it_was_written(write):
    for seed, jobs, _, best in cases():
        if best < math.inf and len(jobs):
            result = twt.solve(jobs)
            for plan in result, *(write(schedules_bytes([result], kind, False)) for kind in (".csv", ".json")):
                scored = twt.score(jobs, plan)
                assert (scored.faults, scored.objective, scored.sequences) == ((), best, result.sequences), seed
                assert twt.changes(result, plan).to_dict()["baseline"] == result.figures._asdict(), seed


def test_a_plan_is_broken_just_when_it_has_no_cost():
    broken = 0
    for seed, jobs, _, _ in cases():
        draw, sequences = random.Random(seed), [[] for _ in jobs.machines]
        for job in draw.sample(range(len(jobs)), len(jobs)):
            draw.choice(sequences).append(job)
        scored = twt.score(jobs, sequences)
        try:
            assert (scored.objective, scored.faults) == (jobs.cost(sequences), ()), seed
        except twt.InputError:
            assert scored.status == "broken", seed
            broken += 1
        assert sum(scored.table()["cost"]) == scored.objective == scored.figures.cost, seed
        assert schedules_bytes([scored], ".html", False) and json.dumps(scored.to_dict())
    assert broken > 100


def test_every_fault_is_named(write, cli):
    book = "job,p,d,deadline,after,frozen,machine\na,2,1,3,,,X\nb,2,9,,a,,\nc,2,9,,,X: 1,X\nd,1,9,,,,Y\ne,1,9,,,,\n"
    plan = write("job,machine\nb,X\nd,X\na,X\nc,X\nc,Y\nold,Y\n", "plan.csv")
    ran = cli("score", write(book), "--machines", "X,Y", "--plan", plan, "--json")
    assert (ran.code, ran.objects[0]["status"]) == (3, "broken")
    assert ran.objects[0]["faults"] == [
        "it lists 'c' again; only the first row counts",
        "it lacks 'e', here put last",
        "machine 'X' cannot run job 'd'; here it runs on 'Y'",
        "job 'c' is frozen in place 1 on 'X'",
        "job 'a' must come before job 'b'",
        "job 'a' cannot end before 4, past its deadline 3",
    ]
    assert "'old'" in ran.err
    other = write("job\nz\n", "other.csv")
    assert "names none of the jobs" in cli("score", write(book), "--machines", "X,Y", "--plan", other).err


def test_the_waits_of_a_late_order_add_up_to_its_end():
    causes = set()
    for seed, jobs, _, best in cases():
        if best < math.inf and len(jobs):
            result = twt.solve(jobs)
            times = dict(zip(result.sequence, result.table()["processing_time"], strict=True))
            assert len(result.late_orders) == result.figures.late_orders
            for order in result.late_orders:
                assert sum(order.waits.values()) + times[order.job] == result.completion_times[order.job], seed
                assert min(order.waits.values(), default=1) > 0 and order.lateness_alone <= order.lateness, seed
                causes |= set(order.waits)
    assert len(causes) == 6


def test_each_cause_gets_its_own_time():
    times, links = [[2, None], [None, 3], [6, None]], {"precedences": [(0, 1)], "lags": [1], "tools": [None, 0, 0]}
    more = {"release_dates": [1, 0, 0], "breaks": {1: [(10, 14)]}, "setups": {1: [0, 1, 0]}}
    (order,) = twt.score(twt.Instance(times, [0, 1, 0], [0, 5, 99], **links, **more), [[0, 2], [1]]).late_orders
    assert (order.lateness, order.lateness_alone, order.waits) == (2, 2, {"earlier steps": 3, "material": 1})
    jobs = twt.Instance(times, [0, 1, 9], [0, 5, 0], **links, **more | {"breaks": {1: [(11, 14)]}})
    order = twt.score(jobs, [[2, 0], [1]]).late_orders[-1]
    assert order.waits == {"other orders": 5, "earlier steps": 3, "breaks": 3, "material": 1}
    jobs = twt.Instance([[4, None], [None, 1]], [9, 1], [4, 1], tools=[0, 0], setups={1: [0, 2]})
    assert twt.solve(jobs).late_orders[0].waits == {"a tool": 4, "changeovers": 2}


def test_a_baseline_keeps_its_own_calendar(write, cli, tmp_path):
    book = write("order,p (hours),due date\nA,8,2026-03-13 16:00\nB,8,2026-03-16 08:00\n")
    for plan in (tmp_path / f"week.{kind}" for kind in ("csv", "xlsx", "json")):
        cli("solve", book, "--start", "2026-03-13 08:00", "--shifts", "Mon-Fri 08:00-16:00", "-o", plan)
        saturday = "--start", "2026-03-13 08:00", "--shifts", "Mon-Sat 08:00-16:00", "--baseline", plan
        found = cli("solve", book, *saturday, "--json").objects[0]["changes"]
        assert (found["baseline"]["cost"], found["figures"]["cost"]) == (8, 0)
        assert (found["became_on_time"], found["became_late"], found["moved"]) == (["B"], [], [])
        assert "became on time (1): B" in cli("score", book, *saturday, "--plan", plan).out


def moved(earlier, sequence):
    """By trying every set that could stay."""
    old = [job for job in sequence if job in earlier]
    stays = (kept for size in range(len(old), -1, -1) for kept in itertools.combinations(old, size))
    return len(old) - len(next(kept for kept in stays if sorted(kept, key=earlier.index) == list(kept)))


def test_staying_near_keeps_the_budget_and_the_truth_and_seldom_moves_more_than_it_must():
    more = dearer = 0
    for seed in range(60):
        jobs, earlier = (
            twt.generate(6, 0.6, 0.6, seed, max_setup=20 * (seed % 2)),
            random.Random(seed).sample(range(6), 6),
        )
        costs = {order: jobs.cost(order) for order in itertools.permutations(range(6))}
        result, best = twt.solve(jobs, initial=earlier, stay_near=0.2, certify=True), min(costs.values())
        assert best == result.lower_bound == twt.verify(jobs, result.certificate) <= result.objective <= 1.2 * best
        assert (result.status == "optimal") == (result.objective == best) == (result.certificate["kind"] != "bound")
        more += moved(earlier, result.sequence) > min(moved(earlier, o) for o in costs if costs[o] <= 1.2 * best)
        dearer += result.stop_reason == "stay_near"
    assert more <= 4 and dearer > 10


def test_staying_near_works_in_every_mix():
    for seed, jobs, _, best in cases():
        if best < math.inf:
            first = twt.solve(jobs, time_limit=0)
            result = twt.solve(jobs, initial=first, stay_near=0.5)
            assert best == result.lower_bound <= jobs.cost(result) == result.objective <= 1.5 * best, seed
            assert first.sequence is None or first.objective > 1.5 * best or not twt.changes(result, first).moved, seed


@pytest.mark.parametrize(("share", "reason"), [("2%", "needs the plan"), ("2", "not a share"), ("1", "not a share")])
def test_stay_near_is_refused_with_the_cause(cli, capsys, share, reason):
    try:
        assert reason in cli("solve", EXAMPLES / "workshop.csv", "--stay-near", share).err
    except SystemExit:
        assert reason in capsys.readouterr().err


BOOK = """order,Customer,=Qty,Status,Machine,release,p (hours),due date
A,=cmd(),007,Completed,M1,5,2,2026-03-13 10:00
B,"Smith, J",12,Open,M2,9,3,2026-03-13 12:00
"""


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_columns_that_were_not_read_come_along_and_are_not_read_back(write, suffix):
    jobs = twt.read(write(BOOK), "r=_", start="2026-03-13 08:00")
    data = schedules_bytes([twt.solve(jobs)], suffix, False)
    if suffix == ".csv":
        header, first, _ = csv.reader(io.StringIO(data.decode()))
        assert (header[2], first[1], first[header.index("due_at")]) == ("'=Qty", "'=cmd()", "2026-03-13 10:00:00")
    else:
        header, first, _ = openpyxl.load_workbook(io.BytesIO(data)).active.values
        assert (header[2], first[1], first[header.index("due_at")]) == ("=Qty", "=cmd()", datetime(2026, 3, 13, 10))
    again = twt.read(write(data, f"plan{suffix}"))
    assert again == jobs and not [note for note in again.notes if "warning" in note]
    assert list(again.details.values()) == list(jobs.details.values())
    assert (again.details["=Qty"], again.details["Machine (given)"]) == (["007", 12], ["M1", "M2"])
    assert twt.read(write(data, f"plan{suffix}"), "r=release").release_dates.tolist() == [5, 9]
    assert twt.read(write(data, f"plan{suffix}"), skip="Status=Completed").names == ("B",)


def test_a_sheet_that_was_rearranged_by_hand_still_scores_and_serves_as_a_baseline(write):
    tables = {"routings": EXAMPLES / "joinery_routings.csv", "machines": EXAMPLES / "joinery_machines.csv"}
    jobs = twt.read(EXAMPLES / "joinery_orders.csv", start="2026-04-06 07:00", **tables)
    result, text = twt.solve(jobs), io.StringIO()
    header, *rows = csv.reader(io.StringIO(schedules_bytes([result], ".csv", False).decode()))
    csv.writer(text).writerows(row[::-1] for row in (header, *sorted(rows, key=lambda row: row[0][::-1][1:])))
    scored = twt.score(jobs, plan := write(text.getvalue()))
    assert scored.objective > result.objective and not scored.faults
    assert twt.changes(result, plan).baseline == scored.figures
    assert (
        twt.score(jobs, write("order\nSchool/10\nno such, order\n")).notes[0].startswith("the plan's 'no such, order'")
    )
