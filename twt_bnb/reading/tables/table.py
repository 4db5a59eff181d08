"""Tables with a header. Every row and column that holds anything is used, or named in a note, or stops the read."""

import unicodedata
from dataclasses import replace
from itertools import chain
from typing import Any

from ...errors import InputError, quoted, some
from ...model.exact import Exact
from ...model.limits import MAX_JOBS
from ...model.roles import ROLES
from ..cells.headers import is_total, role_name
from ..cells.labels import folded
from ..cells.numerals import is_numeral
from ..cells.rows import Formula, Row, is_comment, is_empty, is_error, is_nothing, label_of, unguarded
from ..cells.units import measures, titled
from ..draft import Column, Draft
from ..options.hints import Hints
from .details import carried_along, detail_columns, with_headings, without
from .doubts import doubtful_groups, doubts
from .drafting import draft_from, times_by_machine
from .layout import (
    Layout,
    column_named,
    find_header,
    is_header,
    is_unit_row,
    layout_of,
    no_header_error,
    take_loosely,
    transposed,
)
from .routes import spread_steps
from .steps import find_steps
from .values import Values


def has_header(rows: list[Row], hints: Hints) -> bool:
    return find_header(rows, hints) is not None or transposed(rows, hints) is not None


def read_tables(rows: list[Row], hints: Hints, kind: str, separator: str = "", title: str = "") -> list[Draft]:
    """`separator` is that of a text file, whose rows may have been split wrongly. `title` is a sheet's name."""
    noun, titles = "row", [title]
    if find_header(rows, hints) is None:
        if (turned := transposed(rows, hints)) is None:
            raise no_header_error(rows, hints)
        titles += [" ".join(map(str, row.cells)) for row in rows if len(row.cells) == 1]
        rows, noun, kind = turned, "column", f"{kind} with jobs in columns"
    if len(rows) > 2 * MAX_JOBS:
        raise InputError(f"more than {MAX_JOBS:,} jobs, which is the limit")
    first = find_header(rows, hints) or 0
    starts = [first] + [
        index
        for index in range(first + 1, len(rows))
        if rows[index].cells == rows[first].cells
        or (
            not any(map(is_numeral, reversed(rows[index].cells)))
            and is_header(rows[index], hints)
            and not is_unit_row(rows[index])
        )
    ]
    units = titled(
        titles + [(", " if is_header(row, hints) else " ").join(map(str, row.cells)) for row in rows[:first]]
    )
    drafts: list[Draft] = []
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=True):
        below = rows[start + 1 : end]
        if separator and {"job", "processing_time"} <= set(rows[start].cells):  # as we write it
            below = list(map(unguarded, below))
        header, below, own, used = spread_steps(rows[start], below, hints)
        layout, below = layout_of(without(header, along := carried_along(header, own)), below, own)
        layout.header = with_headings(layout.header, unguarded(header) if separator else header, along)
        layout = replace(layout, titled=units, passed=layout.passed | used | along)
        layout.details = {at: layout.header.at(at) for at in along}
        layout.details |= {at: rows[start].at(at) for at in used if hints.routings is not None}
        table = _Table(layout, own, noun, separator)
        drafts += table.read(rows[:start] if start == first else [], below, kind)
    return (
        drafts if len(starts) == 1 else _stacked(drafts, f"{noun} {some([rows[start].number for start in starts[1:]])}")
    )


def _stacked(drafts: list[Draft], where: str) -> list[Draft]:
    """A repeated header starts another table. Often it holds the same jobs, in some order of running."""

    def jobs_of(draft: Draft) -> list[str]:
        columns = [value for value in draft.arguments.values() if value is not None]
        return (
            sorted(map(str, zip(*columns, strict=False)))
            if all(isinstance(c, list) for c in columns)
            else [str(columns)]
        )

    filled = [draft for draft in drafts if draft.names] or drafts[:1]
    related = any({"precedences", "setups"} & set(draft.arguments) for draft in filled)
    if not related and all(jobs_of(draft) == jobs_of(filled[0]) for draft in filled[1:]):
        return [
            replace(
                filled[0], notes=(*filled[0].notes, f"took nothing from the table at {where}, which adds no other jobs")
            )
        ]
    note = (
        f"warning: the header stands again at {where}, so these are {len(filled)} tables, "
        "solved apart; if they are one, delete the repeats"
    )
    return [replace(draft, notes=(*draft.notes, note)) for draft in filled]


