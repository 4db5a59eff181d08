"""What a reader hands over."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction
from typing import Any, NamedTuple

from ..model.machines import machine_names
from ..model.roles import ROLES
from ..model.worktime import WorkClock


class Column(NamedTuple):
    heading: str
    meaning: str
    cells: list[Any]


@dataclass
class Draft:
    arguments: dict[str, Any]  # of `Instance`, by keyword
    notes: tuple[str, ...] = ()
    name: str = ""
    clock: WorkClock | None = None
    unit: int | None = None  # of its times, in seconds
    families: list[str] | None = None  # each job's, as the file spells it
    tools: list[str] | None = None  # the same
    mounted: bool = False  # whether its first setups already follow --mounted
    columns: list[Column] = field(default_factory=list)  # of its table, if it had one
    named_units: dict[str, set[int]] = field(default_factory=dict)  # by the heading of each column of times
    dates: dict[str, list[datetime | None]] = field(default_factory=dict)  # by role, where the file gave dates
    attributes: dict[str, list[str]] = field(default_factory=dict)  # by the column that --setups names, and by job
    details: dict[str, list[Any]] = field(default_factory=dict)  # by heading: columns that only come along
    stepped: bool = False  # whether its jobs are named as the steps of orders
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # those beside the jobs, as understood

    @property
    def names(self) -> list[str]:
        return [str(name) for name in self.arguments.get("names") or range(1, len(self.arguments["weights"]) + 1)]

    @property
    def machines(self) -> tuple[str, ...]:
        return machine_names(self.arguments.get("machines", 1), [])

    def rounded(self, places: int) -> "Draft":
        changed = 0

        def rounded(value: Any) -> Any:
            nonlocal changed
            if isinstance(value, list):
                return [rounded(item) for item in value]
            if isinstance(value, dict):
                return {key: rounded(item) for key, item in value.items()}
            if not isinstance(value, Fraction):
                return value
            changed += (nearest := round(value, places)) != value
            return nearest

        arguments = {key: rounded(value) for key, value in self.arguments.items()}
        return replace(
            self,
            arguments=arguments,
            notes=(*self.notes, f"rounded to {places} decimal places, which changed {changed:,} numbers"),
        )


def draft_of(columns: dict[str, Any], notes: list[str]) -> Draft:
    """From values by role."""
    arguments = {role.argument: columns[key] for key, role in ROLES.items() if role.argument and key in columns}
    if "w" not in columns:
        fees = any(columns.get("fee", ()))
        arguments["weights"] = [0 if fees else 1] * len(columns["p"])
        notes = [
            notes[0],
            "no weight column, so " + ("a late job costs its fee alone" if fees else "every job has weight 1"),
            *notes[1:],
        ]
    if not columns["p"]:
        notes = [*notes, "warning: it has a header, but no jobs"]
    return Draft(arguments | {"names": columns.get("name")}, tuple(notes), families=columns.get("family"))
