"""Columns that were not read, and might have changed the problem."""

import re
import shlex
import unicodedata
from collections import Counter
from collections.abc import Iterable

from ..errors import InputError, quoted, some
from .headers import ROLE_NAMES, role_name, words_of
from .hints import Hints
from .layout import Layout
from .numerals import is_numeral
from .rows import Row, is_empty, label_of

_COST = re.compile(r"\b(cost|penalt|fine|fee|weight|price|loss|damage|tardiness|lateness|late\b|value|profit|rate\b)")
_QUANTITY = re.compile(r"\b(qty|quantit|pieces|pcs|units\b|(lot|batch) size)")
_SIGNS = {
    "r": re.compile(r"\b(releas|ready|arriv|availab|earliest|start|material)"),
    "deadline": re.compile(r"\b(deadline|latest|hard\b|cut ?off|expir)"),
    "setup": re.compile(r"\b(set ?up|change ?over|cleaning|cleanup)"),
    "e": re.compile(r"\b(earl|holding|storage|inventory|alpha)"),
    "after": re.compile(r"\b(pre[cd]|depend|follows|requires|blocked|parent)"),
    "fee": re.compile(r"\b(penalt|fine|fee)"),
}


def doubts(layout: Layout, ignored: list[int], rows: list[Row], hints: Hints) -> list[str]:
    """Warnings that say what was assumed. Raises where the answer would most likely be wrong."""
    warnings = []
    for column in ignored:
        values = {label_of(cell) for row in rows if not is_empty(cell := row.at(column))}
        if values - {"0"} and (doubt := _doubt(layout, layout.header.at(column), values, hints)):
            warnings.append(f"warning: {doubt}")
    return warnings


def repeated_names(names: list[str]) -> list[str]:
    repeated = [quoted(name) for name, count in Counter(names).items() if count > 1]
    return [
        f"warning: {some(repeated)} named more than once; each row is taken as a job of its own, "
        "free to run in any order"
    ] * bool(repeated)


def _doubt(layout: Layout, heading: object, values: set[str], hints: Hints) -> str:
    role, words, column = role_name(heading), " ".join(words_of(str(heading))), f"column {quoted(heading)}"
    numeric = any(map(is_numeral, values))
    unweighted = not ("w" in layout.columns or "w" in hints.headers or hints.order)
    if role == "machine" or re.search(r"\b(machine|work ?cent)", words):
        flag = "--group-by " + (str(heading) if str(heading).isalnum() else shlex.quote(" ".join(str(heading).split())))
        several = len(values) > 1 and (role == "machine" or not numeric)
        return (
            f"{column} has {len(values)} values, but all jobs share one machine here; to solve each apart, give {flag}"
            * several
        )
    if words == "setup before" and not (hints.setups or {"setup", "setup_row"} & set(layout.columns)):
        raise InputError(f"{column} shows setups that depend on the order; give their table with --setups")
    if hints.headers.get(role) == "_" or role == "result":
        return ""
    if unweighted and (
        role == "priority"
        or (numeric and _COST.search(words) and not (layout.computed and words in ("tardiness", "lateness")))
    ):
        why = (
            "1 may mean most or least urgent. If larger means more urgent"
            if role == "priority"
            else "its meaning is not known. If it is the cost of each unit of time late"
        )
        raise InputError(
            f"{column} is not taken as the weight, since {why}, give {hints.advise(w=heading)}; "
            f"to weigh all jobs alike, give {hints.advise(w='_')}"
        )
    if layout.computed and words in ("start", "start time", "starts at", "earliness"):
        return ""
    for feature, sign in _SIGNS.items():
        if sign.search(words) and feature not in hints.headers and (feature == "after" or any(map(_has_digit, values))):
            if feature == "setup" and "cost" in words:
                return f"{column} is ignored: setups take time here, but have no cost of their own"
            return (
                f"{column} is ignored; if it gives each job's {ROLE_NAMES[feature]}, "
                f"give {hints.advise(**{feature: heading})}"
            )
    if numeric and _QUANTITY.search(words):
        return f"{column} is ignored, so each processing time is taken to be for the whole job"
    if unweighted and numeric and not (role or layout.computed or is_empty(heading)):
        return f"{column} is ignored, and jobs weigh alike; if it is their weight, give {hints.advise(w=heading)}"
    return ""


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def similar_groups(names: Iterable[str]) -> list[str]:
    """Machines whose names differ only in case, spaces or punctuation are most likely one."""
    spellings: dict[str, list[str]] = {}
    for name in names:
        key = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))
        spellings.setdefault(key, []).append(quoted(name))
    return [
        f"warning: {some(alike)} were taken as different groups; spell them alike if they are one"
        for alike in spellings.values()
        if len(alike) > 1
    ]
