"""Results as tables of text."""

import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from ..exact import spelled
from ..result import Result, ends_of

COLUMNS = ("job", "processing_time", "weight", "due_date", "start", "completion", "tardiness", "cost")


def printable(text: str) -> str:
    """Text with whatever a terminal or file format would act on spelled out, as in \\x1b."""
    if text.isprintable():
        return text
    hidden = ("Cc", "Cf", "Cs", "Cn", "Zl", "Zp")
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in hidden and c not in "\u200c\u200d" else c for c in text)


def schedule_table(result: Result) -> tuple[list[str], list[list[Any]]]:
    """A header, then a row for each job in running order: its name, exact numbers, and any dates."""
    jobs = result.instance
    (lengths, weights, dues), ends = jobs.ticks.tolist(), ends_of(result).tolist()
    scales = [jobs.time_scale, jobs.weight_scale, *[jobs.time_scale] * 4, jobs.cost_scale]
    rows = []
    for job in result.sequence:
        start, late = ends[job] - lengths[job], max(ends[job] - dues[job], 0)
        ticks = lengths[job], weights[job], dues[job], start, ends[job], late, weights[job] * late
        row: list[Any] = [jobs.names[job]]
        row += [value if scale == 1 else Fraction(value, scale) for value, scale in zip(ticks, scales, strict=True)]
        if jobs.calendar:
            row += [_date(jobs.calendar, Fraction(time, jobs.time_scale)) for time in (start, ends[job])]
        rows.append(row)
    return [*COLUMNS, *(("starts_at", "ends_at") if jobs.calendar else ())], rows


def _date(calendar: tuple[Any, Any], time: Fraction) -> str:
    origin, unit = calendar
    try:
        return str(origin + unit * time.numerator / time.denominator)
    except OverflowError:
        return "beyond the calendar"


def shown(value: object) -> str:
    """Exact where a decimal can be; a third has the digits of a float."""
    if isinstance(value, Fraction):
        text = spelled(value)
        return repr(float(value)) if "/" in text else text
    return printable(value) if isinstance(value, str) else str(value)


def aligned(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The first column to the left, the others to the right."""
    cells = [[name.replace("_", " ") for name in header], *([shown(value) for value in row] for row in rows)]
    widths = [min(max(map(_width, column)), 40) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            " " * (width - _width(cell)) + cell if column else cell + " " * (width - _width(cell))
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in cells
    )


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def summary(result: Result) -> str:
    line = f"{result.status}, total weighted tardiness {shown(result.exact_objective)}"
    if result.status != "optimal":
        reason = result.stop_reason.replace("_", " ")
        line += f", lower bound {shown(result.exact_lower_bound)}, gap {result.gap:.3%}, stopped by {reason}"
    effort = f"{len(result.instance)} jobs, {result.stats.nodes:,} nodes, {result.trace[-1][0]:.3f} s"
    return f"{printable(result.name)}: " * bool(result.name) + f"{line} ({effort})"
