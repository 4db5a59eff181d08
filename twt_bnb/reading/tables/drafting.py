"""From a table's values to a draft: the jobs, their machines, and what ties them to each other."""

from dataclasses import replace
from functools import partial
from typing import Any

from ...errors import InputError, quoted, some
from ...model.roles import NUMERIC_ROLES
from ..cells.headers import role_name
from ..cells.labels import plain
from ..cells.rows import Row, is_empty, is_nothing, label_of
from ..draft import Draft, draft_of
from ..options.shop_state import frozen_jobs
from .details import detail
from .doubts import repeated_names
from .links import carried_breaks, carried_lags, carried_machine_setups, carried_setups, linked, tool_indices
from .machine_columns import carried_names, is_numbered
from .machines import Times, by_machine, is_marked, merged, named_machines
from .operations import HOW_TO_GIVE, check_no_route
from .steps import Steps, add_lags, chain
from .values import Values

_YES, _NO = ("yes", "true", "1", ""), ("no", "false", "0")


def times_by_machine(values: Values, lengths: list[Any]) -> list[Times] | None:
    """By row. None where there is one machine."""
    layout, hints, rows = values.layout, values.hints, values.rows
    if not (hints.machines or layout.machines or {"machines", "machine_type"} & layout.columns.keys()):
        return None
    times: list[Times] = [{"": length} for length in lengths]
    if layout.machines:
        times = [{} for _ in rows]
    for machine in layout.machines:
        own = values.on(machine) if layout.has_times else lengths
        for row, length, each in zip(rows, own, times, strict=True):
            place = f"{values.noun} {row.number}, {quoted(layout.header.at(machine.at))}"
            if length is not None and (layout.has_times or is_marked(row.at(machine.at), place)):
                each[machine.name] = length
    for role in sorted(layout.columns.keys() & {"machines", "machine_type"}):
        for row, each in zip(rows, times, strict=True):
            check_no_route(row.at(layout.columns[role]), f"{values.noun} {row.number}")
            if (names := named_machines(row.at(layout.columns[role]), hints)) != [""]:
                own_times = {plain(name): time for name, time in each.items()}
                each.clear()
                each |= {name: own_times.get(plain(name), own_times.get("")) for name in names}
    return times


def draft_from(
    values: Values,
    columns: dict[str, list[Any]],
    times: list[Times] | None,
    chosen: list[int],
    notes: list[str],
    steps: Steps | None,
) -> Draft:
    """Of the chosen rows."""
    rows, roles = [values.rows[index] for index in chosen], values.layout.columns
    columns = {role: [column[index] for index in chosen] for role, column in columns.items()}
    times = times and [times[index] for index in chosen]
    if times is not None and not values.layout.listed:
        others = [
            [row.at(roles[role]) for row in rows] for role in roles.keys() & {"family", "after", "before", "tool"}
        ]
        others += [[row.at(at) for row in rows] for at in values.layout.attributes.values()]
        kept = merged(columns, times, others, lambda index: f"{values.noun} {rows[index].number}")
        notes = notes + ["a step with several rows runs on just one of their machines"] * bool(
            steps and len(kept) < len(rows)
        )
        notes = notes + [
            f"warning: its {len(rows)} rows give {len(kept)} jobs. Rows with one name are taken as choices, and the "
            f"job runs on just one of their machines; {HOW_TO_GIVE}"
        ] * (len(kept) < len(rows) and not steps)
        rows, times = [rows[index] for index in kept], [times[index] for index in kept]
        columns = {role: [column[index] for index in kept] for role, column in columns.items()}
    cells = {role: [row.at(roles[role]) for row in rows] for role in roles.keys() - {*NUMERIC_ROLES, "name"}}
    dates = {role: [moments.get(id(row)) for row in rows] for role, moments in values.moments.items()}
    draft = replace(draft_of(columns, notes), clock=values.clock, unit=values.unit, dates=dates)
    draft.notes += tuple(repeated_names(draft.names))
    if times is not None:
        _add_machines(draft, values, times, cells, bool(steps))
    _add_precedences(draft, values, rows, cells, columns, steps)
    if "tool" in cells:
        draft.tools = [
            "" if is_nothing(cell) else values.label(row, roles["tool"])
            for row, cell in zip(rows, cells["tool"], strict=True)
        ]
        draft.arguments["tools"] = tool_indices(draft.tools, partial(_place, values, rows, "tool"))
        if draft.tools.count("0") > 1 and not role_name(values.layout.heading("tool")):
            draft.notes += ("warning: 0 is taken as the name of a tool; for none, leave the cell empty",)
    _add_setups(draft, values, rows, cells)
    draft.details = {heading: [detail(row.at(at)) for row in rows] for at, heading in values.layout.details.items()}
    draft.attributes = {name: [values.label(row, at) for row in rows] for name, at in values.layout.attributes.items()}
    if not all(map(is_empty, cells.get("machine_breaks", ()))):
        draft.arguments["breaks"] = carried_breaks(cells["machine_breaks"], len(draft.machines))
    if "frozen" in cells:
        places = {job: cell for job, cell in enumerate(cells["frozen"]) if not is_nothing(cell)}
        lengths = draft.arguments["processing_times"]
        draft.arguments["frozen"] = frozen_jobs(
            places, draft.machines, lengths, lambda job: values.place(rows[job], "frozen")
        )
    if weights := set(columns.get("setup_weight", ())):
        if len(weights) > 1:
            raise InputError(f"column {quoted(values.layout.heading('setup_weight'))} must be the same in every row")
        draft.arguments["setup_weight"] = weights.pop()
    if answers := {label_of(cell).lower() for cell in cells.get("idle", ())}:
        if not (answers <= set(_YES) or answers <= set(_NO)):
            heading = quoted(values.layout.heading("idle"))
            raise InputError(f"column {heading} must say yes in every row, or no in every row")
        draft.arguments["idle"] = answers <= set(_YES)
    return draft


