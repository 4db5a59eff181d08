"""Columns for each feature, tables of setups, and written files that read back."""

import json

import pytest

import twt_bnb as twt
from twt_bnb.output.files import instance_bytes, schedules_bytes

from helpers.feature_oracle import solved
from helpers.paths import EXAMPLES
from helpers.workbooks import xlsx

JOBS = "job,p,d,family\nA,1,1,x\nB,2,2,y\nC,3,3,x\n"
BY_FAMILY = {"setups": [[0, 4], [5, 0]], "families": [0, 1, 0]}
BY_JOB = {"setups": [[0, 1, 2], [3, 0, 4], [5, 6, 0]]}


def three(**features):
    return twt.Instance([1, 2, 3], [1, 1, 1], [1, 2, 3], list("ABC"), **features)


@pytest.mark.parametrize(
    ("heading", "cells", "features"),
    [
        *((name, ["0", "", "2.5"], {"release_dates": [0, 0, 2.5]}) for name in ("r", "Release", "ready time", "r_j")),
        ("Deadline", ["9", "-", ""], {"deadlines": [9, None, None]}),
        ("earliness", ["1", "0", "2"], {"earliness_weights": [1, 0, 2]}),
        ("Late fee", ["1", "", "2"], {"late_fees": [1, 0, 2]}),
        ("setup", ["1", "0", "2"], {"setups": [1, 0, 2]}),
        ("predecessors", ["", "A", '"A, B"'], {"precedences": [(0, 1), (0, 2), (1, 2)]}),
        ("successors", ["B C", "-", ""], {"precedences": [(0, 1), (0, 2)]}),
    ],
)
def test_columns(write, heading, cells, features):
    rows = "".join(f"{name},{k},1,{k},{cell}\n" for k, (name, cell) in enumerate(zip("ABC", cells, strict=True), 1))
    assert twt.read(write(f"job,p,w,due,{heading}\n{rows}")) == three(**features)


def test_dates_and_layouts_without_a_header(write):
    text = "p (hours),due,ready,deadline\n1,2026-03-03,2026-03-02 10:00,\n2,2026-03-02,,2026-03-04\n"
    jobs = twt.read(write(text), start="2026-03-02 08:00")
    assert (jobs.release_dates.tolist(), jobs.deadlines) == ([2, 0], [None, 40])
    jobs = twt.read(write("2\n5 1 9 2 3\n4 0 8 0 6\n"), "p,r,d,e,w", idle=False)
    assert jobs == twt.Instance([5, 4], [3, 6], [9, 8], release_dates=[1, 0], earliness_weights=[2, 0], idle=False)
    assert twt.read(write("p,deadline\n1,2\n")) == twt.Instance([1], [1], [2])
    assert twt.read(write("p,d,late fee\n1,2,3\n")) == twt.Instance([1], [0], [2], late_fees=[3])


@pytest.mark.parametrize(
    ("table", "features"),
    [
        (",x,y\nx,,4\ny,5,-\n", BY_FAMILY),
        ("Changeovers\nfrom;y;x\ny;0;5\nx;4;0\n", BY_FAMILY),
        ("to \\ from,x,y\nx,0,5\ny,4,0\n", BY_FAMILY),
        (",x,y,z\nx,0,4,1\ny,5,0,1\nz,1,1,0\n", BY_FAMILY),
        ("from,to,time\nx,y,4\ny,x,5\nstart,x,1\nstart,y,2\n", BY_FAMILY | {"first_setups": [1, 2]}),
        (",A,B,C\nA,0,1,2\nB,3,0,4\nC,5,6,0\n", BY_JOB),
        ("0 1 2\n3 0 4\n5 6 0\n", BY_JOB),
        ("to,from,setup\nB,A,1\nC,A,2\nA,B,3\nC,B,4\nA,C,5\nB,C,6\n", BY_JOB),
    ],
)
def test_tables_of_setups(write, table, features):
    assert twt.read(write(JOBS), setups=write(table, "setups.csv")) == three(**features)


def test_setups_in_a_sheet_in_json_and_in_cicirellos_layout(write):
    path = write(xlsx(jobs=[line.split(",") for line in JOBS.split()], times=[[None, "x", "y"], ["x", 0, 4], ["y", 5]]))
    assert twt.read(path, setups="times") == twt.read(path, setups=path) == three(**BY_FAMILY)
    document = {"job": list("ABC"), "p": [1, 2, 3], "d": [1, 2, 3], "precedences": [["A", "C"]], **BY_FAMILY}
    assert twt.read(write(json.dumps(document))) == three(precedences=[(0, 2)], **BY_FAMILY)
    text = "Problem Size: 2\nBegin Problem Specification\nProcess Times:\n1\n2\nWeights:\n3\n4\nDuedates:\n5\n6\n"
    text += "Setup Times:\n-1\t0\t7\n-1\t1\t8\n0\t1\t9\n1\t0\t10\nEnd Problem Specification\n"
    assert twt.read(write(text)) == twt.Instance([1, 2], [3, 4], [5, 6], setups=[[0, 9], [10, 0]], first_setups=[7, 8])
    with pytest.raises(twt.InputError, match="no setup from 0 to 1"):
        twt.read(write(text.replace("0\t1\t9\n", "")))


