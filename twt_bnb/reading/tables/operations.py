"""Signs of orders that pass several machines, in forms that are not read. They must never pass for something else."""

import re
from collections.abc import Sequence
from typing import Any

from ...errors import InputError, quoted

HOW_TO_GIVE = "orders of several operations need a numbered row for each step, or --steps, or --routings"
_NUMBERED = re.compile(r"(?i)(?:op|operation|step|stage|phase)[\W_]*\d+")
_PROCESS = re.compile(
    r"(?i)(cut|bend|weld|paint|drill|mill|turn|grind|assembl|pack|print|mix|fill|sew|polish|sand|saw|coat|dry|cur|"
    r"inspect|test|finish|machin|mou?ld|cast|wash|bak|dye|punch)(?:t?ing|aging|ion|[ey])?"
)
_ROUTE = re.compile(r"\w\s*(?:[-=]?>|→|\bthen\b)\s*\w")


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
        raise InputError(f"{place}: {quoted(cell)} is a route over machines, and {HOW_TO_GIVE}")
