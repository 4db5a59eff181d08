"""Orders of several operations in files: a row for each step, routings, columns of steps, lags and tools."""

import pandas as pd
import pytest

import twt_bnb as twt
from twt_bnb.output.figures import figures
from twt_bnb.output.files import instance_bytes, schedules_bytes

from helpers.list_oracle import solved_list

STEPS = "order,{},machine,p,d\nA,{},Saw,3,6\nA,{},Drill,4,6\nB,{},Drill,2,4\nB,{},Saw,5,4\n"
ORDERS = "order,product,quantity,weight,due\nA,Gate,2,3,9\nB,shelf,1,1,4\n"
ROUTINGS = "product,step,machine,time per piece,setup\nGate,20,Weld,3,0\nGate,10,Cut,2,1\nShelf,10,Cut,5,2\n"


def links(jobs):
    return {(jobs.names[a], jobs.names[b]): lag for (a, b), lag in zip(jobs.precedences, jobs.lags, strict=True)}


def warnings_of(jobs):
    return " ".join(note for note in jobs.notes if note.startswith("warning"))


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [("step", 10, 20), ("Op. no", 9, 10), ("Seq", 1, 2), ("Folge", 10, 20), ("Operation", "cut", "bore")],
)
def test_a_row_for_each_step(write, heading, first, second):
    jobs = twt.read(write(STEPS.format(heading, first, second, first, second)), machines="auto")
    assert links(jobs) == {(f"{order}/{first}", f"{order}/{second}"): 0 for order in "AB"}
    assert jobs.weights.tolist() == [0, 1, 0, 1]
    assert ("run in turn" in warnings_of(jobs)) == (heading in ("Seq", "Folge"))
    result = twt.solve(jobs)
    assert result.objective == 5 and figures(result)[1][:2] == ["orders late", "2"]


def test_steps_go_by_number_and_an_order_may_say_its_date_once(write):
    text = "order,step,machine,p,w,d\nA,Op 10,Drill,4,,\nB,Op 1,Saw,1,2,5\nA,Op 9,Saw,3,7,6\nA,Op 9,Drill,8,,\n"
    jobs = twt.read(write(text), machines="Saw,Drill")
    assert links(jobs) == {("A/Op 9", "A/Op 10"): 0} and not warnings_of(jobs)
    assert (jobs.weights.tolist(), jobs.due_dates.tolist()) == ([7, 2, 0], [6, 5, 6])
    assert jobs.processing_times.tolist()[2] == [3, 8]


def test_finished_steps_are_skipped_and_a_begun_one_is_frozen(write):
    text = "order,step,machine,p,d,status,frozen\nA,1,Saw,3,6,done,\nA,2,Drill,4,6,,1\nB,1,Drill,2,1,,\n"
    jobs = twt.read(write(text), machines="auto", skip="status=done")
    assert jobs.names == ("A/2", "B/1") and twt.solve(jobs).objective == 5


def test_an_order_may_wait_for_another(write):
    text = "order,step,machine,p,d,after\nA,1,Saw,3,6,\nA,2,Drill,4,6,\nKit,1,Saw,2,9,A\nKit,2,Drill,2,9,\n"
    assert set(links(twt.read(write(text), machines="auto"))) == {("A/1", "A/2"), ("A/2", "Kit/1"), ("Kit/1", "Kit/2")}


@pytest.mark.parametrize(
    ("heading", "lags", "expected", "stray"),
    [
        ("lag", (2, 3, ""), [2, 3], False),
        ("lag", ("", 2, 3), [2, 3], False),
        ("transfer time", (1, 2, 3), [1, 2], True),
        ("lag before", (1, 2, 3), [2, 3], True),
    ],
)
def test_a_lag_lies_on_the_side_that_the_table_shows(write, heading, lags, expected, stray):
    rows = "".join(f"A,{step},M{step},1,0,{lag}\n" for step, lag in enumerate(lags, 1))
    jobs = twt.read(write(f"order,step,machine,p,d,{heading}\n{rows}"), machines="auto")
    assert jobs.lags == expected and ("lag is ignored" in warnings_of(jobs)) == stray


def test_a_lag_beside_predecessors_follows_each(write):
    jobs = twt.read(write("job,p,d,after,lag\nA,1,0,,\nB,1,0,,\nC,1,0,A;B,2.5\n"))
    assert links(jobs) == {("A", "C"): 2.5, ("B", "C"): 2.5} and twt.solve(jobs).objective == 8.5


