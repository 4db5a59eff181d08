"""The table of routings: each product's steps."""

from typing import Any

from ...errors import InputError, quoted
from ...model.roles import ROLES
from ..cells.headers import role_name
from ..cells.labels import folded, parse
from ..options.sources import PRODUCTS, Routes
from ..workbooks.sheets import Sheet
from .machine_table import NAMES, TYPES
from .side_table import SideTable, spelling_of

SPELLINGS = {
    "product": f"{PRODUCTS} routing route order orderid orderno job jobid",
    "step": f"seq sequence {ROLES['step'].loose}",
    "machine": f"{NAMES} {TYPES}",
}
_REMARKS = ("comment", "comments", "remark", "remarks", "note", "notes", "description")


def read_routings(sheet: Sheet) -> tuple[Routes, list[str]]:
    """Also notes. Its other columns are read as if the orders had them."""
    table = SideTable(sheet, SPELLINGS, "routings", "product, step, machine and time")
    if "product" not in table.columns:
        raise InputError("no column names the products; call it 'product'")
    if not any(table.cell(row, "machine") != "" for row in table.rows):
        raise InputError("no column says where each step runs; call it 'machine' or 'work centre'")
    counted = [
        at for at in table.candidates.get("step", ()) if all(str(row.at(at))[:1].isdigit() for row in table.rows)
    ]
    key, step = table.columns["product"], next(iter(counted), table.columns.get("step"))
    others = [
        at
        for at, text in enumerate(table.texts)
        if at not in (key, step) and role_name(text) != "name" and spelling_of(text) not in _REMARKS
    ]
    routes: dict[str, list[list[Any]]] = {}
    for row in table.rows:
        if not (product := folded(table.cell(row, "product"))):
            raise InputError(f"row {row.number} has no {quoted(table.header.at(key))}")
        own = routes.setdefault(product, [])
        own.append([len(own) + 1 if step is None else row.at(step), *map(row.at, others)])
    headings = ["step" if step is None else table.texts[step], *(_with_unit(table, table.texts[at]) for at in others)]
    return Routes(table.header.at(key), headings, routes), table.notes


def _with_unit(table: SideTable, heading: Any) -> Any:
    """That of the table's title, if a column of times names none."""
    role = role_name(heading)
    title = table.titled.get(role) or table.titled.get("")
    timed = role in ("p", "setup") or parse(heading).has("lag")
    return f"{heading} ({title.unit.word})" if timed and title and title.unit and not parse(heading).unit else heading
