"""The columns of a table that tie jobs to each other."""

import json
import math
import re
from collections import Counter
from collections.abc import Callable, Collection
from fractions import Fraction
from typing import Any

from ...errors import InputError, quoted
from ...model.limits import MAX_FAMILIES, MAX_TOOLS
from ..cells.labels import folded
from ..cells.numerals import is_forbidden, parse_number
from ..cells.rows import is_nothing, label_of

Place = Callable[[int], str]  # of a job's cell, for a message


def linked(
    cells: list[Any], names: list[str], own_names: bool, place: Place, finished: Collection[str] = ()
) -> list[tuple[int, int]]:
    """Pairs of a job that a cell names, and the cell's own job."""
    positions: dict[str, int | None] = {}
    for job, name in enumerate(names):
        positions[name] = None if name in positions else job
    alike: dict[str, int | None] = {}  # names may differ in letter case and spacing, where that leaves no doubt
    for name, position in positions.items():
        alike[folded(name)] = None if folded(name) in alike else position
    pairs, known = [], dict.fromkeys(finished) | positions
    for job, cell in enumerate(cells):
        for name in _names_in(cell, known):
            name = name if name in positions or f"'{name}" not in positions else f"'{name}"  # guarded, in another table
            if name not in positions and (name in finished or (name == "0" and own_names)):
                continue
            if (other := positions.get(name, alike.get(folded(name)))) is None:
                why = (
                    "more than one job has that name" if name in positions else "no job of this instance has that name"
                )
                within = f" in {quoted(cell)}" * (isinstance(cell, str) and cell.strip() != name)
                raise InputError(
                    f"{place(job)} names {quoted(name)}{within}, but {why}"
                    + "; jobs are numbered from 1" * (not own_names)
                )
            pairs.append((other, job))
    return pairs


def _names_in(cell: Any, known: dict[str, Any]) -> list[str]:
    if isinstance(cell, list | tuple):
        return [label_of(item) for item in cell]
    if (text := label_of(cell)) in known:
        return [text]
    try:
        if isinstance(items := json.loads(text), list):
            return [label_of(item) for item in items]
        if isinstance(items, float) and items.is_integer():  # a column with gaps was saved as floats
            return [label_of(items)]
    except (ValueError, RecursionError):
        pass
    if is_nothing(cell):
        return []
    parts = [part.strip(" '\"") for part in re.split(r"[;,|\n]", text.strip("[]{}"))]
    # Spaces part names only where that makes some of them known, and no job's own name has one.
    spaced = any(" " in name for name in known) if any(part not in known for part in parts) else False
    return [
        word
        for part in parts
        for word in (
            part.split() if part not in known and (all if spaced else any)(w in known for w in part.split()) else [part]
        )
        if word
    ]


def carried_lags(cells: list[Any], pairs: list[tuple[int, int]], place: Place) -> list[Any]:
    """A cell has one for each of its job's predecessors, and `pairs` have those in the same order."""
    counts, lags = Counter(second for _, second in pairs), []
    for job, cell in enumerate(cells):
        lags += (own := _numbers(cell, place(job), "lags") or [0] * counts[job])
        if len(own) != counts[job]:
            raise InputError(f"{place(job)}: it has {len(own)} lags for {counts[job]} predecessors")
    return lags


def tool_indices(labels: list[str], place: Place) -> list[int | None]:
    """Small whole numbers stand for themselves."""
    for job in (job for job, label in enumerate(labels) if re.search(r"\w\s*(?:[,;|+&]| and | or )\s*\w", label)):
        raise InputError(f"{place(job)}: {quoted(labels[job])} lists several tools, but a job can need only one")
    names = sorted(set(map(folded, labels)) - {""})
    own = all(re.fullmatch(r"0|[1-9][0-9]{0,5}", name) and int(name) < MAX_TOOLS for name in names)
    indices = {name: int(name) if own else at for at, name in enumerate(names)}
    return [indices.get(folded(label)) for label in labels]


def carried_setups(classes: list[Any], rows: list[Any], firsts: list[Any] | None, place: Place) -> dict[str, Any]:
    """Arguments of `Instance`, from the columns that we write. `firsts` are by job."""
    matrix: dict[int, list[Any]] = {}
    families = []
    for job, (family, row) in enumerate(zip(classes, rows, strict=True)):
        try:
            families.append(index := int(label_of(family)))
        except ValueError:
            raise InputError(f"{place(job)}: a setup class is a whole number") from None
        if (times := _numbers(row, place(job))) and matrix.setdefault(index, times) != times:
            raise InputError(f"{place(job)}: setup class {index} has other times above")
    if missing := set(families) - set(matrix):
        raise InputError(f"no row gives the setups from class {min(missing)}")
    size = min(max(map(len, matrix.values()), default=0), MAX_FAMILIES + 1)
    if firsts and len(rows) == size:  # as many classes as jobs: these go by class
        by_class = dict(zip(families, firsts, strict=False))
        firsts = [by_class.get(index, 0) for index in range(size)]
    setups = [matrix.get(index, [0] * size) for index in range(size)]
    return {"families": families, "setups": setups, "first_setups": firsts}


def carried_machine_setups(classes: list[Any], cells: list[Any], _firsts: object, place: Place) -> dict[str, Any]:
    """The same where machines differ. A cell has, for each in turn, the job's first setup, a colon, and its others."""
    parts = [[part.partition(":") for part in label_of(cell).split("|")] for cell in cells]
    if len(set(map(len, parts))) > 1:
        raise InputError(f"{place(0)}: every row needs setups for the same number of machines")
    found: dict[str, Any] = {"families": None, "setups": {}, "first_setups": {}}
    for machine, column in enumerate(zip(*parts, strict=True)):
        firsts = [time for job, (first, _, _) in enumerate(column) for time in _numbers(first, place(job))]
        rows = [row for _, _, row in column]
        if firsts and any(map(label_of, classes)):
            own = carried_setups(classes, rows, firsts, place)
            found["families"], found["setups"][machine], found["first_setups"][machine] = own.values()
        elif firsts:
            found["setups"][machine] = [time for job, row in enumerate(rows) for time in _numbers(row, place(job))]
            found["first_setups"][machine] = firsts
    return found


def carried_breaks(cells: list[Any], machines: int) -> dict[int, list[list[Any]]]:
    """One cell has, for each machine in turn, the beginning and the end of each of its breaks."""
    try:
        (text,) = {str(cell) for cell in cells if cell != ""}
        rows = [list(map(Fraction, row)) for row in json.loads(text)]
        if len(rows) != machines or any(len(row) % 2 for row in rows):
            raise ValueError
    except (ValueError, TypeError, ArithmeticError, RecursionError):
        raise InputError("the breaks must stand once, as a JSON list of times for each machine") from None
    return {machine: [row[at : at + 2] for at in range(0, len(row), 2)] for machine, row in enumerate(rows)}


def _numbers(cell: Any, place: str, what: str = "setups") -> list[Any]:
    try:
        return [math.inf if is_forbidden(word) else parse_number(word, ".") for word in label_of(cell).split()]
    except ValueError:
        raise InputError(f"{place}: {what} are a list of numbers") from None
