"""JSON, and whatever else comes as lists and mappings."""

import json
import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ...errors import InputError, quoted, some
from ...model import formats
from ...model.machines import machine_names
from ...model.roles import NUMERIC_ROLES, ROLES
from ..cells.headers import role_name, role_of
from ..cells.labels import plain
from ..cells.numerals import is_numeral, parse_number
from ..cells.rows import check_cells, collect, label_of, uncommented
from ..draft import Draft
from ..headerless.bare import read_bare
from ..options.hints import Hints
from ..tables.links import linked
from ..tables.table import has_header, read_tables

_LACKING = re.compile(
    r"break|down|shift|calendar|holiday|maintenance|availab|speed|tool|lag|operation|rout|machine|resource"
)


def read(text: str, hints: Hints) -> list[Draft]:
    text = re.sub(r"\A\s*(?:(?:```|//|#)[^\n]*\n\s*)*", "", text).rstrip().removesuffix("```")
    try:
        documents = _documents(text.strip())
        document = documents[0] if len(documents) == 1 else documents
        if isinstance(document, list) and document and all(_is_instance(item) for item in document):
            return [draft for item in document for draft in read_document(item, hints, "JSON")]
        return read_document(document, hints, "JSON")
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
    """And not a job, which may list its predecessors."""
    if not isinstance(item, dict):
        return False
    lists = [
        key
        for key, value in item.items()
        if isinstance(value, list) and role_name(key) not in ("after", "before", "setup", "machine", "frozen")
    ]
    return len(lists) > ("jobs" not in item) and not any(role_name(key) == "p" and key not in lists for key in item)


def read_document(document: Any, hints: Hints, kind: str) -> list[Draft]:
    name, whole, lone, unread = "", {}, [], []
    if isinstance(document, dict):
        if str(document.get("format")).startswith("twt-bnb"):
            document, hints = _our_own(document), replace(hints, dates=False)
        document = dict(document)
        name = document.pop("name") if isinstance(document.get("name"), str) else ""
        listed = [value for key, value in document.items() if plain(key) == "machines"]
        whole = _take_relations(document)
        if "machines" in whole:
            machines, unread = whole.pop("machines"), _other_keys(listed)
            hints = hints if hints.machines not in (None, "auto") else replace(hints, machines=machines)
        # A generator's parameters are single letters too: R is the range of its due dates.
        lone = [key for key, value in document.items() if plain(key) in ("r", "e") and is_numeral(value) and value]
        document = {key: value for key, value in document.items() if key not in lone}
    ignored: list[str] = []
    rows = collect(enumerate(map(uncommented, _table(document, ignored))))
    drafts = (
        read_tables(rows, hints, kind)
        if has_header(rows, hints) or (rows and rows[0].number == 0)
        else read_bare(rows, hints)
    )
    if whole.keys() - {"idle"} and len(drafts) > 1:
        raise InputError("its setups, breaks, tools or precedences are for all its jobs, which cannot then be divided")
    for draft in drafts:
        draft.arguments = (
            {"machines": hints.machines} if hints.machines not in (None, "auto") else {}
        ) | draft.arguments
        draft.name = draft.name or name
        draft.notes += (f"ignored the keys {some([quoted(key) for key in ignored], 30)}",) * bool(ignored)
        draft.notes += (
            f"warning: ignored the machines' {some([quoted(key) for key in unread], 30)}; each is taken to be free "
            "from 0, to work without a break, and to need the jobs' own times",
        ) * bool(unread)
        if lacking := [quoted(key) for key in ignored if _LACKING.search(plain(key))]:
            draft.notes += (f"warning: {some(lacking)} may change the problem, and is ignored",)
        for key in lone:
            role = ROLES[plain(key)].title
            draft.notes += (
                f"warning: the lone number {quoted(key)} is ignored; if it is each job's {role}, call it that",
            )
        _add_relations(draft, whole)
    return drafts


def _our_own(document: dict[str, Any]) -> dict[str, Any]:
    if document["format"] != formats.INSTANCE or document.get("version") not in formats.VERSIONS:
        found = f"{quoted(document['format'])}, version {quoted(document.get('version'))}"
        raise InputError(f"its format is {found}, which is not an instance that this release reads")

    def exact(value: Any) -> Any:
        if isinstance(value, list):
            return [exact(item) for item in value]
        if isinstance(value, dict):
            return {key: exact(item) for key, item in value.items()}
        return (
            Fraction(value)
            if isinstance(value, str) and re.fullmatch(r"-?\d{1,40}(\.\d{1,80}|/[1-9]\d{0,40})", value)
            else value
        )

    return {
        key: exact(value) if role_name(key) in NUMERIC_ROLES or key in ("breaks", "lags") else value
        for key, value in document.items()
        if key not in ("format", "version")
    }