def _add_precedences(
    draft: Draft,
    values: Values,
    rows: list[Row],
    cells: dict[str, list[Any]],
    columns: dict[str, list[Any]],
    steps: Steps | None,
) -> None:
    """Where rows are steps, a cell names whole orders."""
    orders = steps.orders(rows) if steps else [[job] for job in range(len(rows))]
    names = [label_of(rows[own[0]].at(steps.order)) for own in orders] if steps else draft.names
    for role in sorted(cells.keys() & {"after", "before"}):
        pairs = linked(cells[role], names, "name" in columns, partial(_place, values, rows, role), values.finished)
        draft.arguments.setdefault("precedences", []).extend(
            (orders[other][-1], job) if role == "after" else (job, orders[other][0]) for other, job in pairs
        )
    if steps:
        chain(draft, orders)
    if not all(map(is_empty, cells.get("lags", ()))):
        if steps or "before" in cells or "lag" in columns or values.finished:
            raise InputError(
                f"column {quoted(values.layout.heading('lags'))} needs all the jobs, and their predecessors alone"
            )
        pairs = draft.arguments.get("precedences", [])
        draft.arguments["lags"] = carried_lags(cells["lags"], pairs, partial(_place, values, rows, "lags"))
    elif "lag" in columns:
        add_lags(draft, columns["lag"], values.layout.heading("lag"), orders * bool(steps), "after" in cells)


def _place(values: Values, rows: list[Row], role: str, job: int) -> str:
    return values.place(rows[job], role)


def _add_machines(draft: Draft, values: Values, times: list[Times], cells: dict[str, list[Any]], routed: bool) -> None:
    given, named = values.hints.machines or "auto", [machine.name for machine in values.layout.machines]
    if "machine_names" in cells:
        if all(map(is_empty, cells["machine_names"])):  # of a batch whose other instances have machines
            return
        given = carried_names(cells["machine_names"])
    if values.layout.listed and isinstance(given, tuple) and named == [str(at + 1) for at in range(len(named))]:
        # Times in a list go by position.
        times = [
            {given[int(at) - 1] if int(at) <= len(given) else at: time for at, time in each.items()} for each in times
        ]
        if len(named) < len(given):
            raise InputError(f"there are {len(given)} machines, but its jobs have times for {len(named)}")
    elif isinstance(given, tuple) and named and not values.layout.listed and set(given) - set(named):
        lacking = next(name for name in given if name not in named)
        raise InputError(f"it has a column for machine {quoted(named[0])}, but none for {quoted(lacking)}")
    draft.arguments |= by_machine(times, draft.names, given, named, list(values.hints.types))
    if routed and (free := [quoted(name) for name, each in zip(draft.names, times, strict=True) if "" in each]):
        draft.notes += (f"warning: step {some(free)} names no machine, so it may run on any",)
    guessed = [each for each in values.layout.machines if not (each.form[0] or is_numbered(each.name))]
    if guessed and not (isinstance(given, tuple) or values.layout.listed):
        draft.notes += (
            f"warning: {some([quoted(name) for name in named], 30)} are taken as machines, of which each job needs "
            "just one; to confirm or correct that, list their names in --machines",
        )
    if (
        "machines" in cells
        and not (values.hints.types or routed or {"after", "before"} & set(cells))
        and len(draft.machines) > 1
        and all(len(each) == 1 and "" not in each for each in times)
    ):
        advice = values.hints.advise(machines="_")
        draft.notes += (f"warning: each job can run on one machine only; to let any run anywhere, give {advice}",)


def _add_setups(draft: Draft, values: Values, rows: list[Row], cells: dict[str, list[Any]]) -> None:
    roles = values.layout.columns
    if "family" in cells or "setup_class" in cells:
        draft.families = [values.label(row, roles.get("family", roles.get("setup_class", 0))) for row in rows]
    for role in ("setup_row", "machine_setups"):
        if all(map(is_empty, cells.get(role, ()))):
            continue
        if (role == "setup_row" and "setup_class" not in cells) or any(draft.arguments.get("setups", ())):
            heading = quoted(values.layout.heading(role))
            raise InputError(f"column {heading} needs a column of classes, and no other setups")
        carried = carried_setups if role == "setup_row" else carried_machine_setups
        classes = cells.get("setup_class", [""] * len(rows))
        firsts = draft.arguments.get("first_setups")
        draft.arguments |= carried(classes, cells[role], firsts, lambda job: values.place(rows[job], role))  # noqa: B023
        draft.families = draft.families if "family" in cells else None
    if draft.families and not any(draft.families) and "family" not in cells:
        draft.families = None
