"""Rows that are the steps of an order: finding them, and tying them together."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from ...errors import InputError, quoted, some
from ..cells.headers import loose_role, role_name
from ..cells.labels import folded, parse
from ..cells.rows import Row, is_empty, is_error, label_of
from ..draft import Draft
from ..options.hints import Hints
from .layout import Layout

_CHOICES = "preference preferred priority prio rank alternative alt option choice variant mode version cost price"
_OF_ORDER = ("w", "d", "qty", "fee")  # these may stand in just one of an order's rows
_COSTS = {"weights": "weight", "late_fees": "late fee", "earliness_weights": "earliness weight"}


class Steps(NamedTuple):
    """Columns."""

    order: int
    step: int

    def name(self, row: Row) -> str:
        return f"{label_of(row.at(self.order))}/{label_of(row.at(self.step))}"

    def orders(self, rows: Sequence[Row]) -> list[list[int]]:
        """Each one's rows, by index: in the order of their steps' numbers, or else as they stand."""
        found = _grouped(rows, self.order)
        for own in found.values():
            labels = [label_of(rows[index].at(self.step)) for index in own]
            numbers = [re.fullmatch(r"(\D*)(\d{1,18}(?:\.\d+)?)", label) for label in labels]
            if all(numbers) and len({folded(each[1]) for each in numbers if each}) == 1:
                keys = {index: float(each[2]) for index, each in zip(own, numbers, strict=True) if each}
                if len(set(keys.values())) < len(set(labels)):
                    raise InputError(f"order {quoted(rows[own[0]].at(self.order))} spells one step in two ways")
                own.sort(key=keys.__getitem__)
            elif any(label[0].isdigit() for label in labels) and not all(label[0].isdigit() for label in labels):
                steps = some([quoted(label) for label in dict.fromkeys(labels)])
                raise InputError(
                    f"order {quoted(rows[own[0]].at(self.order))} has numbers for only some steps: {steps}"
                )
            elif len(list(groupby(labels))) > len(set(labels)):
                raise InputError(f"order {quoted(rows[own[0]].at(self.order))} comes back to a step; number its steps")
        return list(found.values())

    def filled(self, rows: list[Row], layout: Layout) -> list[Row]:
        """With what only some of an order's rows say."""
        width = len(layout.texts)
        rows = [row._replace(cells=row.cells + [""] * (width - len(row.cells))) for row in rows]
        for row, at in ((row, at) for row in rows for at in self if is_empty(row.at(at)) or is_error(row.at(at))):
            raise InputError(f"row {row.number} has no {quoted(layout.header.at(at))}, which every step needs")
        for own in self.orders(rows):
            if len(spellings := {label_of(rows[index].at(self.order)) for index in own}) > 1:
                raise InputError(f"{some(sorted(map(quoted, spellings)))} could be one order or several; rename one")
            for at in (layout.columns[role] for role in _OF_ORDER if role in layout.columns):
                given = [cell for index in own if not is_empty(cell := rows[index].at(at))]
                for index in (index for index in own if given and is_empty(rows[index].at(at))):
                    rows[index].cells[at] = given[-1]
        return rows


def _grouped(rows: Sequence[Row], column: int) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        groups.setdefault(folded(row.at(column)), []).append(index)
    return groups


