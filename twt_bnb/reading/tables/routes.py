"""From a row for each order to a row for each step: by --routings, or by the columns that --steps names."""

from collections import Counter
from dataclasses import replace
from typing import Any, NamedTuple

from ...errors import InputError, quoted, some
from ..cells.headers import is_total, role_of
from ..cells.labels import folded, parse, plain
from ..cells.rows import Row, is_comment, is_empty, is_nothing, label_of
from ..options.hints import Hints
from ..options.sources import PRODUCTS
from .layout import column_named, is_unit_row, with_units
from .machine_columns import machine_columns
from .steps import is_order


class Spread(NamedTuple):
    header: Row
    rows: list[Row]
    hints: Hints
    used: set[int]  # columns that have done their work


def spread_steps(header: Row, rows: list[Row], hints: Hints) -> Spread:
    if hints.routings is None and not hints.steps:
        return Spread(header, rows, hints, set())
    if hints.group_by is not None:
        raise InputError("--group-by would part an order's steps, so it does not go with --routings or --steps")
    units, rows = (rows[0], rows[1:]) if rows and is_unit_row(rows[0]) else (None, rows)
    rows, width = [row.filled()._replace(merged=None) for row in rows], len(header.cells)
    cells = with_units(header, units, rows)
    for row in (row for row in rows if len(row.cells) > width and not is_comment(row.cells[0])):
        raise InputError(f"row {row.number} has {len(row.cells)} values but the header has {width}")
    skipped = {column_named(name, header, "--skip"): own for name, own in hints.skip.items()}
    orders = [
        row
        for row in rows
        if len(row.cells) > 1
        and not (is_total(row.cells[0]) or (is_comment(row.cells[0]) and row.cells[0][1:2] in ("", " ", "/")))
        and not any(folded(row.at(at)) in own for at, own in skipped.items())
    ]
    more, steps, used = _by_columns(cells, orders, hints) if hints.steps else _by_product(cells, orders, hints)
    name, names = _names(cells, orders, hints)
    # The other rows keep just enough for the table's reader to name them in its notes.
    numbers = {row.number for row in orders}
    spread = [
        Row(row.number, [row.at(at) if at in (0, *skipped) else "" for at in range(max(skipped, default=0) + 1)])
        for row in rows
        if row.number not in numbers
    ]
    for row, label, own in zip(orders, names, steps, strict=True):
        shared = [label if at == name else row.at(at) for at in range(len(cells))]
        spread += [Row(row.number, shared + step) for step in own]
    cells = ["" if at in used - {name} else cell for at, cell in enumerate(cells)]
    headers = hints.headers | {"name": cells[name], "step": more[0]}
    hints = replace(hints, headers=headers, machines=hints.machines or "auto")
    return Spread(Row(header.number, cells + more), spread, hints, used)


def _names(cells: list[Any], orders: list[Row], hints: Hints) -> tuple[int, list[str]]:
    """Their column, which is added if there is none. Rows of one name are orders of their own, so they get numbers."""
    found = [at for plainly in (True, False) for at, cell in enumerate(cells) if role_of(cell) == ("name", plainly)]
    if hints.headers.get("name", "_") != "_":
        found = [column_named(hints.headers["name"], Row(0, cells), "--columns")]
    found = found or [at for at, cell in enumerate(cells) if is_order(cell)]
    if not found:
        cells.append("job")
    at = found[0] if found else len(cells) - 1
    names = [label_of(row.at(at)) or str(number) for number, row in enumerate(orders, 1)]
    counts = Counter(map(folded, names))
    return at, [
        name if counts[folded(name)] == 1 else f"{name} (row {row.number})"
        for name, row in zip(names, orders, strict=True)
    ]


def _by_columns(cells: list[Any], orders: list[Row], hints: Hints) -> tuple[list[Any], list[Any], set[int]]:
    """The headings that are added; each order's cells under them, step by step; and the columns that gave them."""
    found = {each.name: each for each in machine_columns(cells, hints.steps)}
    if lacking := [quoted(name) for name in hints.steps if name not in found]:
        raise InputError(f"--steps names {some(lacking)}, but the columns are {some(list(map(quoted, cells)), 20)}")
    columns = [found[name] for name in hints.steps]
    if len({(label.seconds, label.per) for label in (parse(each.text) for each in columns)}) > 1:
        raise InputError(f"{some([quoted(cells[each.at]) for each in columns])} must all name the same unit")
    steps = []
    for row in orders:
        own = [each for each in columns if not is_nothing(cell := row.at(each.at)) and label_of(cell) != "0"]
        steps.append([[hints.steps.index(each.name) + 1, each.name, row.at(each.at)] for each in own])
        if not own:
            raise InputError(f"row {row.number} has no time for any of the --steps")
    return ["step of the order", "machine", columns[0].text], steps, {each.at for each in columns}


def _by_product(cells: list[Any], orders: list[Row], hints: Hints) -> tuple[list[Any], list[Any], set[int]]:
    """The same."""
    assert hints.routes
    key, headings, routes = hints.routes
    words = ["".join(parse(cell).words) for cell in cells]
    found = [words.index(word) for word in ("".join(parse(key).words), *PRODUCTS.split()) if word in words]
    if not found:
        raise InputError(f"the routings go by {quoted(key)}, but the orders have no such column")
    for row in (row for row in orders if is_empty(row.at(found[0])) or folded(row.at(found[0])) not in routes):
        raise InputError(f"row {row.number}: the routings have no steps for {quoted(row.at(found[0]))}")
    if both := [quoted(cell) for cell in cells if cell != "" and plain(cell) in map(plain, headings)]:
        raise InputError(f"both the orders and the routings have a column {some(both)}; rename one")
    return headings, [routes[folded(row.at(found[0]))] for row in orders], {found[0]}
