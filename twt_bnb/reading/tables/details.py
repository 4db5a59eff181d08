"""Columns that do not shape the problem, such as a customer. They come along to the plan."""

import re
from datetime import date
from typing import Any

from ...model.formats import DATE_HEADERS, OWN_HEADERS, RESULT_HEADERS, SEAM
from ...model.roles import ROLES
from ..cells.labels import plain
from ..cells.rows import Row, is_empty, label_of
from ..options.hints import Hints
from .layout import Layout


def carried_along(header: Row, hints: Hints) -> set[int]:
    """In a schedule that we wrote: the columns that must not be read, whatever they are called, unless one is named."""
    cells = header.cells
    seam = next((at for at in range(len(cells)) if tuple(cells[at : at + len(SEAM)]) == SEAM), 0)
    named = {*map(plain, (*hints.headers.values(), hints.group_by, *(table.attribute for table in hints.setups)))}
    dates = [name for role, name in DATE_HEADERS.items() if "ends_at" in cells and ROLES[role].written in cells]
    return {
        at
        for at, cell in enumerate(cells)
        if (cell in dates or (at < seam and "job" in cells[:2] and cell not in (*OWN_HEADERS, *RESULT_HEADERS)))
        and plain(cell) not in named
    }


def without(header: Row, columns: set[int]) -> Row:
    return header._replace(cells=["" if at in columns else cell for at, cell in enumerate(header.cells)])


def with_headings(header: Row, source: Row, columns: set[int]) -> Row:
    return header._replace(cells=[source.at(at) if at in columns else cell for at, cell in enumerate(header.cells)])


def detail_columns(layout: Layout, name: int | None) -> dict[int, str]:
    """Their headings, of which no two are the same. A quantity, and what changeovers go by, come along too."""
    wanted = {layout.columns.get("qty"), *layout.attributes.values()} - {layout.columns.get("family"), name}
    ours, found = (*OWN_HEADERS, *RESULT_HEADERS, *DATE_HEADERS.values()) * layout.computed, dict[int, str]()
    for at in range(len(layout.texts)):
        heading = layout.details.get(at, layout.header.at(at))
        is_unread = at in layout.details or at not in (*layout.taken, name)
        if (is_unread or at in wanted) and at != name and not is_empty(heading) and heading not in ours:
            text = label_of(heading)
            found[at] = f"{text} (column {at + 1})" if text in found.values() else text
    return found


def detail(cell: Any) -> Any:
    """None, a number, a date or text. Digits stay text unless they spell a number as it would be written again."""
    if is_empty(cell) or isinstance(cell, date):
        return cell or None
    if isinstance(cell, float) and not cell.is_integer() and abs(cell) < 1e15:
        return float(cell)
    text = label_of(cell)
    return int(text) if re.fullmatch(r"0|[1-9][0-9]{0,14}", text) else text