def find_steps(layout: Layout, name: int | None, rows: list[Row], hints: Hints) -> tuple[Steps | None, list[str]]:
    """Also a warning, where rows that may be steps are taken as jobs of their own."""
    headings, columns = layout.texts, layout.columns
    if hints.headers.get("step") == "_":
        return None, []
    if (hints.routings is not None or hints.steps) and name is not None:
        return Steps(name, columns["step"]), []
    unread = [at for at in range(len(headings)) if at not in (*layout.taken, name)]
    linked, merges = bool({"after", "before"} & set(columns)), "machines" in columns
    owners = [at for at in unread if role_name(headings[at]) == "name" or is_order(headings[at])]
    for owner in ([] if name is None else [name]) + owners * (not linked):
        several = [own for key, own in _grouped(rows, owner).items() if key and len(own) > 1]
        for at in ([columns["step"]] if "step" in columns else unread) if several else ():
            steps = [{label_of(rows[index].at(at)) for index in own} - {""} for own in several]
            group = next((own for own, labels in zip(several, steps, strict=True) if len(labels) > 1), None)
            label, named = parse(headings[at]), "step" in columns or loose_role(headings[at]) == "step"
            may_count = label.has("seq sequence") or (merges and owner == name and not label.has(_CHOICES))
            if at == owner or not group or not (named or (may_count and _count_up(steps))):
                continue
            own = some([quoted(step) for step in dict.fromkeys(rows[index].at(at) for index in group)])
            fact = f"column {quoted(headings[at])} gives {quoted(rows[group[0]].at(owner))} the steps {own}"
            if hints.group_by is not None or not (owner == name or "step" in columns or _count_up(steps)):
                return None, [f"warning: {fact}, but each row is planned as a job of its own, in any order"]
            otherwise = f"if those are no steps in turn, give {hints.advise(step='_')}"
            if not (layout.machines or {"machines", "machine_type"} & set(columns)):
                raise InputError(
                    f"{fact}; orders of several operations need a column of machines, and --machines auto; {otherwise}"
                )
            return Steps(owner, at), [f"warning: {fact}, which run in turn; {otherwise}"] * (not named)
    return None, []


def is_order(heading: Any) -> bool:
    """As "Work order" or "Job number" is, but not "Order line"."""
    words = [word for word in parse(heading).words if word not in ("no", "nr", "number", "id")]
    return bool(words) and words[-1] in ("order", "job", "wo")


def _count_up(steps: list[set[str]]) -> bool:
    """As 1, 2, 3 or 10, 20, 30 do, in every order."""
    starts = [(first, stride) for stride in (1, 5, 10, 100) for first in (0, stride)]
    return any(
        all(
            {step.lstrip("0") or "0" for step in own} == {str(first + stride * k) for k in range(len(own))}
            for own in steps
        )
        for first, stride in starts
    )


def chain(draft: Draft, orders: list[list[int]]) -> None:
    """Each step comes after the one before it, and the last has its order's costs."""
    arguments = draft.arguments
    draft.stepped = all("/" in name for name in draft.names)
    arguments.setdefault("precedences", []).extend(pair for own in orders for pair in pairwise(own))
    draft.notes += (f"its {len(draft.names)} jobs are the steps of {len(orders)} orders, which cost by their last",)
    for key, title in ({"due_dates": "due date"} | _COSTS).items():
        values = arguments.get(key) or []
        for own in (own for own in orders if values and {values[job] for job in own} - {0, values[own[-1]]}):
            draft.notes += (
                f"warning: the steps before {quoted(draft.names[own[-1]])} differ from it in their {title}, which "
                "counts for an order's last step alone",
            )
            break
        for job in (job for own in orders for job in own[:-1] if values and key in _COSTS):
            values[job] = 0


def add_lags(draft: Draft, lags: list[Any], heading: Any, orders: list[list[int]], has_predecessors: bool) -> None:
    """A row's lag comes after its job, unless its heading, or the rows that have one, say otherwise."""
    pairs, label = draft.arguments.get("precedences", []), parse(heading)
    stray = [
        [job for job in sorted(set(range(len(lags))) - {pair[side] for pair in pairs}) if lags[job]] for side in (0, 1)
    ]
    if label.has("before after"):
        before = bool(label.has("before"))
    else:
        before = bool(stray[0]) and not stray[1] if orders else has_predecessors
    draft.arguments["lags"] = [lags[pair[before]] for pair in pairs]
    draft.notes += (f"each {quoted(heading)} must pass {'before' if before else 'after'} the job of its row",)
    if unused := [quoted(draft.names[job]) for job in stray[before]]:
        draft.notes += (
            f"warning: no job comes {'before' if before else 'after'} {some(unused)}, so its lag is ignored",
        )