@pytest.mark.parametrize(
    ("jobs", "table", "message"),
    [
        (JOBS, "from,to,time\nx,y,4\n", "no setup from 'y' to 'x'"),
        (JOBS, "from,to,time\nx,y,4\ny,x,-5\n", "row 3: the setup from 'y' to 'x', '-5', is negative"),
        (JOBS, "from,to,time\nx,y,4\ny,x,5\nx,q,1\n", "names 'q'"),
        (JOBS, "from,to,time\nx,y,4\ny,x,5\nx,y,1\n", "another time"),
        (JOBS, "x,y,4\ny,x,5\n", "headers from, to and time"),
        ("job,p,d,after\nA,1,1,B\nB,1,1,A\n", None, "cycle: 'A' before 'B' before 'A'"),
        ("job,p,d,after\nA,1,1,Z\n", None, "row 2, column 'after' names 'Z'"),
        ("job,p,d,after\nA,1,1,\nA,1,1,\nB,1,1,A\n", None, "more than one job"),
    ],
)
def test_bad_relations_are_refused(write, jobs, table, message):
    with pytest.raises(twt.InputError, match=message):
        twt.read(write(jobs), setups=table and write(table, "setups.csv"))


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx", ".json"])
def test_written_instances_and_schedules_read_back(write, suffix):
    for seed in range(0, 384, 1 if suffix != ".xlsx" else 5):
        jobs, _, best = solved(seed)
        if not len(jobs):
            continue
        twin = twt.read(write(instance_bytes(jobs, suffix)))
        assert twt.solve(twin).lower_bound == best, seed
        assert suffix != ".json" or twin == jobs, seed
        result = twt.solve(jobs)
        if result.sequence and suffix != ".json":
            twin = twt.read(write(schedules_bytes([result], suffix, False)))
            assert twin.cost(range(len(jobs))) == twt.solve(twin).objective == best, seed


def test_awkward_names_survive_as_predecessors(write):
    jobs = twt.Instance([1] * 4, [1] * 4, [1] * 4, ["=a", "b, c", "-", 'd"'], precedences=[(0, 3), (1, 3), (2, 1)])
    for suffix in (".csv", ".xlsx", ".json"):
        assert twt.read(write(instance_bytes(jobs, suffix))).precedences == jobs.precedences


def test_the_command_generates_solves_draws_and_exits_3_without_a_schedule(cli, write, tmp_path):
    flags = "--release-spread .5 --deadline-slack .2 --max-earliness 3 --max-fee 9 --max-setup 9 --families 3"
    assert cli("generate", 9, *flags.split(), "--precedence-density", 0.2, "-o", tmp_path / "a.csv").code == 0
    ran = cli("solve", tmp_path / "a.csv", "--plot", tmp_path / "a.svg")
    assert ran.code == 0 and "optimal, total cost" in ran.out and "setup before" in ran.out
    kept = write("kept", "plan.csv")
    ran = cli("solve", write("p,d,deadline\n2,1,1\n"), "-o", kept, "--certificate", tmp_path / "c.json")
    assert (ran.code, kept.read_text()) == (3, "kept")
    assert "infeasible" in ran.out and "cannot meet its deadline" in ran.err
    assert "no schedule is feasible" in cli("verify", tmp_path / "jobs.csv", tmp_path / "c.json").out


@pytest.mark.parametrize(
    ("name", "options", "marks"),
    [
        ("orders", {}, {"release", "deadline", "idle", "early"}),
        ("paint_shop", {"setups": EXAMPLES / "paint_changes.csv"}, {"setup"}),
        ("two_machines", {"start": "2026-03-13 08:00", "shifts": "Mon-Fri 08:00-16:00"}, {"break"}),
    ],
)
def test_the_examples_are_solved_and_drawn(name, options, marks):
    result = twt.solve(twt.read(EXAMPLES / f"{name}.csv", **options))
    legend = twt.plot.gantt(result).axes[0].get_legend()
    assert result.status == "optimal"
    assert marks <= {text.get_text().split(" (")[0] for text in legend.get_texts()}


def test_no_public_file_of_a_richer_problem_passes_for_a_plain_one(data):
    for folder in (
        "idle",
        "earliness",
        "common-due-date",
        "precedences",
        "setups/rubin",
        "setups/families/tight/J20_F3",
    ):
        for path in sorted((data / folder).iterdir())[1::23]:
            try:
                jobs = twt.read(path)
            except twt.InputError:
                continue
            assert jobs.families is not None, path
    assert twt.read(data / "setups" / "cicirello" / "wt_sds_1.instance").setups.shape == (60, 60)
