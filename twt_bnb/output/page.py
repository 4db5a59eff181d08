"""The plan as one page to hand out: its figures, the chart, the late orders, and a work list for each machine."""

import html
from collections.abc import Iterable, Sequence
from typing import Any

from ..model.tabulation import orders_of
from ..solving.result import Result
from .chart import brief, chart, document, rows_of, times_of, unit_of
from .figures import HEADER, figures, verdict


def page(results: Sequence[Result]) -> str:
    return document(", ".join(result.name for result in results[:3]) or "Plan", "".join(map(_section, results)))


def _text(value: Any) -> str:
    return html.escape(brief(value))


def _table(kind: str, header: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    head = "".join(f'<th scope="col">{_text(name)}</th>' if name else "<td></td>" for name in header)
    body = "".join("<tr>" + "".join(f"<td>{_text(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<table class="{kind}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def _section(result: Result) -> str:
    jobs = result.instance
    notes = [note for note in jobs.notes if note.startswith("warning: ")] + list(result.notes)
    top = f'<h1>{_text(result.name or "Plan")}</h1><p class="verdict">{verdict(result)}</p>'
    top += "".join(f'<p class="note">{_text(note)}</p>' for note in notes)
    if not result.sequence:
        return f"<article>{top}</article>"
    columns, unit = result._columns(), f" ({unit_of(jobs)})" * bool(unit_of(jobs))
    order, lasts = rows_of(jobs, result._schedule, columns), orders_of(jobs)
    times, rows = times_of(jobs, order, columns), range(len(jobs))
    lateness = [time if lasts[job] == job else 0 for job, time in zip(order, columns["tardiness"], strict=True)]
    shown: dict[str, Sequence[object]] = {"order": columns["job"]}
    shown |= {name: columns[name] for name in ("machine", "family") if name in columns}
    if "setup_before" in columns:
        shown[f"changeover{unit}"] = [time or "" for time in columns["setup_before"]]
    shown |= {"starts": times["start"], "ends": times["completion"], "due": times["due_date"]}
    shown |= {f"late by{unit}": [time or "" for time in lateness], "cost": columns["cost"]}

    def listed(title: str, kind: str, chosen: list[int], without: Sequence[str]) -> str:
        names = [name for name in shown if not name.startswith(tuple(without))]
        table = _table("list", names, ([shown[name][row] for name in names] for row in chosen))
        heading = f"<h2>{_text(title)} ({len(chosen)})</h2>"
        return f'<section class="{kind}">{heading}{table if chosen else "<p>None.</p>"}</section>'

    late = sorted((row for row in rows if lateness[row]), key=lambda row: -columns["cost"][row])
    parts = [top, _table("figures", HEADER, figures(result)), chart(jobs, result._schedule, columns)]
    parts.append(listed("Late orders", "late", late, ("starts", "changeover")))
    for name in jobs.machines:
        own = [row for row in rows if "machine" not in columns or columns["machine"][row] == name]
        parts.append(listed("Work list" + f" for {name}" * ("machine" in columns), "work", own, ("machine", "cost")))
    return f"<article>{''.join(parts)}</article>"
