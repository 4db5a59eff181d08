"""Files about several machines."""

import json
import re

import pandas as pd
import pytest

import twt_bnb as twt
from twt_bnb.output.files import instance_bytes, schedules_bytes
from twt_bnb.plot import gantt

from helpers.shop_oracle import MIXES, shop_arguments

OWN_TIMES = twt.Instance([[4, 6], [2, None], [None, 3]], [1, 2, 3], [5, 4, 3], list("ABC"), machines=["East", "West"])
ELIGIBLE = twt.Instance([[4, 4], [2, None], [None, 3]], [1, 2, 3], [5, 4, 3], list("ABC"), machines=["East", "West"])


@pytest.mark.parametrize("machines", ["auto", "East,West", ["East", "West"], 2])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("job,East,West,w,d\nA,4,6,1,5\nB,2,,2,4\nC,-,3,3,3\n", OWN_TIMES),
        ("job;Time on East (h);Time on West (min);w;d (h)\nA;4;360;1;5\nB;2;n/a;2;4\nC;;180;3;3\n", OWN_TIMES),
        ("job,w,d,p_East,p_West\nA,1,5,4,6\nB,2,4,2,\nC,3,3,,3\n", OWN_TIMES),
        ("job,machine,p,w,d\nA,East,4,1,5\nB,East,2,2,4\nA,West,6,1,5\nC,west,3,3,3\n", OWN_TIMES),
        ('job,p,w,d,Compatible machines\nA,4,1,5,"East, West"\nB,2,2,4,East\nC,3,3,3,West\n', ELIGIBLE),
        ("job,p,w,d,lines\nA,4,1,5,any\nB,2,2,4,East\nC,3,3,3,West\n", ELIGIBLE),
        ('[{"job": "A", "p": {"East": 4, "West": 6}, "w": 1, "d": 5}, {"job": "B", "p": {"East": 2}, "w": 2, "d": 4},'
         '{"job": "C", "p": {"West": 3}, "w": 3, "d": 3}]', OWN_TIMES),
    ],
)  # fmt: skip
def test_the_shapes_of_a_file(write, text, expected, machines):
    assert twt.read(write(text), machines=machines) == expected


def test_marks_numbers_and_frames(write):
    marks = "job,p,w,d,East,West\nA,4,1,5,x,yes\nB,2,2,4,1,0\nC,3,3,3,,x\n"
    assert twt.read(write(marks), machines="East,West") == ELIGIBLE
    numbered = twt.read(write("Times in hours\njob,M1,M2,M3,d (min)\nA,1,2,3,60\n"), machines=3)
    assert (numbered.machines, numbered.processing_times.tolist()) == (("M1", "M2", "M3"), [[1, 2, 3]])
    assert numbered.due_dates == [1]
    frame = pd.DataFrame(
        {"job": list("ABC"), "East": [4, 2, None], "West": [6, None, 3], "w": [1, 2, 3], "d": [5, 4, 3]}
    )
    assert twt.Instance.from_frame(frame, machines="East,West") == OWN_TIMES
    assert twt.read(write("p,w,d\n1,2,3\n"), machines=3) == twt.Instance([1], [2], [3], machines=3)


def test_a_first_row_may_count_the_machines(write):
    path = write("2 3\n5 9 1\n4 2 7\n")
    assert twt.read(path, "p,d,w", machines="auto") == twt.Instance([5, 4], [1, 7], [9, 2], machines=3)


def test_json_has_a_key_for_machines(write):
    for seed in range(0, 2 * MIXES, 3):
        arguments = {key: value for key, value in shop_arguments(seed).items() if value is not None}
        if arguments["weights"]:
            assert twt.read(write(json.dumps(arguments))) == twt.Instance(**arguments), seed


