"""JSON and data frames, as rows."""

import json
from typing import Any

from .. import formats
from ..errors import InputError, quoted
from ..limits import MAX_CELLS
from .bare import read_bare
from .draft import Draft
from .headers import OTHER_PROBLEMS, role_of
from .hints import Hints
from .numerals import parse_number
from .rows import Row, collect
from .table import has_header, read_table


def read_json(text: str, hints: Hints) -> list[Draft]:
    try:
        documents = _documents(text.strip())
        document = documents[0] if len(documents) == 1 else documents
        if isinstance(document, list) and document and all(_is_instance(item) for item in document):
            return [instance for item in document for instance in _read(item, hints)]
        return _read(document, hints)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {error}") from None


def _documents(text: str) -> list[Any]:
    """One value, or one a line."""
    decoder = json.JSONDecoder(object_pairs_hook=_unique, parse_float=lambda text: parse_number(text, "."))
    documents, at = [], 0
    while at < len(text):
        document, at = decoder.raw_decode(text, at)
        documents.append(document)
        while text[at : at + 1].isspace():
            at += 1
    return documents


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(f"the key {quoted(key)} appears twice in one object")
        mapping[key] = value
    return mapping


def _is_instance(item: object) -> bool:
    return isinstance(item, dict) and sum(isinstance(value, list) for value in item.values()) > ("jobs" not in item)


def _read(document: Any, hints: Hints) -> list[Draft]:
    name = ""
    if isinstance(document, dict):
        if str(document.get("format")).startswith("twt-bnb") and (
            document["format"] != formats.INSTANCE or document.get("version") not in formats.VERSIONS
        ):
            found = f"{quoted(document['format'])}, version {quoted(document.get('version'))}"
            raise InputError(f"its format is {found}, which is not an instance that this release reads")
        name = document["name"] if isinstance(document.get("name"), str) else ""
    rows = collect(enumerate(_table(document)))
    if has_header(rows, hints) or (rows and rows[0].number == 0):
        instances = [read_table(rows, hints, "JSON")]
    else:
        instances = read_bare(rows, hints)
    instances[0].name = name
    return instances


def _table(document: Any) -> list[list[Any]]:
    """A header, which may be empty, then a row for each job."""
    if isinstance(document, list):
        if all(isinstance(item, list) for item in document):
            return [[], *document]
        if all(isinstance(item, dict) for item in document):
            keys = list({key: None for item in document for key in item})
            if len(keys) * len(document) > MAX_CELLS:
                raise InputError(f"it has more than {MAX_CELLS:,} cells, which is the limit")
            return [keys, *([item.get(key) for key in keys] for item in document)]
    if not isinstance(document, dict):
        raise InputError("it must be a list of jobs, or an object of lists")
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return [document["columns"], *_table(document["data"])[1:]]
    nested: dict[str, Any] = {key: value for key, value in document.items() if isinstance(value, list | dict)}
    if nested and all(isinstance(value, dict) for value in nested.values()) and "jobs" not in nested:
        # Either each job under its name, or each column by row label.
        if not any(role_of(key) == ("p", True) for key in nested) and any(map(role_of, next(iter(nested.values())))):
            return _table([{"job": key} | value for key, value in nested.items()])
        labels = list({label: None for value in nested.values() for label in value})
        if len(labels) * len(nested) > MAX_CELLS:
            raise InputError(f"it has more than {MAX_CELLS:,} cells, which is the limit")
        return [list(nested), *([value.get(label) for value in nested.values()] for label in labels)]
    for key, value in document.items():
        role = (role_of(key) or ("",))[0]
        if role in OTHER_PROBLEMS and _has_positive(value):
            raise InputError(f"{quoted(key)} gives {OTHER_PROBLEMS[role]}, which would make this another problem")
    tables = [value for value in nested.values() if isinstance(value, dict) or (value and isinstance(value[0], dict))]
    if isinstance(nested.get("jobs"), dict) or (len(nested) == 1 or (len(tables) == 1 and not _has_times(nested))):
        return _table(nested["jobs"] if "jobs" in nested else (tables or list(nested.values()))[0])
    columns = {key: value for key, value in nested.items() if isinstance(value, list)}
    sizes = {key: len(value) for key, value in columns.items() if role_of(key)} or dict.fromkeys(columns, 0)
    if len(set(sizes.values())) > 1:
        raise InputError("its lists differ in length: " + ", ".join(f"{quoted(k)} has {n}" for k, n in sizes.items()))
    size = max(sizes.values(), default=0) or max(map(len, columns.values()), default=0)
    columns = {key: value for key, value in columns.items() if len(value) == size}
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _has_times(columns: dict[str, Any]) -> bool:
    return any((role_of(key) or ("",))[0] == "p" for key in columns)


def _has_positive(value: Any) -> bool:
    if isinstance(value, list | dict):
        return any(map(_has_positive, value.values() if isinstance(value, dict) else value))
    return bool(value)


def frame_rows(frame: Any) -> list[Row]:
    """Works on what pandas and Polars have in common, so that neither is imported."""
    try:
        headings = list(frame.columns)
        if len(set(headings)) < len(headings):
            raise InputError("the table has two columns with the same header")
        columns = [_values(frame[heading]) for heading in headings]
    except (AttributeError, TypeError):
        raise InputError(f"expected a pandas or Polars table, not {type(frame).__name__}") from None
    index = getattr(frame, "index", None)
    if index is not None and type(index).__name__ != "RangeIndex" and (index.name or index.dtype.kind == "O"):
        headings, columns = [*headings, index.name or "index"], [*columns, index.to_list()]
    return collect(enumerate([headings, *zip(*columns, strict=True)]))


def _values(series: Any) -> list[Any]:
    values = list(series.to_numpy()) if str(series.dtype).lower() == "float32" else series.to_list()
    return [None if str(value) in ("nan", "<NA>", "NaT") else value for value in values]
