"""--mounted: the family that is on a machine now gives its first setups."""

from collections.abc import Mapping
from typing import Any

from ...errors import InputError, quoted, some
from ..cells.labels import folded
from ..draft import Draft
from ..options.hints import Hints


def mounted_on(machine: str, hints: Hints) -> str | None:
    return hints.mounted.get(folded(machine), hints.mounted.get(""))


def mount(drafts: list[Draft], hints: Hints) -> None:
    """Check the machines' names. Where a file holds its own matrix, a family may also go by its row, from 0."""
    names = [
        name
        for draft in drafts
        for name in (draft.machines if len(draft.machines) > 1 or not draft.name else [draft.name])
    ]
    if unknown := set(hints.mounted) - {"", *map(folded, names), *(folded(draft.machines[0]) for draft in drafts)}:
        listed = some([quoted(name) for name in names])
        raise InputError(f"--mounted names machine {quoted(min(unknown))}, but the machines are {listed}")
    for draft in drafts:
        if draft.names and not draft.mounted:
            labels = draft.machines if len(draft.machines) > 1 or not draft.name else [draft.name]
            firsts = {at: _first_setups(draft, at, mounted_on(name, hints)) for at, name in enumerate(labels)}
            draft.arguments["first_setups"] = firsts


def _first_setups(draft: Draft, machine: int, label: str | None) -> Any:
    def own(key: str) -> Any:
        values = draft.arguments.get(key)
        if not isinstance(values, Mapping):
            return values
        return values.get(machine, values.get(str(machine) if "0" in values else draft.machines[machine]))

    if label is None:
        return own("first_setups")
    matrix, families = own("setups"), draft.arguments.get("families")
    if not (matrix and isinstance(matrix[0], list)):
        raise InputError("--mounted needs setups that depend on what ran before; give their table with --setups")
    rows = {str(row): row for row in range(len(matrix)) if families}
    rows |= zip(
        map(folded, draft.families or ([] if families else draft.names)), families or range(len(matrix)), strict=False
    )
    if (row := rows.get(folded(label))) is None:
        raise InputError(
            f"--mounted names {quoted(label)}, but the setups are from {some([quoted(name) for name in rows])}"
        )
    return [0 if after == row else time for after, time in enumerate(matrix[row])]
