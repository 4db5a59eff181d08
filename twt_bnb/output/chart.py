"""The interactive Gantt chart, as HTML that loads nothing. Users' text reaches it only as data."""

import base64
import hashlib
import html
import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..errors import printable
from ..model.breaks import merged
from ..model.instance import Instance, clock_of, family_labels, whole_numbers
from ..model.lateness import late_orders, order_name
from ..model.tabulation import break_rows, exact_list, orders_of, placed, schedule_columns, start_times
from ..model.whole_numbers import Integers
from .colours import fills
from .words import brief, reason, times_of, unit_of

MOST_BREAKS = 5000
FEW_ORDERS = 33  # below which a workshop is first coloured by order
_EPOCH = datetime(1970, 1, 1)
Prices = Sequence[Sequence[tuple[float, float, float]]]  # by machine: from, to, and the price of its time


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


def chart(plan: dict[str, Any]) -> str:
    text = json.dumps(plan, separators=(",", ":")).replace("<", "\\u003c")
    return f'<div class="chart"><script type="application/json">{text}</script></div>'


class _Axis:
    """Puts times on the calendar, in milliseconds, if there is one that reaches so far."""

    def __init__(self, jobs: Instance, end: Fraction) -> None:
        self.jobs, self.clock, self.end = jobs, clock_of(jobs), end
        try:
            self.last = self.clock and self.clock.moment_at(end, True)
        except OverflowError:
            self.clock = self.last = None

    def place(self, time: Any, ending: bool) -> float:
        return _milliseconds(self.clock.moment_at(time, ending)) if self.clock else float(time)

    def span(self, first: Any, last: Any) -> list[float]:
        return [self.place(first, False), self.place(min(last, self.end), last > first)]

    def breaks(self) -> dict[str, Any]:
        """Those of all the shop; each machine's own; and the times in which none works, which can be folded away."""
        pauses = self.clock.breaks(self.last)[:MOST_BREAKS] if self.clock and self.last else ()
        shared = [list(map(_milliseconds, pause)) for pause in pauses]
        own = [[span for span in spans[:MOST_BREAKS] if span[0] < self.end] for spans in break_rows(self.jobs)]
        working = merged(
            (first, last)
            for spans in own
            for first, last in zip(
                [0, *(last for _, last in spans)], [*(first for first, _ in spans), self.end], strict=True
            )
        )
        gaps = zip([0, *(last for _, last in working)], [first for first, _ in working], strict=False)
        folds = merged([*shared, *(self.span(first, last) for first, last in gaps if first < last)])
        return {"breaks": shared, "laneBreaks": [[self.span(*span) for span in spans] for spans in own], "folds": folds}


def _milliseconds(moment: datetime) -> float:
    return 1000 * (moment.replace(tzinfo=None) - _EPOCH).total_seconds()


def chart_data(
    jobs: Instance, schedule: list[int], order: list[int], ends: Integers, prices: Prices = ()
) -> dict[str, Any]:
    """What `chart.js` draws. `order` has the jobs by start."""
    data, columns = whole_numbers(jobs), schedule_columns(jobs, schedule, order, ends.tolist())
    axis, words = _Axis(jobs, max(columns["completion"])), times_of(jobs, order, columns)
    (machines, _, setups), orders = placed(data, schedule), orders_of(jobs)
    sizes, reasons = Counter(orders), {late.job: reason(late) for late in late_orders(jobs, schedule, ends)}
    places, following = {job: row for row, job in enumerate(order)}, defaultdict[int, list[int]](list)
    for first, second in jobs.precedences:
        following[first] += [places[second]] * (orders[first] != first)
    begins = exact_list(start_times(data, schedule, ends, of_setups=True).tolist(), jobs.time_scale)
    rows = [
        {
            "name": printable(jobs.names[job]),
            "label": printable(order_name(jobs, job)),
            "order": None if sizes[orders[job]] == 1 else orders[job],
            "next": following[job],
            "lane": int(machines[job]),
            "setup": axis.span(begins[job], start) if setups[job] else None,
            "span": axis.span(start, end),
            "times": [words[name][row] for name in words],
            "late": brief(columns["tardiness"][row]) if job in reasons else None,
            "reason": reasons.get(job),
            "cost": brief(columns["cost"][row]),
        }
        for row, (job, start, end) in enumerate(zip(order, columns["start"], columns["completion"], strict=True))
    ]
    labels = family_labels(jobs)
    groups = [
        (name, cells)
        for name, cells in [("Family", labels), ("Tool", jobs._tool_names), *jobs.details.items()]
        if cells
    ]
    shown = [_column(name, [brief(cells[job]) for job in order]) | {"hovered": True} for name, cells in groups]
    if len(sizes) < len(jobs):
        shown.append(_column("Order", [printable(order_name(jobs, orders[job])) for job in order]))
    lateness = {"values": ["on time", "late"], "of": [int(orders[job] in reasons) for job in order]}
    shown.append({"name": "Lateness", **lateness, "fills": fills(["blue", "orange"])})
    return {
        "jobs": rows,
        "lanes": [printable(name) if len(jobs.machines) > 1 else "" for name in jobs.machines],
        "columns": shown,
        "colouring": 0 if labels else len(shown) - 1 - (len(sizes) < min(len(jobs), FEW_ORDERS)),
        "prices": [[[*axis.span(*span), price] for *span, price in own if span[0] < axis.end] for own in prices],
        "dated": bool(axis.clock),
        "unit": unit_of(jobs),
    } | axis.breaks()


def _column(name: str, texts: list[str]) -> dict[str, Any]:
    """To colour and to filter by."""
    values = {text: at for at, text in enumerate(dict.fromkeys(texts))}
    found = {"name": printable(name), "values": list(values), "of": [values[text] for text in texts]}
    return found | {"fills": fills(list(values))}