def _ends_in_its_sum(values: list[Any]) -> bool:
    return bool(values[-1]) and values[-1] == sum(filter(None, values[:-1]))


class _Table:
    def __init__(self, layout: Layout, hints: Hints, noun: str, separator: str) -> None:
        self.layout, self.hints, self.noun, self.separator = layout, hints, noun, separator
        self.numeric = [layout.columns[role] for role in "pwd" if role in layout.columns]
        self.passed_over: list[int] = []
        self.notes: list[str] = []

    def read(self, above: list[Row], below: list[Row], kind: str) -> list[Draft]:
        for row in above:
            if (
                not is_comment(row.cells[0])
                and (not below or all(is_numeral(row.at(column)) for column in self.numeric))
                and any(map(is_numeral, row.cells))
            ):
                raise InputError(
                    f"the header is in row {self.layout.header.number}, below the values; move it to the top"
                )
            self.pass_over(row)
        counts = [
            row
            for row in (*above[-1:], *below[:1], *below[-1:])
            if len(row.cells) == 1 and label_of(row.cells[0]).isdigit()
        ]
        skipped = self.skipped(below)
        below = [row for row in below if row.number not in skipped]
        rows = [row for row in below if not (row in counts and self.pass_over(row)) and self.is_job(row)]
        rows = self.drop_totals(rows)
        if not rows and below and self.passed_over:
            raise InputError(f"{self.noun} {self.passed_over[-1]} has no values under the header")
        for row in counts:
            if label_of(row.cells[0]).lstrip("0") != str(len(rows)):
                if row.number > self.layout.header.number and self.numeric[0] == 0:
                    raise InputError(
                        f"{self.noun} {row.number} is neither a whole job nor the count of the {len(rows)} jobs"
                    )
                self.notes.append(
                    f"warning: {self.noun} {row.number} says {quoted(row.cells[0])}, but there are {len(rows)} jobs"
                )
        if self.hints.jobs not in (None, len(rows)):
            raise InputError(f"it has {len(rows)} jobs, but --jobs says {self.hints.jobs}")
        name_column = self.name_column(rows)
        steps, warnings = find_steps(self.layout, name_column, [*rows, *skipped.values()], self.hints)
        self.notes += warnings
        if steps:
            self.layout.columns["step"], self.layout.passed = steps.step, self.layout.passed | {steps.order}
            take_loosely(self.layout, "lag", self.hints)
            rows = steps.filled(rows, self.layout)
        values = Values(self.layout, rows, self.hints, self.noun, self.separator)
        if self.hints.undated is not None and (at := steps.order if steps else name_column) is not None:
            values.undated = {id(row) for row in rows if label_of(row.at(at)) == self.hints.undated}
        columns = values.read()
        if steps and name_column in (None, steps.order):
            columns["name"] = list(map(steps.name, rows))
        elif name_column is not None:
            columns["name"] = [values.label(row, name_column) or str(number) for number, row in enumerate(rows, 1)]
        times = times_by_machine(values, columns["p"])
        if len(rows) > 3 and all(_ends_in_its_sum(columns[role]) for role in ("p", "w" if "w" in columns else "d")):
            self.notes.append(
                f"warning: {self.noun} {rows[-1].number} is the sum of those above, but is taken as a job"
            )
        values.finished = {label_of(row.at(name_column)) for row in skipped.values() if name_column is not None}
        notes = self.describe(rows, name_column, kind, values.notes)
        groups = self.groups(values)
        notes += doubtful_groups(groups)
        self.layout.details = detail_columns(self.layout, name_column)
        drafts = [
            replace(draft_from(values, columns, times, chosen, notes, steps), name=name)
            for name, chosen in groups.items()
        ]
        meanings = {name_column: "name", self.layout.group: "group"}
        meanings |= {at: ROLES[role].title for role in ROLES if (at := self.layout.columns.get(role)) is not None}
        meanings |= {each.at: f"machine {each.name}" for each in self.layout.machines}
        meanings = {at: "changeovers" for at in self.layout.attributes.values()} | meanings
        described = [
            Column(label_of(heading), meanings.get(at, "ignored"), [row.at(at) for row in rows])
            for at, heading in enumerate(self.layout.texts)
        ]
        return [replace(draft, named_units=values.named, columns=described) for draft in drafts]

    def skipped(self, rows: list[Row]) -> dict[int, Row]:
        found: dict[int, Row] = {}
        for header, values in self.hints.skip.items():
            column = column_named(header, self.layout.header, "--skip")
            found |= (own := {row.number: row for row in rows if folded(row.at(column)) in values})
            self.notes.append(
                f"--skip left out {len(own)} by {quoted(header)}" + f": {self.noun} {some(list(own))}" * bool(own)
            )
        return found

    def pass_over(self, row: Row) -> bool:
        """Note a row that is no job, unless it is a comment with no number in it."""
        if not is_comment(row.cells[0]) or any(is_numeral(cell) for cell in row.cells[1:]):
            self.passed_over += [row.number] * (row.number not in self.passed_over[-3:])
        label = next((cell for cell in row.cells if not is_empty(cell)), "")
        if (
            role_name(label) in ("r", "deadline", "e", "fee", "setup", "after")
            and len(row.cells) > 1
            and not is_comment(label)
        ):
            self.notes.append(
                f"warning: {quoted(label)} in {self.noun} {row.number} is ignored; "
                "to count, it needs a place in the header"
            )
        return True

    def is_job(self, row: Row) -> bool:
        values = [row.at(column) for column in self.numeric]
        first = row.cells[0]
        taken = self.layout.taken | {self.layout.columns.get("name", 0)}
        if row.merged and all(at is None or at in row.merged or is_empty(row.at(at)) for at in taken):
            return not self.pass_over(row)  # the job above goes on in this row
        # "#12" with all its values is a job's name. "# 12" is a comment, but not in a table that we wrote.
        ours = self.layout.computed or (not self.separator and self.layout.texts[:2] == ["job", "processing_time"])
        if is_comment(first) and (
            (not ours and (first[1:2] in ("", " ", "/") or (first[1] == "#" and first.strip("#"))))
            or not any(is_numeral(cell) or measures(cell) for cell in values)
            or (0 in self.numeric and is_numeral(first[1:]))
        ):
            if all(map(is_numeral, values)):
                self.notes.append(f"warning: {quoted(first)} starts a comment, so {self.noun} {row.number} is no job")
            return not self.pass_over(row)
        if not any(is_numeral(cell) or is_error(cell) or isinstance(cell, Formula) for cell in values):
            if all(isinstance(cell, str) and not cell.strip("-=:+") for cell in row.cells):
                return False
            if all(map(is_empty, values)) or len(row.cells) == 1:
                return not self.pass_over(row)
        if isinstance(first, str) and first[:1] in "TtSsGg" and is_total(first) and is_empty(values[-1]):
            return not self.pass_over(row)
        self.check_width(row)
        return True

    def check_width(self, row: Row) -> None:
        """A stray separator shifts every later value, so text rows must fit their header."""
        width, extra = len(self.layout.header.cells), row.cells[len(self.layout.header.cells) :]
        if self.separator and (
            (extra and not is_comment(extra[0])) or (self.separator == " " and len(row.cells) < width)
        ):
            raise InputError(
                f"row {row.number} has {len(row.cells)} values but the header has {width}; "
                "put quotes around any value that contains the separator"
            )

    def drop_totals(self, rows: list[Row]) -> list[Row]:
        """Rows that are called a total, and hold the sum of the times, or quantities, above them."""
        columns = self.layout.columns
        totals = [
            row
            for row in rows[2:]
            if any(isinstance(cell, str) and cell[:1] in "TtSsGg" and is_total(cell) for cell in row.cells)
            and not (self.layout.computed and not is_nothing(row.at(columns["d"])))  # a schedule's job may be called so
        ]
        timed = [each.at for each in self.layout.machines] if self.layout.has_times else [columns["p"]]
        called, summed = {row.number for row in totals}, set[int]()
        for at in [columns.get("qty", timed[0]), *timed] if totals else ():
            filled = [row for row in rows if not is_nothing(row.at(at))]
            layout, hints = (
                replace(self.layout, columns={"p": at}, machines=[]),
                replace(self.hints, start=None, shifts=(), own_shifts=()),
            )
            sums: list[Exact] = [0, 0, 0]  # of the jobs above; of those since the last total; and of all the rows above
            for row, value in zip(
                filled, Values(layout, filled, hints, self.noun, self.separator).numbers("p", filled), strict=True
            ):
                if row.number in called and value in sums:
                    summed.add(row.number)
                    sums = [sums[0], 0, sums[2] + value]
                else:
                    sums = [each + value for each in sums]
            if summed == called:
                break
        if unsummed := sorted(called - summed):
            self.notes.append(f"warning: {self.noun} {some(unsummed)} is called a total, but is no sum, so it is a job")
        return [row for row in rows if not (row.number in summed and self.pass_over(row))]

    def name_column(self, rows: list[Row]) -> int | None:
        """Where no header says: the first column with no role that has text in every row."""
        if "name" in self.layout.columns or "name" in self.hints.headers:
            return self.layout.columns.get("name")
        for column, heading in enumerate(self.layout.header.cells):
            if (
                column not in self.layout.taken
                and not role_name(heading)
                and all(type(cell := row.at(column)) is str and cell and not is_numeral(cell) for row in rows)
            ):
                return column
        return None

    def describe(self, rows: list[Row], name_column: int | None, kind: str, more: list[str]) -> list[str]:
        header, columns = self.layout.header, self.layout.columns
        used = ", ".join(
            f"{ROLES[role].title} from {quoted(header.at(columns[role]))}"
            for role in ROLES
            if role in columns and role != "name" and not (role == "p" and "rate" in columns)
        )
        if self.layout.machines and not self.layout.listed:
            used += f", machines from {some([quoted(header.at(each.at)) for each in self.layout.machines], 30)}"
        width = len(header.cells) if self.separator else max(len(row.cells) for row in (header, *rows))
        filled = {at for at in range(width) if not all(is_empty(row.at(at)) for row in chain([header], rows))}
        ignored = sorted(filled - {*self.layout.taken, name_column})
        labels = [
            f"column {at + 1}, which has no header" if is_empty(header.at(at)) else quoted(header.at(at))
            for at in ignored
        ]
        notes = [f"read {len(rows)} jobs from {kind}: {used}" + (f"; ignored {some(labels, 30)}" if labels else "")]
        if self.passed_over:
            notes.append(f"took no job from {self.noun} {some(sorted(set(self.passed_over)), 30)}")
        return notes + more + self.notes + doubts(self.layout, ignored, rows, self.hints)

    def groups(self, values: Values) -> dict[str, list[int]]:
        rows = values.rows
        if self.layout.group is None or not rows:
            return {"": list(range(len(rows)))}
        groups: dict[str, list[int]] = {}
        for index, row in enumerate(rows):
            if not (name := values.label(row, self.layout.group)) or is_error(name):
                column = quoted(self.layout.header.at(self.layout.group))
                raise InputError(f"{self.noun} {row.number} has no {column} to be grouped by")
            groups.setdefault(unicodedata.normalize("NFC", name), []).append(index)
        return groups
