"""Schedules, instances and certificates, written whole or not at all."""

import json
import os
import stat
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..errors import InputError, quoted, require
from ..model import formats
from ..model.exact import exact, spelled
from ..model.instance import Instance, whole_numbers
from ..solving.result import Result
from .schedule import exact_list, job_columns
from .sheets import table_bytes
from .tables import printable, shown

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")


def check_target(path: Path, suffixes: Sequence[str] = ()) -> None:
    """Refuse, before any work is done, a file that could not be written."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{quoted(str(path))} must end in one of {', '.join(suffixes)}")
    folder = Path(os.path.realpath(path)).parent
    if path.is_dir() or not folder.is_dir() or not os.access(path if path.exists() else folder, os.W_OK):
        reason = "it is a folder" if path.is_dir() else "it, or its folder, is missing or read-only"
        raise InputError(f"cannot write {quoted(str(path))}: {reason}")
    if path.suffix.lower() == ".xlsx":
        require("openpyxl", "xlsx", "Writing a workbook")


def write_atomically(path: Path, data: bytes) -> None:
    temporary = None
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a device or pipe, which must not be replaced
            return
        target = path.resolve()
        temporary = target.with_name(f".twt-bnb-{os.urandom(6).hex()}.tmp")
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {quoted(str(path))}: {error.strerror or error}") from None
    finally:
        if temporary is not None:
            temporary.unlink(missing_ok=True)


def _json_number(value: Fraction) -> float | str:
    """Text where a float would lose digits."""
    return float(value) if exact(float(value)) == value else spelled(value)


def json_bytes(document: object) -> bytes:
    return json.dumps(document, separators=(",", ":"), default=_json_number).encode() + b"\n"


def schedules_bytes(results: Sequence[Result], suffix: str, many: bool) -> bytes:
    """With `many`, JSON is a list, and tables gain a column with the instance's name."""
    if suffix == ".json":
        return json_bytes([result.to_dict() for result in results] if many else results[0].to_dict())
    tables = []
    for result in results:
        order = result.sequence or []
        label = {"instance": [result.name] * len(order)} if many else {}
        tables.append(label | result._columns() | _relation_columns(result.instance, order))
    header = list({name: None for table in tables for name in table})
    rows = [
        [table[name][row] if name in table else None for name in header]
        for table in tables
        for row in range(len(table["job"]))
    ]
    return table_bytes([header, *rows], suffix)


def instance_bytes(jobs: Instance, suffix: str) -> bytes:
    columns = job_columns(jobs, range(len(jobs)))
    if suffix != ".json":
        columns |= _relation_columns(jobs, range(len(jobs)))
        return table_bytes([list(columns), *zip(*columns.values(), strict=True)], suffix)
    document = {
        **formats.heading(formats.INSTANCE, whole_numbers(jobs).plain and jobs.idle),
        "name": jobs.name,
        **columns,
    }
    document |= {} if jobs.idle else {"idle": False}
    document |= {"precedences": jobs.precedences} if jobs.precedences else {}
    if setups := jobs._setups:
        times = setups.as_given().tolist()
        document["setups"] = (
            exact_list(times, jobs.time_scale)
            if setups.kind == "own"
            else [exact_list(row, jobs.time_scale) for row in times]
        )
        document["first_setups"] = exact_list(setups.first_as_given().tolist(), jobs.time_scale)
        document |= {"families": jobs.families} if jobs.families else {}
    return json_bytes(document)


def _relation_columns(jobs: Instance, order: Sequence[int]) -> dict[str, list[Any]]:
    """What else a table needs to read back as the same problem."""
    columns: dict[str, list[Any]] = {} if jobs.idle else {"idle_allowed": ["no"] * len(order)}
    if jobs.precedences:
        before: dict[int, list[str]] = {}
        for first, second in jobs.precedences:
            before.setdefault(second, []).append(printable(jobs.names[first]))
        columns["predecessors"] = [_name_list(before[job]) if job in before else None for job in order]
    if setups := jobs._setups:
        if setups.kind == "own":
            columns["setup"] = exact_list([setups.lead[job] for job in order], jobs.time_scale)
        else:
            # A class's first job in the table carries the times from that class to each class in turn.
            carriers = {setups.family[job]: job for job in reversed(order)}
            rows = {
                job: exact_list(setups.matrix()[family].tolist(), jobs.time_scale) for family, job in carriers.items()
            }
            columns["setup_class"] = [setups.family[job] for job in order]
            columns["setups_to_classes"] = [" ".join(map(shown, rows[job])) if job in rows else None for job in order]
        columns["first_setup"] = exact_list([setups.first[job] for job in order], jobs.time_scale)
    return columns


def _name_list(names: list[str]) -> str:
    return "; ".join(names) if all(name.isalnum() for name in names) else json.dumps(names, ensure_ascii=False)