def _take_relations(document: dict[str, Any]) -> dict[str, Any]:
    """Take out what is no column, as arguments of `Instance`."""
    whole, given = {}, dict(document)
    for key, value in given.items():
        role, nested = role_name(key), isinstance(value, list) and all(isinstance(item, list) for item in value)
        if plain(key) in ("idle", "idleallowed") and isinstance(value, bool):
            whole["idle"] = document.pop(key)
        elif plain(key) == "breaks" and _are_breaks(value):
            whole["breaks"] = document.pop(key)
        elif (
            key == "lags" and isinstance(value, list) and any(plain(other).startswith("precedence") for other in given)
        ):
            whole["lags"] = document.pop(key)
        elif key == "tools" and isinstance(value, list) and all(type(tool) in (int, type(None)) for tool in value):
            whole["tools"] = document.pop(key)
        elif plain(key).startswith("precedence") and nested:
            whole["precedences"] = document.pop(key)
        elif (
            role == "frozen"
            and isinstance(value, list)
            and (nested or (all(type(job) is int for job in value) and len(set(value)) == len(value)))
        ):
            whole["frozen"] = document.pop(key)
        elif plain(key) in ("machines", "nummachines", "numberofmachines") and (machines := _machines(value)):
            whole["machines"], _ = machines, document.pop(key)
        elif (
            isinstance(value, dict)
            and role in ("setup", "first_setup")
            and all(isinstance(item, list | None) for item in value.values())
        ):
            whole[role + "s"] = document.pop(key)  # by machine
        elif nested and value and (role == "setup" or plain(key) in ("s", "setupmatrix")):
            whole["setups"] = document.pop(key)
    for key in [key for key in document if role_name(key) == "first_setup" and "setups" in whole]:
        whole["first_setups"] = document.pop(key)
    return whole


def _are_breaks(value: Any) -> bool:
    """Pairs of numbers: for all machines, or by machine."""
    return all(
        isinstance(spans, list) and all(isinstance(pair, list) and all(map(is_numeral, pair)) for pair in spans)
        for spans in (value.values() if isinstance(value, dict) else [value])
    )


def _machines(value: Any) -> int | tuple[str, ...] | None:
    """A count or names; None for what is rather a column, with an entry for each job."""
    if isinstance(value, dict) and value and all(isinstance(item, dict) for item in value.values()):
        return machine_names(list(value), [])
    if not isinstance(value, list):
        return None if isinstance(value, dict) or value is None else len(machine_names(value, []))
    names = [item.get("name", item.get("id")) if isinstance(item, dict) else item for item in value]
    plainly = names and all(isinstance(name, str | int) for name in names) and len(set(names)) == len(names)
    return machine_names(names, []) if plainly else None


def _other_keys(listed: list[Any]) -> list[str]:
    """What is said of the machines, beyond their names."""
    items = [
        item
        for each in listed
        if isinstance(each, list | dict)
        for item in (each.values() if isinstance(each, dict) else each)
    ]
    keys = (key for item in items if isinstance(item, dict) for key, value in item.items() if _has_any(value))
    return [key for key in dict.fromkeys(keys) if key not in ("name", "id")]


def _add_relations(draft: Draft, whole: dict[str, Any]) -> None:
    if "setups" in whole and any(draft.arguments.get("setups", ())):
        raise InputError("it has both a matrix of setups and a setup time for each job")
    pairs = whole.get("precedences", [])
    if any(isinstance(job, str) for pair in pairs for job in pair):
        if any(len(pair) != 2 for pair in pairs):
            raise InputError("precedences must be pairs of jobs")
        named = linked(pairs, draft.names, False, lambda index: f"precedence {index + 1}")
        pairs = [(first, second) for (first, _), (second, _) in zip(named[::2], named[1::2], strict=True)]
    elif pairs:
        draft.notes += ("read the precedences as pairs of positions, counted from 0",)
    draft.notes += ("read the frozen jobs as positions, counted from 0",) * ("frozen" in whole)
    if draft.arguments.get("precedences") and pairs and "lags" in {*whole, *draft.arguments}:
        raise InputError("with lags, give the precedences in one place: as pairs, or with each job")
    draft.arguments |= whole | {"precedences": [*draft.arguments.get("precedences", ()), *pairs]}
    if "setups" in whole and draft.families is not None:
        if not all(label_of(family).isdecimal() for family in draft.families):
            raise InputError("beside a matrix of setups, each family must be its row's position, from 0")
        draft.arguments["families"], draft.families = [int(family) for family in draft.families], None


