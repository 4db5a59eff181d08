"""A table's setup times by pair of labels. It may have a million cells, so each different one is read only once."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, quoted
from ...model.exact import Exact
from ..cells.labels import folded, plain
from ..cells.numerals import is_forbidden
from ..cells.rows import is_nothing, label_of
from .shapes import Entries

Key = Callable[[str], str]
Numbers = NDArray[np.intp]
START, ANY = 0, 1  # the numbers of two places that are no job and no family
MISSING = -1
_START = ("", "-", "0", "start", "first", "initial", "idle", "none", "begin", "empty", "clean")
_ANY = ("*", "any", "all", "other", "others", "default", "else", "anyother", "allother", "allothers", "rest")


def is_wildcard(label: str) -> bool:
    return plain(label) in _ANY


def _coded(items: Sequence[Any]) -> tuple[list[Any], Numbers]:
    """The different items, and each one's position among those."""
    numbers = {item: at for at, item in enumerate(dict.fromkeys(items))}
    if len(numbers) == 1:
        return list(numbers), np.zeros(len(items), np.intp)
    return list(numbers), np.fromiter(map(numbers.__getitem__, items), np.intp, len(items))


class Table:
    """The entries, with numbers in place of their labels, cells and machines."""

    def __init__(self, entries: Entries) -> None:
        self.rows = entries.rows
        self.labels, both = _coded(entries.befores + entries.afters)
        self.before, self.after = both.reshape(2, -1)
        cells = entries.cells
        if not set(map(type, cells)) <= {str, int, float}:  # True is not 1, nor 90 min 90
            cells = [(type(cell), getattr(cell, "unit", None), cell) for cell in cells]
        self.cells, self.cell = _coded(cells)
        self.cells = self.cells if cells is entries.cells else [cell for _, _, cell in self.cells]
        self.machines, self.machine = _coded(entries.machines)
        self.targets = [self.labels[at] for at in np.unique(self.after)]

    def tells_case(self) -> bool:
        """Letter case tells labels apart only where the table has times both ways between them."""
        _, alike = _coded(list(map(folded, self.labels)))
        chosen = (alike[self.before] == alike[self.after]) & (self.before != self.after)
        pairs = set(zip(self.before[chosen].tolist(), self.after[chosen].tolist(), strict=True))
        return any((after, before) in pairs for before, after in pairs)

    def on(self, machine: str | None) -> Numbers:
        """The entries that hold for a machine or, with None, all."""
        holds = np.array([machine is None or folded(name) in ("", folded(machine)) for name in self.machines], bool)
        return np.flatnonzero(holds[self.machine])

    def place(self, entry: int) -> str:
        before, after = (quoted(self.labels[each[entry]]) for each in (self.before, self.after))
        return f"row {self.rows[entry]}: the setup from {before} to {after}"


class Times:
    """Of one machine. A place is the start, any label, or the number of a label's key."""

    def __init__(
        self,
        table: Table,
        entries: Numbers,
        key: Key,
        known: Collection[str],
        by_family: bool,
        value: Callable[[object], Exact],
        notes: list[str],
    ) -> None:
        targets = {key(table.labels[at]) for at in np.unique(table.after[entries])}
        self.places: dict[str, int] = {}

        def place(label: str) -> int:
            absent = by_family and label == "0" and label in targets  # a family that no job has may well be called 0
            if key(label) not in known and not absent and plain(label) in _START + _ANY:
                return ANY if is_wildcard(label) else START
            return self.places.setdefault(key(label), len(self.places) + 2)

        places = np.array(list(map(place, table.labels)), np.intp)
        entries = entries[~np.array(list(map(is_nothing, table.cells)), bool)[table.cell[entries]]]
        before, after = places[table.before[entries]], places[table.after[entries]]
        useless = {"the start": after == START, "the same job or family": (before == after) & (after > ANY)}
        for what, chosen in useless.items():
            cells = (table.cells[at] for at in np.unique(table.cell[entries[chosen]]))
            note = f"warning: the setups to {what} are ignored"
            notes += [note] * (note not in notes and any(re.search("[1-9]", label_of(cell)) for cell in cells))
        kept = ~np.logical_or(*useless.values())
        entries, before, after = entries[kept], before[kept], after[kept]
        self.befores, self.afters = (set(np.unique(each).tolist()) for each in (before, after))
        self.values, times = _values(table, entries, value)
        self.size = len(self.places) + 3  # the last place is for labels that the table lacks
        self.pairs, first, inverse = np.unique(before * self.size + after, return_index=True, return_inverse=True)
        self.times = times[first]
        if len(others := np.flatnonzero(times != self.times[inverse])):
            raise InputError(f"{table.place(entries[others[0]])} has another time above")

    @property
    def has_wildcard(self) -> bool:
        return ANY in self.befores | self.afters

    def place(self, label: str) -> int:
        return self.places.get(label, self.size - 1)

    def between(self, sources: Sequence[int], targets: Sequence[int]) -> tuple[Numbers, NDArray[np.bool_]]:
        """Positions in `values`, or MISSING; and where a time for any target disagrees with one for any source."""
        before, after = np.array(sources, np.intp)[:, None], np.array(targets, np.intp)[None, :]
        found, anything = self._listed(before, after), np.array([[ANY]], np.intp)
        out_of, into = self._listed(before, anything), np.where(before == START, MISSING, self._listed(anything, after))
        doubtful = (found == MISSING) & (out_of != MISSING) & (into != MISSING) & (out_of != into)
        for fallback in out_of, into, np.where(before == START, MISSING, self._listed(anything, anything)):
            found = np.where(found == MISSING, fallback, found)
        return found, doubtful

    def _listed(self, before: Numbers, after: Numbers) -> Numbers:
        pairs = before * self.size + after
        at = self.pairs.searchsorted(pairs)
        return np.where(np.append(self.pairs, MISSING)[at] == pairs, np.append(self.times, MISSING)[at], MISSING)


def _values(table: Table, entries: Numbers, value: Callable[[object], Exact]) -> tuple[list[Exact], Numbers]:
    """The different times, of which the first is 0, and each entry's position among them. Infinity forbids."""
    cells, first, inverse = np.unique(table.cell[entries], return_index=True, return_inverse=True)
    times: list[Any] = [0]
    for at, entry in zip(cells.tolist(), entries[first].tolist(), strict=True):
        try:
            times.append(math.inf if is_forbidden(table.cells[at]) else value(table.cells[at]))
            if times[-1] < 0:
                raise ValueError("is negative")
        except ValueError as reason:
            raise InputError(f"{table.place(entry)}, {quoted(table.cells[at])}, {reason}") from None
    values, positions = _coded(times)
    return values, positions[1:][inverse]
