"""The plan as one page to hand out: its figures, the chart, the late orders, and a work list for each machine."""

import html
import re
from collections.abc import Iterable, Sequence
from typing import Any

from ..planning.baseline import Changes
from ..solving.result import Result
from .chart import chart, chart_data, document
from .figures import change_lines, figures, machine_figures, verdict
from .prices import price_steps
from .words import brief, reason, times_of, with_unit

PRICE_SECONDS = 1  # for all the plans of a page
MOST_DETAILS = 4  # of a file's own columns, that a list has room for
MOST_NAMES = 200  # in a list of changes


def page(results: Sequence[Result], changes: Sequence[Changes | None] = ()) -> str:
    sections = (
        _section(result, own, PRICE_SECONDS / len(results))
        for result, own in zip(results, changes or [None] * len(results), strict=True)
    )
    return document(", ".join(result.name for result in results[:3]) or "Plan", "".join(sections))


def _text(value: Any) -> str:
    return html.escape(brief(value))


def _table(kind: str, header: Iterable[str], *rows: Iterable[Any]) -> str:
    head = "".join(f'<th scope="col">{_text(name)}</th>' if name else "<td></td>" for name in header)
    body = "".join("<tr>" + "".join(f"<td>{_text(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<table class="{kind}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def _without_advice(note: str) -> str:
    """Those who get the page cannot change a flag. So a note ends before the clause that names one."""
    if not (flag := re.search(r"(?<![^\s(])--[a-z]", note)):
        return note
    before = note[: flag.start()]
    return next((before.rpartition(mark)[0] for mark in ("; ", " unless ", ", ") if mark in before), "")


def _section(result: Result, changes: Changes | None, seconds: float) -> str:
    jobs = result.instance
    notes = map(_without_advice, [note for note in jobs.notes if note.startswith("warning: ")] + list(result.notes))
    top = f'<h1>{_text(result.name or "Plan")}</h1><p class="verdict">{verdict(result)}</p>'
    top += "".join(f'<p class="fault">{_text(fault)}</p>' for fault in result.faults)
    top += "".join(f'<p class="note">{_text(note)}</p>' for note in notes if note)
    if not result.sequence:
        return f"<article>{top}</article>"
    parts = [top, _table("figures", *figures(result, changes))]
    parts += [f'<p class="change">{_text(line)}</p>' for line in (change_lines(changes, MOST_NAMES) if changes else ())]
    prices = price_steps(jobs, seconds) if result.objective else []
    parts.append(chart(chart_data(jobs, result._schedule, result.sequence, result._ends, prices)))
    parts.append(_table("machines", *machine_figures(result)))
    return f"<article>{''.join([*parts, *_lists(result, result.sequence)])}</article>"


def _lists(result: Result, order: list[int]) -> list[str]:
    jobs, columns, rows = result.instance, result._columns(), {job: row for row, job in enumerate(order)}
    times, late = times_of(jobs, order, columns), {each.job: each for each in result.late_orders}
    details = [(name, cells) for name, cells in jobs.details.items() if any(cell is not None for cell in cells)]
    about: list[tuple[str, Sequence[object]]] = [("family", columns["family"])] if "family" in columns else []
    about += [(name, [cells[job] for job in order]) for name, cells in details[:MOST_DETAILS]]
    lateness = [time if job in late else "" for job, time in zip(order, columns["tardiness"], strict=True)]
    ending = [("ends", times["completion"]), ("due", times["due_date"]), (with_unit("late by", jobs), lateness)]

    def listed(title: str, kind: str, chosen: Sequence[int], shown: list[tuple[str, Any]]) -> str:
        table = _table(
            "list", (name for name, _ in shown), *([cells[rows[job]] for _, cells in shown] for job in chosen)
        )
        heading = f"<h2>{_text(title)} ({len(chosen)})</h2>"
        return f'<section class="{kind}">{heading}{table if chosen else "<p>None.</p>"}</section>'

    names, reasons = ({rows[job]: get(each) for job, each in late.items()} for get in (lambda each: each.name, reason))
    where = [("machine", columns["machine"])] if "machine" in columns else []
    shown = [("order", names), *where, *about, *ending, ("cost", columns["cost"]), (with_unit("why", jobs), reasons)]
    parts = [listed("Late orders", "late", list(late), shown)]
    if "setup_before" in columns:
        about.append((with_unit("changeover", jobs), [time or "" for time in columns["setup_before"]]))
    shown = [("order", columns["job"]), *about, ("starts", times["start"]), *ending]
    for name, sequence in zip(jobs.machines, result.sequences or (), strict=True):
        parts.append(listed("Work list" + f" for {name}" * bool(where), "work", sequence, shown))
    return parts
