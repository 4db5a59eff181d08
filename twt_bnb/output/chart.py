"""The interactive Gantt chart, as HTML that loads nothing. Users' text reaches it only as data."""

import base64
import hashlib
import html
import json
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import printable
from ..model.instance import Instance, clock_of, date_of, family_labels, whole_numbers
from ..model.machines import parted
from ..model.tabulation import break_rows, exact_list, orders_of, placed, start_times
from .tables import shown

MOST_BREAKS = 5000
_EPOCH = datetime(1970, 1, 1)


def document(title: str, body: str) -> str:
    """Its policy lets nothing load, and no script run but ours."""
    style, script = (
        Path(__file__).with_name("web").joinpath(name).read_text("utf-8") for name in ("plan.css", "chart.js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<title>{html.escape(printable(title))}</title><style>{style}</style></head>"
        f"<body><main>{body}</main><script>{script}</script></body></html>\n"
    )


def brief(value: Any) -> str:
    """For reading: a number to at most two decimals."""
    return shown(round(Fraction(value), 2)) if isinstance(value, int | Fraction) else printable(value)


def rows_of(jobs: Instance, schedule: list[int], columns: Mapping[str, list[Any]]) -> list[int]:
    """The job in each row of a schedule's table, which has each machine's jobs in their order."""
    sequences = {name: iter(sequence) for name, sequence in zip(jobs.machines, parted(schedule), strict=False)}
    return [next(sequences[name]) for name in columns.get("machine", jobs.machines * len(jobs))]


def times_of(jobs: Instance, order: list[int], columns: Mapping[str, list[Any]]) -> dict[str, list[str]]:
    """When each row of a schedule starts, ends and is due, in words."""
    if clock := clock_of(jobs):
        with suppress(OverflowError):
            moments = {
                name: [clock.moment_at(time, name != "start") for time in columns[name]]
                for name in ("start", "completion")
            }
            moments["due_date"] = [date_of(jobs, "d", job) for job in order]
            return {name: [f"{moment:%a %Y-%m-%d %H:%M}" for moment in each] for name, each in moments.items()}
    return {name: list(map(brief, columns[name])) for name in ("start", "completion", "due_date")}


def chart(jobs: Instance, schedule: list[int], columns: Mapping[str, list[Any]]) -> str:
    """`columns` are those of the schedule's table."""
    data, clock, order = whole_numbers(jobs), clock_of(jobs), rows_of(jobs, schedule, columns)
    words = times_of(jobs, order, columns)
    try:
        last = clock and clock.moment_at(max(columns["completion"]), True)
    except OverflowError:
        clock = last = None

    def milliseconds(moment: datetime) -> float:
        return 1000 * (moment.replace(tzinfo=None) - _EPOCH).total_seconds()

    def place(time: Any, ending: bool) -> float:
        return milliseconds(clock.moment_at(time, ending)) if clock else float(time)

    machines, labels = placed(data, schedule).machines.tolist(), family_labels(jobs)
    orders = orders_of(jobs)
    sizes = Counter(orders)
    places, following = {job: row for row, job in enumerate(order)}, defaultdict[int, list[int]](list)
    for first, second in jobs.precedences:
        following[first] += [places[second]] * (orders[first] != first)
    families = {label: at for at, label in enumerate(dict.fromkeys(labels))}
    setups = columns.get("setup_before", [0] * len(jobs))
    ends = np.array(data.timing(schedule)[1], dtype=np.int64)
    begins = exact_list(start_times(data, schedule, ends, of_setups=True).tolist(), jobs.time_scale)
    rows = [
        {
            "name": printable(jobs.names[job]),
            "order": None if sizes[orders[job]] == 1 else orders[job],
            "next": following[job],
            "lane": machines[job],
            "family": families[labels[job]] if labels else 0,
            "setup": [place(begins[job], False), place(start, True)] if setups[row] else None,
            "span": [place(start, False), place(end, end > start)],
            "times": [words[name][row] for name in words],
            "late": brief(columns["tardiness"][row]) if columns["tardiness"][row] and orders[job] == job else None,
            "cost": brief(columns["cost"][row]),
        }
        for row, (job, start, end) in enumerate(zip(order, columns["start"], columns["completion"], strict=True))
    ]
    breaks = [list(map(milliseconds, pause)) for pause in (clock.breaks(last) if clock and last else ())][:MOST_BREAKS]
    end = max(columns["completion"])
    own = [
        [[place(first, False), place(min(last, end), True)] for first, last in spans if first < end][:MOST_BREAKS]
        for spans in break_rows(jobs)
    ]
    names = [printable(name) if len(jobs.machines) > 1 else "" for name in jobs.machines]
    plan = {"jobs": rows, "lanes": names, "families": list(map(printable, families)), "breaks": breaks}
    plan |= {"laneBreaks": own}
    text = json.dumps(plan | {"dated": bool(clock), "unit": unit_of(jobs)}, separators=(",", ":")).replace(
        "<", "\\u003c"
    )
    return f'<div class="chart"><script type="application/json">{text}</script></div>'


def unit_of(jobs: Instance) -> str:
    """Of its times, where a file said."""
    clock = clock_of(jobs)
    seconds = int(clock.unit.total_seconds()) if clock else jobs._unit
    return {1: "seconds", 60: "minutes", 3600: "hours", 86400: "days", 604800: "weeks"}.get(seconds or 0, "")


def notebook_frame(jobs: Instance, schedule: list[int], columns: Mapping[str, list[Any]]) -> str:
    """The chart in a frame of its own, apart from the notebook's page."""
    page = html.escape(document("Gantt chart", chart(jobs, schedule, columns))).replace("$", "&#36;")
    height = 260 + 56 * min(len(jobs.machines), 12)
    style = f"width:100%;height:{height}px;border:0"
    return f'<iframe title="Gantt chart" sandbox="allow-scripts" srcdoc="{page}" style="{style}"></iframe>'
