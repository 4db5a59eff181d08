"""What other systems export: operations, rates, and columns that only look like machines."""

import json
import random
import re
from datetime import datetime, timedelta

import pandas as pd
import pytest

import twt_bnb as twt
from twt_bnb.model.roles import ROLES
from twt_bnb.output.files import schedules_bytes
from twt_bnb.output.page import page
from twt_bnb.plot import gantt
from twt_bnb.reading.cells.headers import role_name

STEPS = "order,{},machine,p,d\nA,{},Saw,3,6\nA,{},Drill,4,6\nB,{},Drill,2,4\nB,{},Saw,5,4\n"


def warnings_of(jobs):
    return " ".join(note for note in jobs.notes if note.startswith("warning"))


@pytest.mark.parametrize(
    ("text", "machines"),
    [
        (STEPS.format("stage", 1, 2, 1, 2), None),
        ("id,order,step,p,d\n1,A,1,3,6\n2,A,2,4,6\n", None),
        ("order,Cutting (min),Welding (min),d\nA,3,4,6\n", "auto"),
        ("order,Op 1,Op 2,d\nA,3,4,6\n", 2),
        ("order,Cutting,Painting,d\nA,3,4,6\n", None),
        ("order,p,machine,d\nA,3,Saw > Drill,6\n", "auto"),
        ('[{"job": "A", "due": 3, "operations": [{"machine": "Saw", "time": 3}]}]', "auto"),
    ],
)
def test_operations_in_other_forms_are_refused_by_name(write, text, machines):
    with pytest.raises(twt.InputError, match="several operations"):
        twt.read(write(text), machines=machines)


def test_rows_of_one_job_are_choices_only_with_a_warning(write):
    for text, columns in (STEPS.format("preference", 1, 2, 1, 2), None), (STEPS.format("step", 1, 2, 1, 2), "step=_"):
        jobs = twt.read(write(text), columns, machines="auto")
        assert len(jobs) == 2 and "just one of their machines" in warnings_of(jobs)
    apart = twt.read_all(write(text), group_by="machine")
    assert len(apart) == 2 and "the steps '1', '2'" in warnings_of(apart[0])


@pytest.mark.parametrize("own", ["M1,M2", "time on East,time on West", "p_East,p_West", "East (h),West (h)"])
@pytest.mark.parametrize("other", ["Pallets,1", "Zone,7", "Customer,Depot", "Curing (h),2", "Remark,", "Code,C12"])
def test_a_column_is_a_machine_only_on_evidence(write, own, other):
    heading, cell = other.split(",")
    jobs = twt.read(write(f"job,{own},w,d,{heading}\nA,4,6,1,5,{cell}\nB,2,3,2,4,{cell}\n"), machines="auto")
    assert jobs.processing_times.tolist() == [[4, 6], [2, 3]]


def test_bare_names_are_machines_only_with_a_warning(write):
    jobs = twt.read(write("job,East,West,d,Customer,Pallets\nA,4,6,5,Depot,1\n"), machines="auto")
    assert jobs.machines == ("East", "West") and "taken as machines" in warnings_of(jobs)


@pytest.mark.parametrize(
    "text",
    [
        "id,color,p_j,r_j,d_j,w_j\n1,2,5,0,9,3\n",
        "id,color,p_j,r_j,d_j,w_j\n1,red,5,0,9,3\n",
        "job,zone,size,time,due,weight\n1,2,2,5,9,3\n",
        "job,Planned duration,Promised due date,weight\n1,5,9,3\n",
        "job,time,Total processing time,due,weight\n1,5,7,9,3\n",
    ],
)
def test_other_columns_do_not_hide_the_jobs(write, text):
    assert twt.read(write(text)).ticks.T.tolist() == [[5, 3, 9]]


@pytest.mark.parametrize(
    ("header", "row", "columns", "hours"),
    [
        ("qty,Output (pcs/h)", "200,40", None, 5),
        ("qty,Pieces per hour", "200,40", "p=Pieces per hour,quantity=qty", 5),
        ("qty,Line speed (pcs/min)", "1200,4", None, 5),
        ("Quantity (kg),Throughput (kg/h)", "50,20", None, 2.5),
        ("qty,x", "200,40 pcs/h", "rate=x", 5),
        ("qty,Cycle time (s),Cavities", "2400,30,4", None, 5),
        ("qty,Cycle time (s)", "600,30", None, 5),
        ("qty,Time per piece (s),Cavities", "600,30,4", None, 5),
        ("qty,Hours per 100 pcs", "250,2", "p=Hours per 100 pcs,quantity=qty", 5),
    ],
)
def test_times_from_quantities(write, header, row, columns, hours):
    jobs = twt.read(write(f"job,{header},w,due (h)\nA,{row},1,3\n"), columns, unit="hours")
    assert jobs.processing_times.tolist() == [hours]


