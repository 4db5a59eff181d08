"""Changeovers by attribute, such as mould and colour. Each has a table or one time, and their times add up."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from numbers import Number
from typing import Any

import numpy as np

from ...errors import InputError, quoted, some
from ...model.limits import MAX_FAMILIES
from ..cells.labels import folded, plain
from ..cells.numerals import is_forbidden, is_numeral
from ..cells.rows import Row
from ..cells.units import measures
from ..draft import Draft
from ..formats.text import split_evenly
from ..options.hints import Hints
from ..options.sources import SetupTable, is_file
from ..plant.plant import naming
from ..workbooks.sheets import Sheet, Sheets, unused_setups
from .setups import UnmatchedError, add_setups


def read_setups(drafts: list[Draft], hints: Hints, sheets: Sheets) -> None:
    tables = []
    for table in hints.setups:
        with naming("--setups", table.source, sheets):
            if table.attribute and not all(table.attribute in draft.attributes or not draft.names for draft in drafts):
                if not table.unasked:
                    raise InputError(f"the jobs need a table with a column {quoted(table.attribute)}")
                _note(
                    drafts,
                    f"warning: sheet {quoted(table.source)} is ignored, as no column is {quoted(table.attribute)}",
                )
            else:
                tables.append((table, _sheet(table, sheets)))
    parts = []
    for table, sheet in tables:
        own = [_by_attribute(draft, table.attribute) for draft in drafts]
        with naming("--setups", table.source, sheets):
            try:
                mounted = {name: _part(label, table, tables, drafts) for name, label in hints.mounted.items()}
                own_hints = replace(hints, mounted={name: label for name, label in mounted.items() if label})
                add_sheet(own, sheet, own_hints, table.attribute or "family")
                parts.append((table, own))
            except UnmatchedError:
                if not table.unasked or any(draft.families for draft in own):
                    raise
                _note(drafts, unused_setups(table.source))
    for index, draft in enumerate(drafts):
        if parts and draft.names:
            _add_up(draft, [(table.attribute, own[index]) for table, own in parts])


def add_sheet(drafts: list[Draft], sheet: Sheet, hints: Hints, attribute: str = "family") -> None:
    rows, separator = (sheet.rows, "") if sheet.text is None else split_evenly(sheet.text)
    add_setups(drafts, rows, hints, separator, sheet.title, attribute)


def _note(drafts: list[Draft], note: str) -> None:
    for draft in drafts:
        draft.notes += (note,)


def _sheet(table: SetupTable, sheets: Sheets) -> Sheet:
    source = table.source
    is_time = isinstance(source, str) and not is_file(source) and (is_numeral(source) or measures(source))
    if table.attribute and (is_time or isinstance(source, Number | timedelta) or is_forbidden(source)):
        return Sheet([Row(1, ["from", "to", "time"]), Row(2, ["*", "*", source])])
    if is_time and source not in sheets.own:
        raise InputError(f"it is no file or sheet; for one time at any change of family, give family={source}")
    return sheets.table(source, "setups")


def _by_attribute(draft: Draft, attribute: str) -> Draft:
    """A copy, whose families are the attribute's values."""
    families = draft.attributes.get(attribute, []) if attribute else draft.families
    return replace(draft, arguments=dict(draft.arguments), notes=(), families=families)


def _part(mounted: str, table: SetupTable, tables: list[tuple[SetupTable, Sheet]], drafts: list[Draft]) -> str:
    """Of "M1+red" or "mould:M1+colour:red": the value for one table, or nothing."""
    columns = [plain(each.attribute) for each, _ in tables]
    parts = [part.strip() for part in mounted.split("+")] if len(tables) > 1 else [mounted]
    for place, part in enumerate(parts):
        column, colon, value = part.partition(":")
        if colon and plain(column) in columns:
            owners, part = [columns.index(plain(column))], value.strip()
        else:
            owners = [at for at, (each, sheet) in enumerate(tables) if _knows(each, sheet, drafts, part)]
            owners = [place] if len(owners) != 1 and len(parts) == len(tables) else owners
        if len(owners) != 1:
            example = "+".join(f"{each.attribute or 'family'}:..." for each, _ in tables)
            raise InputError(f"the mounted {quoted(part)} could belong to any table; write {quoted(example)}")
        if tables[owners[0]][0] is table:
            return part
    return ""


def _knows(table: SetupTable, sheet: Sheet, drafts: list[Draft], label: str) -> bool:
    rows = sheet.rows if sheet.text is None else split_evenly(sheet.text)[0]
    values = [value for draft in drafts for value in _by_attribute(draft, table.attribute).families or ()]
    return folded(label) in map(folded, [*values, *(row.cells[0] for row in rows)])


def _add_up(draft: Draft, parts: list[tuple[str, Draft]]) -> None:
    """A family is then one combination of values."""
    draft.mounted = True
    for _, part in parts:
        draft.notes += part.notes
        draft.tables |= part.tables
    if len(parts) == 1:
        draft.arguments, draft.families = parts[0][1].arguments, parts[0][1].families
        return
    n = len(draft.names)
    rows = list(zip(*(part.arguments["families"] or range(n) for _, part in parts), strict=True))
    numbers = {row: number for number, row in enumerate(dict.fromkeys(rows))}
    if len(numbers) > MAX_FAMILIES:
        columns = some([quoted(attribute or "family") for attribute, _ in parts])
        raise InputError(f"the jobs have {len(numbers):,} combinations of {columns}; the limit is {MAX_FAMILIES:,}")
    places = np.array(list(numbers), dtype=np.intp).T

    def total(key: str, machine: int) -> Any:
        terms = []
        for (_, part), own in zip(parts, places, strict=True):
            times = part.arguments.get(key)
            if (times := times.get(machine) if isinstance(times, Mapping) else times) is not None:
                table = np.array(times, dtype=object)
                terms.append(table[np.ix_(own, own)] if table.ndim > 1 else table[own])
        return sum(terms[1:], terms[0]).tolist() if terms else None

    if any(draft.arguments.get("first_setups") or ()):
        raise InputError('the jobs have first setups of their own; to use the tables\', give --columns "first_setup=_"')
    for key in "setups", "first_setups":
        apart = any(isinstance(part.arguments.get(key), Mapping) for _, part in parts)
        draft.arguments[key] = {at: total(key, at) for at in range(len(draft.machines))} if apart else total(key, 0)
    draft.arguments["families"] = [numbers[row] for row in rows]
    draft.families = [
        " / ".join(each) for each in zip(*(part.families or part.names for _, part in parts), strict=True)
    ]