def test_routings_come_from_a_file_or_a_frame(write, tmp_path):
    (path := tmp_path / "routings.csv").write_text(ROUTINGS)
    for routings in path, pd.read_csv(path):
        jobs = twt.read(write(ORDERS + "Total,,3,,\n"), routings=routings)
        assert links(jobs) == {("A/10", "A/20"): 0} and jobs.machines == ("Cut", "Weld") and not warnings_of(jobs)
        assert twt.solve(jobs).objective == 3 * 2 + 8
    twice = twt.read(write(ORDERS.replace("B,", "A,")), routings=path)
    assert twice.names == ("A (row 2)/20", "A (row 2)/10", "A (row 3)/10")
    text = "product,quantity,due,status\nGate,2,9,\nGone,1,1,done\nGate,1,4,\n"
    assert len(twt.read(write(text), routings=path, skip="status=done").precedences) == 2


def test_columns_of_steps(write):
    path = write("order,Weld (min),Cut (min),Bend (min),due (h)\nA,30,10,,1\nB,0,20,40,0.5\n")
    jobs = twt.read(path, steps="Cut,Bend,Weld")
    assert links(jobs) == {("A/1", "A/3"): 0, ("B/1", "B/2"): 0} and not warnings_of(jobs)
    assert jobs.due_dates.tolist() == [60, 60, 30, 30] and twt.solve(jobs).objective == 30


@pytest.mark.parametrize(
    ("text", "options", "reason"),
    [
        (ORDERS + "C,Door,1,1,1\n", {"routings": ROUTINGS}, "row 4: the routings have no steps for 'Door'"),
        ("order,quantity,due\nA,1,2\n", {"routings": ROUTINGS}, "the orders have no such column"),
        (ORDERS, {"routings": "step,machine,time\n1,Cut,2\n"}, "no column names the products"),
        (ORDERS, {"routings": "product,step,time\nGate,1,2\n"}, "where each step runs"),
        (STEPS.format("step", 1, "n/a", 1, 2), {"machines": "auto"}, "numbers for only some steps"),
        ("order,Cut,due\nA,1,2\n", {"steps": "Cut,Bend"}, "--steps names 'Bend'"),
        ("order,Cut (h),Bend (min),due\nA,1,2,3\n", {"steps": "Cut,Bend"}, "the same unit"),
        ("order,Cut,Bend,due\nA,,,3\n", {"steps": "Cut,Bend"}, "no time for any"),
        (STEPS.format("step", 1, 2, 1, ""), {"machines": "auto"}, "row 5 has no 'step'"),
        (STEPS.format("step", 1, "01", 1, 2), {"machines": "auto"}, "one step in two ways"),
        (STEPS.format("step", 1, 2, 1, 2) + "a,3,Saw,1,6\n", {"machines": "auto"}, "one order or several"),
        (STEPS.format("step", "cut", "bore", 1, 2) + "A,cut,Mill,1,6\n", {"machines": "auto"}, "comes back to a step"),
        ("job,p,d,tool\nA,1,0,T1 + T2\n", {"machines": 2}, "can need only one"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cause(write, tmp_path, text, options, reason):
    if "routings" in options:
        (path := tmp_path / "routings.csv").write_text(options["routings"])
        options = {"routings": path}
    with pytest.raises(twt.InputError, match=reason):
        twt.read(write(text), **options)


def test_a_tool_keeps_its_name_and_a_mould_is_one_only_on_request(write):
    text = "job,p,d,{}\nA,2,2,=T1\nB,2,2,=t1\nC,1,3,\n"
    jobs = twt.read(write(text.format("Tool")), machines=2)
    assert jobs.tools == [0, 0, None] and b"=T1" in schedules_bytes([twt.solve(jobs)], ".csv", False)
    assert twt.read(write(text.format("mould")), "tool=mould", machines=2) == jobs
    assert '--columns "tool=mould"' in warnings_of(twt.read(write(text.format("mould")), machines=2))
    assert "is ignored" in warnings_of(twt.read(write(text.format("Tool")), machines=2, idle=False))


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_instances_and_schedules_read_back(tmp_path, suffix):
    path = tmp_path / f"jobs{suffix}"
    for seed in range(60):
        jobs, _, best = solved_list(seed)
        path.write_bytes(instance_bytes(jobs, suffix))
        again = twt.read(path)
        assert (links(again), again.tools) == (links(jobs), jobs.tools), seed
        result = twt.solve(again)
        assert result.lower_bound == best, seed
        if suffix != ".json" and result.sequence:
            path.write_bytes(schedules_bytes([result], suffix, False))
            again = twt.read(path)
            assert links(again) == links(jobs) and twt.solve(again).objective == best, seed