def test_changeovers_by_machine(write):
    jobs = write("job,family,East,West,d\nA,x,1,1,1\nB,y,1,1,1\nC,z,1,,1\n")
    east = "".join(f"East,{one},{other},5\n" for one in "xyz" for other in "xyz" if one != other)
    table = "machine,from,to,time\n" + east + "West,x,y,1\nWest,y,x,2\n"
    found = twt.read(jobs, machines="auto", setups=write(table, "changes.csv"))
    assert (found.setups[0][2, 0], found.setups[1][:2, :2].tolist()) == (5, [[0, 1], [2, 0]])
    for wrong, message in [
        ("North,y,x", "names machine 'North'"),
        ("West,z,x", "for 'West', it has no setup from 'y'"),
    ]:
        with pytest.raises(twt.InputError, match=message):
            twt.read(jobs, machines="auto", setups=write(table.replace("West,y,x", wrong), "changes.csv"))


@pytest.mark.parametrize(
    ("text", "machines", "message"),
    [
        ("job,East,West,d\nA,1,1,1\nB,,,1\n", "East,West", "no machine can run job 'B'"),
        ("job,p,d,machine\nA,1,1,North\n", "East,West", "job 'A' names machine 'North'"),
        ("job,East,d\nA,1,1\n", "East,West", "none for 'West'"),
        ("job,machine,p,d\nA,East,1,1\nA,West,1,2\n", "auto", "differ in more than its time"),
        ("job,machine,p,d\nA,East,1,1\nA,East,2,1\n", "auto", "again for the same machine"),
        ("job,p,d,machine\nA,1,1,East\nB,1,1,West\n", 3, "says 3, but it names 2"),
        ("job,p,d\nA,1,1\n", "auto", "names no machines"),
        ("job,p,East,West,d\nA,1,2,3,1\n", "East,West", "neither yes nor no"),
        ("job,East (h),West (min),North,d\nA,1,2,3,1\n", "East,West,North", "--unit"),
        ("job,time M1,time M2,d\nA,1,2,3\n", None, "--machines auto"),
    ],
)
def test_refusals_name_the_cause(write, text, machines, message):
    with pytest.raises(twt.InputError, match=re.escape(message)):
        twt.read(write(text), machines=machines)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_written_files_read_back(write, suffix):
    for seed in range(1, 2 * MIXES, 5 if suffix == ".xlsx" else 2):
        arguments = shop_arguments(seed, 5)
        jobs = twt.Instance(**arguments | {"machines": ["=East (h)", 'West, "new"', "3"][: arguments["machines"]]})
        result = twt.solve(jobs)
        if not result.sequence:
            continue
        files = [instance_bytes(jobs, suffix)] + [schedules_bytes([result], suffix, False)] * (suffix != ".json")
        for data in files:
            again = twt.read(write(data, "written" + suffix))
            places = {name: place for place, name in enumerate(again.names)}
            assert again.machines == jobs.machines and not any(note.startswith("warning") for note in again.notes), seed
            assert (
                again.cost([[places[jobs.names[job]] for job in line] for line in result.sequences]) == result.objective
            )
            assert twt.solve(again).objective == result.objective, seed
        assert suffix != ".json" or again == jobs


def test_the_command_and_the_chart(cli, write, tmp_path):
    path = write("job,family,East,West,w,d\nA,red,4,6,1,5\nB,$x$,2,,2,4\nC,red,-,3,3,3\n")
    flags = "--machines", "auto", "--setups", write("from,to,time\nred,$x$,1\n$x$,red,1\n", "changes.csv")
    [found] = cli("solve", path, *flags, "--json", "--initial", "0,1/2", "--plot", tmp_path / "plan.png").objects
    assert (found["version"], found["sequences"], found["machine"]) == (3, [[1, 0], [2]], [0, 0, 1])
    assert re.search(r"\nC +West +red +3 ", cli("solve", path, *flags).out)
    assert "time on West" in cli("check", path, *flags).out
    figure = gantt(twt.solve(twt.read(path, machines="auto", setups=tmp_path / "changes.csv")))
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == ["East", "West"]
    assert {"red", "$x$"} < {text.get_text() for text in figure.legends[0].get_texts()}