def _table(document: Any, ignored: list[str]) -> list[list[Any]]:
    """A header, which may be empty, then a row for each job. Lists the keys that it leaves out."""
    if isinstance(document, list):
        if all(isinstance(item, list) for item in document):
            return [[], *document]
        if all(isinstance(item, dict) for item in document):
            keys = list({key: None for item in document for key in item})
            check_cells(len(keys) * len(document))
            return [keys, *([item.get(key) for key in keys] for item in document)]
    if not isinstance(document, dict):
        raise InputError("it must be a list of jobs, or an object of lists")
    if isinstance(document.get("schema"), dict) and isinstance(document.get("data"), list):  # pandas, as a table
        header, *rows = _table(document["data"], ignored)
        counted = header[:1] == ["index"] and [row[0] for row in rows] == list(range(len(rows)))
        return [row[counted:] for row in (header, *rows)]
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        _leave_out(document, {"columns", "data", "index"}, ignored)
        return [document["columns"], *_table(document["data"], ignored)[1:]]
    nested: dict[str, Any] = {key: value for key, value in document.items() if isinstance(value, list | dict)}
    if nested and all(isinstance(value, dict) for value in nested.values()) and "jobs" not in nested:
        # Either each job under its name, or each column by row label.
        _leave_out(document, set(nested), ignored)
        if not any(role_of(key) == ("p", True) for key in nested) and any(map(role_of, next(iter(nested.values())))):
            return _table([{"job": key} | value for key, value in nested.items()], ignored)
        labels = list({label: None for value in nested.values() for label in value})
        check_cells(len(labels) * len(nested))
        return [list(nested), *([value.get(label) for value in nested.values()] for label in labels)]
    tables = [key for key, value in nested.items() if isinstance(value, dict) or (value and isinstance(value[0], dict))]
    if isinstance(nested.get("jobs"), dict) or ((len(nested) == 1 or len(tables) == 1) and not _has_times(nested)):
        key = "jobs" if "jobs" in nested else (tables or list(nested))[0]
        _leave_out(document, {key}, ignored)
        return _table(nested[key], ignored)
    columns = {key: value for key, value in nested.items() if isinstance(value, list)}
    sizes = {
        key: len(value) for key, value in columns.items() if role_name(key) in ROLES and role_name(key) != "qty"
    } or dict.fromkeys(columns, 0)
    if len(set(sizes.values())) > 1:
        raise InputError("its lists differ in length: " + ", ".join(f"{quoted(k)} has {n}" for k, n in sizes.items()))
    size = max(sizes.values(), default=0) or max(map(len, columns.values()), default=0)
    columns = {key: value for key, value in columns.items() if len(value) == size}
    # One number stands for all jobs, as a common due date does.
    columns |= {
        key: [value] * size
        for key, value in document.items()
        if key not in nested
        and value is not None
        and (role_of(key) or ("", False))[1]
        and role_name(key) in NUMERIC_ROLES
        and role_name(key) != "qty"
    }
    _leave_out(document, set(columns), ignored)
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _leave_out(document: dict[str, Any], used: set[str], ignored: list[str]) -> None:
    for key, value in document.items():
        if key in used:
            continue
        role = role_name(key)
        if (role in ROLES and role not in ("name", "qty") and _has_any(value) and role_of(key) != ("p", False)) or (
            re.match("setup|changeover|preced", plain(key)) and _has_any(value)
        ):
            raise InputError(
                f"{quoted(key)} would change the problem, but it is not one value for each job in the table"
            )
        ignored.append(key)


def _has_any(value: Any) -> bool:
    if isinstance(value, list | dict):
        return any(map(_has_any, value.values() if isinstance(value, dict) else value))
    return bool(value)


def _has_times(columns: dict[str, Any]) -> bool:
    return any(role_name(key) == "p" for key in columns)
