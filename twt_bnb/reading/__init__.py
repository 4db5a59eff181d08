"""Users' files and tables, read into drafts of instances. Each format has a small reader of its own."""

import re
from importlib import import_module
from typing import Any

from ..errors import InputError, quoted, some
from ..model.formats import OWN_CORNER
from .changeovers.attributes import add_sheet, read_setups
from .changeovers.mounting import mount
from .draft import Draft
from .formats.source import decode, is_workbook
from .options.hints import Columns, Hints
from .plant.plant import Plant
from .workbooks.sheets import Sheet, Sheets
from .workbooks.workbook import read_workbook

# A text format's module, and what marks it near the start of a file. Each module has `read(text, hints)`.
_FORMATS = {
    # JSON may follow comment lines or a Markdown fence. "[Week 12]" is a title, not a list.
    "structured": r"\A\s*(?:(?:```|//|#)[^\n]*\n\s*){0,50}(?=\{|\[\s*[][{])",
    "cicirello": r"^Begin Problem Specification",
    "lekin": r"^[ \t]*Oper:[ \t]",
    "lists": r"^[ \t]*[^\W\d][\w ()]{0,60}[=:] *(?:(?:np|numpy)\.\w+\( *)?\[[\s\[]*[-\d.]",
    "text": "",
}


def read_frame(frame: Any, columns: Columns | None = None, **options: Any) -> Draft:
    from .formats.frames import frame_rows
    from .tables.table import read_tables

    plant = Plant(Sheets(Hints.parse(columns, **options)))
    first, *others = _finish(read_tables(frame_rows(frame), plant.hints, "a data frame"), plant)
    if others:
        raise InputError(f"the table holds {len(others) + 1} instances; divide it first")
    return first


def read_bytes(data: bytes, hints: Hints) -> list[Draft]:
    plant = Plant(Sheets(hints, data))
    hints = plant.hints
    if is_workbook(data):
        return _finish(read_workbook(data, hints, plant.sheets.titles), plant)
    text, notes = decode(data, hints.encoding)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    module = next(name for name, mark in _FORMATS.items() if re.search(mark, text[:20_000], re.MULTILINE))
    below = re.search(rf'\n"?{re.escape(OWN_CORNER)}', text) if module == "text" else None
    drafts: list[Draft] = import_module(f".formats.{module}", __name__).read(text[: below and below.start()], hints)
    if below and not hints.setups:
        _add_machines(drafts, hints)
        table = "\n" * text.count("\n", 0, below.start()) + text[below.start() :]
        add_sheet(drafts, Sheet([], text=table), plant.with_mounted())
    elif below:
        notes += ("took the setups from --setups, not from the table under the jobs",)
    for draft in drafts:
        draft.notes += notes
    return _finish(drafts, plant)


def _finish(drafts: list[Draft], plant: Plant) -> list[Draft]:
    """Apply the options that hold for every format."""
    hints = plant.hints
    if hints.group_by is not None and not all(draft.name or not draft.names for draft in drafts):
        raise InputError("--group-by needs a table with a header")
    _add_machines(drafts, hints)
    read_setups(drafts, plant.with_mounted(), plant.sheets)
    if all(draft.arguments.get("families") is not None or draft.mounted for draft in drafts):
        hints = plant.with_mounted()
    if hints.mounted:
        mount(drafts, hints)
    if (hints.skip or hints.priorities) and not all(draft.columns for draft in drafts):
        raise InputError("--skip and --priorities need a table with a header")
    if (hints.routings is not None or hints.steps) and not all(draft.columns for draft in drafts):
        raise InputError("--routings and --steps need a table of orders with a header")
    for draft in drafts:
        if hints.setup_weight is not None:
            draft.arguments["setup_weight"] = hints.setup_weight
        if (
            hints.setup_weight
            and draft.names
            and not (draft.arguments.get("setups") or draft.arguments.get("first_setups"))
        ):
            draft.notes += ("warning: --setup-weight changes nothing, as there are no setups; give --setups",)
        draft.clock = draft.clock or hints.clock(draft.unit or hints.unit)
        plant.complete(draft, drafts)
        draft.notes += (*hints.notes, *plant.sheets.notes)
        if len(machines := draft.machines) > 1:
            draft.notes += (
                f"the jobs share {len(machines)} machines: {some([quoted(name) for name in machines], 30)}; "
                "each runs on one of them",
            )
        if not hints.idle:
            draft.arguments["idle"] = False
        if len(set(draft.families or ())) > 1 and draft.arguments.get("families") is None:
            draft.notes += (
                "warning: the jobs have families, but changing family takes no time unless --setups gives a table",
            )
    return drafts if hints.round is None else [draft.rounded(hints.round) for draft in drafts]


def _add_machines(drafts: list[Draft], hints: Hints) -> None:
    """To those whose format names none."""
    for draft in drafts if hints.machines else ():
        if hints.machines == "auto" and "machines" not in draft.arguments:
            raise InputError("it names no machines; give their number, as with --machines 2")
        draft.arguments.setdefault("machines", hints.machines)
