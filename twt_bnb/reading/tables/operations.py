"""Orders that pass several machines in turn. They are not modelled, so they must never pass for something else."""

import re
from collections.abc import Sequence
from typing import Any

from ...errors import InputError, quoted, some
from ..cells.headers import loose_role, role_name
from ..cells.labels import folded, parse
from ..cells.rows import Row, is_empty, label_of
from ..options.hints import Hints

UNSUPPORTED = "orders of several operations are not supported"
_NUMBERED = re.compile(r"(?i)(?:op|operation|step|stage|phase)[\W_]*\d+")
_PROCESS = re.compile(
    r"(?i)(cut|bend|weld|paint|drill|mill|turn|grind|assembl|pack|print|mix|fill|sew|polish|sand|saw|coat|dry|cur|"
    r"inspect|test|finish|machin|mou?ld|cast|wash|bak|dye|punch)(?:t?ing|aging|ion|[ey])?"
)
_ROUTE = re.compile(r"\w\s*(?:[-=]?>|→|\bthen\b)\s*\w")
_CHOICES = "preference preferred priority prio rank alternative alt option choice variant mode version cost price"


def process_of(name: str) -> str:
    """The kind of work that a name such as "Welding" stands for, if any."""
    found = _PROCESS.fullmatch(name.strip())
    return found[1].lower() if found else ""


def are_operations(names: Sequence[str]) -> bool:
    """Whether columns of times with these names are steps in turn, and not machines to choose from."""
    return (
        sum(_NUMBERED.fullmatch(name) is not None for name in names) > 1 or len(set(map(process_of, names)) - {""}) > 1
    )


def check_no_route(cell: Any, place: str) -> None:
    if isinstance(cell, str) and _ROUTE.search(cell):
        raise InputError(f"{place}: {quoted(cell)} is a route over machines, and {UNSUPPORTED}")


def check_no_steps(
    headings: list[Any], columns: dict[str, int], unread: list[int], name: int | None, rows: list[Row], hints: Hints
) -> list[str]:
    """Refuses rows that are the steps of one order. Where that is in doubt, or was asked for, gives a warning."""
    if hints.headers.get("step") == "_":
        return []
    linked, merges = bool({"after", "before"} & set(columns)), "machines" in columns
    owners = [at for at in unread if role_name(headings[at]) == "name" or _is_order(headings[at])]
    for owner in [name] * (name is not None) + owners * (not linked):
        groups: dict[str, list[Row]] = {}
        for row in rows:
            groups.setdefault(folded(row.at(owner)), []).append(row)  # type: ignore[arg-type]
        several = [group for key, group in groups.items() if key and len(group) > 1]
        for at in ([columns["step"]] if "step" in columns else unread) if several else ():
            steps = [{label_of(row.at(at)) for row in group if not is_empty(row.at(at))} for group in several]
            if at == owner or not (
                group := next((g for g, own in zip(several, steps, strict=True) if len(own) > 1), None)
            ):
                continue
            label, named = parse(headings[at]), "step" in columns or loose_role(headings[at]) == "step"
            may_count = label.has("seq sequence") or (merges and owner == name and not label.has(_CHOICES))
            if not (named or (may_count and _count_up(steps))):
                continue
            own = some([quoted(step) for step in dict.fromkeys(row.at(at) for row in group)])
            fact = f"column {quoted(headings[at])} gives {quoted(group[0].at(owner))} the steps {own}"  # type: ignore[arg-type]
            if hints.group_by is not None or not (owner == name or _count_up(steps)):
                return [f"warning: {fact}, but each row is planned as a job of its own, in any order"]
            raise InputError(f"{fact}, and {UNSUPPORTED}; if those are no steps in turn, give {hints.advise(step='_')}")
    return []


def _is_order(heading: Any) -> bool:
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
