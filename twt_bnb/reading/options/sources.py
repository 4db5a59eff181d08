"""Where the tables beside the jobs come from: --setups, --machines, --downtime and --routings."""

import os
import re
from collections.abc import Iterable, Mapping
from datetime import timedelta
from numbers import Number
from typing import Any, NamedTuple

from ...errors import InputError, quoted
from ..cells.labels import plain

Source = Any  # a path, the name of a sheet, or a data frame
_FILE_LIKE = re.compile(r"(?i)\.(?:csv|tsv|txt|xls[xm]?|ods|json)$|^\.{0,2}[/\\]")
PRODUCTS = (
    "product productid productcode productno productnumber productname part partno partnumber partid sku article "
    "articleno item itemno itemnumber itemcode material produkt artikel"
)


class Routes(NamedTuple):
    key: Any  # the heading of the products
    headings: list[Any]  # of the other columns, with the steps' first
    steps: dict[str, list[list[Any]]]  # by product: its rows, in those columns


class SetupTable(NamedTuple):
    source: Source  # or one time, for any change
    attribute: str = ""  # the header of the jobs' column that it goes by, unless that is their family or name
    unasked: bool = False  # it is a sheet that no flag names


def is_frame(value: object) -> bool:
    return hasattr(value, "columns")


def is_file(value: object) -> bool:
    """Whether it is meant for one, though it may be missing."""
    if isinstance(value, str):
        return os.path.isfile(value) or _FILE_LIKE.search(value) is not None
    return isinstance(value, os.PathLike)


def checked_source(source: Source, flag: str) -> Source:
    if not (isinstance(source, str | os.PathLike | None) or is_frame(source)):
        raise InputError(f"{flag} must be the path of a file or the name of a sheet, not {quoted(source)}")
    return source


def name_of(source: Source) -> str:
    return "(a data frame)" if is_frame(source) else quoted(os.fspath(source) if is_file(source) else str(source))


def parse_setups(setups: Any, notes: list[str]) -> tuple[SetupTable, ...]:
    """A table; or several, each as "COLUMN=TABLE" or "COLUMN=TIME", or in a dictionary by column."""
    if isinstance(setups, Mapping):
        tables = [SetupTable(_time_or_source(source), str(column)) for column, source in setups.items()]
    elif isinstance(setups, Iterable) and not (isinstance(setups, str | bytes) or is_frame(setups)):
        tables = list(map(_setup_table, setups))
    else:
        tables = [] if setups is None else [_setup_table(setups)]
    bare = [table for table in tables if not table.attribute]
    if len(bare) > 1:
        notes.append("warning: of the --setups that name no column, the last counts; to add up, give COLUMN=FILE")
    tables = bare[-1:] + [table for table in tables if table.attribute]
    if len({plain(table.attribute) for table in tables}) < len(tables):
        raise InputError("--setups gives one column two tables")
    return tuple(tables)


def _time_or_source(source: Any) -> Source:
    return source if isinstance(source, Number | timedelta) else checked_source(source, "--setups")


def _setup_table(entry: Any) -> SetupTable:
    column, _, source = entry.partition("=") if isinstance(entry, str) and not os.path.exists(entry) else ("",) * 3
    if column.strip() and source.strip():
        return SetupTable(source.strip(), column.strip())
    return SetupTable(checked_source(entry, "--setups"))