def test_a_rate_on_each_machine_and_a_row_of_totals(write):
    text = "job,qty,Rate East (pcs/h),Rate West (pcs/h),due (h)\nA,60,30,20,1\nB,40,,10,1\nTotal,100,30,30,2\n"
    assert twt.read(write(text), machines="auto") == twt.Instance(
        [[2, 3], [None, 4]], [1, 1], [1, 1], ["A", "B"], machines=["East", "West"]
    )


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("job,qty,Output (pcs/h),d\nA,5,0,1\n", {}, "must be above 0"),
        ("job,Output (pcs/h),d\nA,5,1\n", {}, "no one column is the quantity"),
        ("job,Cycle time,d\nA,5,1\n", {}, "no one column is the quantity"),
        ("job,Quantity (t),Output (kg/h),d\nA,5,2,1\n", {}, "counts t, but"),
        ("Commande,Article,Début [h],Due [h]\nA,B,2,0\n", {}, "'Article'"),
        *(("p,d\n1,1\n", {"machines": count}, "from 1 to 100") for count in ("1000000000", "1e30", "2.5", "9" * 50)),
        ("p,d,machine\n" + "".join(f"1,1,L{at}\n" for at in range(20_000)), {"machines": "auto"}, "100 machines"),
        ("job,p,d,machine\n" + "".join(f"A,1,1,L{at}\n" for at in range(20_000)), {"machines": "auto"}, "100 machines"),
        (json.dumps([{"p": {f"L{at}": 1}, "d": 1} for at in range(20_000)]), {}, "100 machines"),
        (
            "d," + ",".join(f"M{at}" for at in range(20_000)) + "\n1" + ",1" * 20_000,
            {"machines": "auto"},
            "100 machines",
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_cause(write, text, options, message):
    with pytest.raises(twt.InputError, match=re.escape(message)):
        twt.read(write(text), **options)


@pytest.mark.parametrize(
    "heading", ["Pinned", "Firm planned", "Due window from", "Must ship by", "Lag", "Max delay", "Routing", "Mould"]
)
def test_a_column_that_would_change_the_problem_gets_a_warning(write, heading):
    assert heading in warnings_of(twt.read(write(f"job,p,w,d,{heading}\nA,1,1,3,1\nB,1,1,3,2\n"), machines=2))


def test_what_json_says_of_machines_is_used_or_named(write):
    jobs = [{"p": 1, "d": 1, "required_machine": "B", "start": 0, "end": 1}]
    for machines in [{"name": "A"}, {"name": "B", "speed": 2}], {"A": {}, "B": {"speed": 2}}:
        found = twt.read(write(json.dumps({"machines": machines, "jobs": jobs, "shifts": "days"})))
        assert twt.solve(found).sequences == ([], [0])
        assert "'speed'" in warnings_of(found) and "'shifts'" in warnings_of(found)


@pytest.mark.parametrize("unit", ["seconds", "minutes", "hours"])
def test_durations_that_pandas_wrote_as_milliseconds(write, unit):
    spans, start = [timedelta(hours=2), timedelta(minutes=30)], datetime(2026, 4, 6)
    frame = pd.DataFrame({"duration": spans, "setup": spans, "due": [start + span for span in spans]})
    numbers = frame.map(lambda cell: (cell - datetime(1970, 1, 1) if hasattr(cell, "year") else cell).value // 10**6)
    assert twt.read(write(numbers.to_json()), start=start, unit=unit) == twt.Instance.from_frame(
        frame, start=start, unit=unit
    )


@pytest.mark.parametrize(
    "table",
    [
        "from,to,time\noak,ash,1\n*,*,3\n",
        "from,to,time\noak,ash,1\nany,oak,3\nany,ash,3\nany,elm,3\n",
        "from,to,time\noak,ash,1\noak,other,3\nash,other,3\nelm,other,3\n",
        ",to oak,to ash,to elm\nfrom oak,0,1,3\nfrom ash,3,0,3\nfrom elm,3,3,0\n",
        ",From: oak,From: ash,From: elm\nTo: oak,0,3,3\nTo: ash,1,0,3\nTo: elm,3,3,0\n",
        'from,to,time,remark\noak,ash,1,rinse; dry\n*,*,3,"strip; rinse; dry"\n',
    ],
)
def test_changeovers_for_any_pair_and_labels_with_a_direction(write, table):
    jobs = twt.read(write("family,p,d\noak,1,1\nash,1,1\nelm,1,1\n"), setups=write(table, "changes.csv"))
    assert jobs.setups.tolist() == [[0, 1, 3], [3, 0, 3], [3, 3, 0]] and not jobs.first_setups.any()


def test_wildcards_hide_no_doubt(write):
    path = write("family,p,d\noak,1,1\nash,1,1\n")
    with pytest.raises(twt.InputError, match="add a row for that pair"):
        twt.read(path, setups=write("from,to,time\noak,*,1\n*,ash,2\n*,*,3\n", "changes.csv"))
    jobs = twt.read(path, setups=write("from,to,time\noka,ash,1\n*,*,3\n", "changes.csv"), mounted="ash")
    assert "'oka'" in warnings_of(jobs) and jobs.first_setups.tolist() == [3, 0]


@pytest.mark.parametrize(
    ("zone", "hours"), [("CET", 4), ("Japan", 11), ("UTC", 2), ("Europe/Warsaw", 4), ("EST5EDT", -2)]
)
def test_any_name_of_a_time_zone(write, zone, hours):
    assert twt.read(write("p (h),d\n1,2026-07-01 10:00 UTC\n"), start=f"2026-07-01 08:00 {zone}").due_dates == [hours]
    assert twt.read(write(f"p (h),d\n1,2026-07-01 10:00 {zone}\n"), start="2026-07-01 08:00 UTC").due_dates == [
        4 - hours
    ]


NAMES = ["#N/A", "-", "=A", "'=A", "+1", "@b", "a; b", "a, b", "none", "NA", "*", "any", "0", "1.0", "[x]", "#", "a|b"]
NAMES += ["Total", "x: 1", "'q", "true", 'd"', "a > b", "# c", "start"]


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_odd_names_read_back_and_serve_as_an_earlier_plan(write, suffix):
    for seed in range(40 if suffix == ".xlsx" else 150):
        draw = random.Random(seed)
        more = {"precedences": [(0, 2), (1, 2), (2, 3)]}
        if seed % 2:
            more = {"machines": draw.sample(NAMES, 2), "frozen": [[0], [3]], "setups": {0: [1, 2, 0, 1]}}
        jobs = twt.Instance([2, 1, 3, 1], [1, 2, 3, 4], [1, 2, 3, 0], draw.sample(NAMES, 4), **more)
        result = twt.solve(jobs)
        again = twt.read(path := write(schedules_bytes([result], suffix, False), "plan" + suffix))
        assert again.names == tuple(jobs.names[job] for job in result.sequence), seed
        assert (again.machines, len(again.precedences)) == (jobs.machines, len(jobs.precedences)), seed
        assert twt.solve(again).objective == result.objective, seed
        assert twt.solve(jobs, initial=path).notes[0].startswith("0 of the earlier plan's 4"), seed


def test_the_headers_that_we_write_name_their_roles():
    assert all(role_name(role.written) == key for key, role in ROLES.items() if role.written and key != "deadline")


def test_due_dates_are_shown_as_they_were_given(cli, write):
    path = write("job,p (h),due\nA,12,2026-03-20 16:00\nB,1,2026-03-21 12:00\n")
    result = twt.solve(twt.read(path, start="2026-03-20 06:00", shifts="Mon-Fri 06:00-14:00"))
    for text in page([result]), result._repr_html_():
        assert "Fri 2026-03-20 16:00" in text and "Sat 2026-03-21 12:00" in text
    assert (
        "2026-03-21 12:00" in cli("check", path, "--start", "2026-03-20 06:00", "--shifts", "Mon-Fri 06:00-14:00").out
    )
    (marks,) = [each for each in gantt(result).axes[0].collections if each.get_label() == "due date"]
    assert marks.get_offsets()[:, 0].max() == (datetime(2026, 3, 21, 12) - datetime(1970, 1, 1)) / timedelta(1)


def test_subtotals_are_no_jobs_and_a_sum_with_no_name_gets_a_warning(write):
    jobs = "job,p,w,d\nA,1,1,5\nB,2,1,5\n{}C,4,1,5\n{}"
    assert twt.read(write(jobs.format("Subtotal,3,2,10\n", "Subtotal,4,1,5\nTotal,7,3,15\n"))).names == ("A", "B", "C")
    assert "row 5 is the sum" in warnings_of(twt.read(write(jobs.format("", ",7,3,15\n"))))
