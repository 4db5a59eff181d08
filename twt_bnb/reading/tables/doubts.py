"""Columns that were not read, and might have changed the problem."""

import re
import shlex
from collections import Counter
from collections.abc import Collection

from ...errors import InputError, quoted, some
from ...model.roles import ROLES
from ..cells.headers import loose_role, role_in_words, role_name, role_of, speaks_of_machines, speaks_of_time, veto
from ..cells.labels import folded, parse, plain
from ..cells.numerals import is_numeral
from ..cells.rows import Row, is_empty, label_of
from ..cells.units import measures
from ..options.hints import Hints
from .layout import Layout
from .machines import NO
from .operations import HOW_TO_GIVE

_COST = re.compile(r"\b(cost|penalt|fine|fee|weight|price|loss|damage|tardiness|lateness|late\b|value|profit|rate\b)")
_QUANTITY = re.compile(r"\b(qty|quantit|demand|pieces|pcs|units\b|(lot|batch) size)")
_OVER = re.compile(r"(done|finished|completed?|closed|cancell?ed|shipped|delivered|void|on hold|erledigt|storniert)")
_LIST = re.compile(r"\w\W*(?:[,;|/+&]| or | and )\W*\w")
_SIGNS = {key: re.compile(rf"\b({role.signs})") for key, role in ROLES.items() if role.signs}
_SIGNS = dict(sorted(_SIGNS.items(), key=lambda item: item[0] != "setup"))  # a "setup fee" is about setups
_LOCKED = re.compile(
    r"\b(lock|pin(ned)?\b|firm|freeze|frozen|fixed$|fixed (pos|seq|order|slot)|started|running|in progress|do not move)"
)
# What the model lacks, by the words of a heading.
_LACKING = {
    r"\bwindow|\bdue (from|start|open)|\bearliest (due|deliv)": "due windows are not modelled",
    r"\b(operations|steps|route|routing)\b": HOW_TO_GIVE,
    r"\b(lag|transfer time|transport time)\b": "a lag lies between an order's steps, or after a predecessor",
}
_TOOL = re.compile(r"\b(tool|mou?ld|die|fixture|operator|crew)s?\b")


def doubts(layout: Layout, ignored: list[int], rows: list[Row], hints: Hints) -> list[str]:
    """Warnings that say what was assumed. Raises where the answer would most likely be wrong."""
    warnings = []
    for column in ignored:
        values = {label_of(cell) for row in rows if not is_empty(cell := row.at(column))}
        if values - {"0"} and (doubt := _doubt(layout, column, values, hints)):
            warnings.append(f"warning: {doubt}")
    for column in layout.attributes.values() if hints.machines else ():
        if _TOOL.search(folded(heading := layout.header.at(column))) and column != layout.columns.get("tool"):
            warnings.append(
                f"{quoted(heading)} gives changeovers alone, so jobs that share one may run at the same time; "
                f"if it exists once, give {hints.advise(tool=heading)}"
            )
    return warnings


def repeated_names(names: list[str]) -> list[str]:
    repeated = [quoted(name) for name, count in Counter(names).items() if count > 1]
    return [
        f"warning: {some(repeated)} named more than once; each row is taken as a job of its own, "
        "free to run in any order"
    ] * bool(repeated)


def _doubt(layout: Layout, at: int, values: set[str], hints: Hints) -> str:
    heading, text = layout.header.at(at), layout.texts[at] if at < len(layout.texts) else ""
    role, label, column = role_name(text), parse(text), f"column {quoted(heading)}"
    words = " ".join(label.words + label.remarks) or plain(heading)
    numeric = any(is_numeral(value) or measures(value) for value in values)
    unweighted = not ("w" in layout.columns or "w" in hints.headers or hints.order)
    if speaks_of_machines(text) and "machines" not in hints.headers:
        if hints.machines:
            return f"{column} is ignored; if it says where a job may run, give {hints.advise(machines=heading)}" * (
                not {"machines", "machine_names"} & set(layout.columns)
            )
        flag = "--machines auto" + f" {hints.advise(machines=heading)}" * (layout.computed or (numeric and not role))
        if listed := min(filter(_LIST.search, values), default="") if not all(map(is_numeral, values)) else "":
            return f"{column} lists machines, as in {quoted(listed)}, but all jobs share one here; give {flag}"
        group = str(heading) if str(heading).isalnum() else shlex.quote(" ".join(str(heading).split()))
        if len(values) > 1 and (role == "machine" or not numeric) and "machine_names" not in layout.columns:
            shared = f"{column} has {len(values)} values, but all jobs share one machine here"
            return f"{shared}; to solve each apart, give --group-by {group}, or together, {flag}"
    if layout.machines and numeric and not (role or layout.listed) and (speaks_of_time(label) or not label.unit):
        return f"{column} is ignored; if it is one more machine, name them all with --machines"
    over = sorted(value for value in values if len(value) < 12 and _OVER.fullmatch(folded(value)))
    skips = plain(heading) in map(plain, hints.skip)
    if over or (
        role == "status" and not (layout.computed or skips) and (len(values) > 1 or not label.has("status state"))
    ):
        flag = shlex.quote(f"{' '.join(str(heading).split())}={','.join(over) or 'VALUE'}")
        return (
            f"{column} has {some([quoted(value) for value in over or sorted(values)], 4)}, but every row is planned "
            f"in full; to leave out those that need no more work, give --skip {flag}"
        )
    if role == "frozen" and "frozen" not in hints.headers:
        return f"{column} is ignored; to freeze jobs, give each its place there: 1, 2, 3"
    if (
        _LOCKED.search(words)
        and "frozen" not in (*hints.headers, *layout.columns)
        and not set(map(folded, values)) <= {*NO, "-"}
    ):
        return f"{column} is ignored, so any job may move; to keep some first, give their places in a column 'frozen'"
    if lacking := next((why for pattern, why in _LACKING.items() if re.search(pattern, words)), ""):
        return f"{column} is ignored; {lacking}" + f". If it is the release date, give {hints.advise(r=heading)}" * (
            "window" in lacking and "r" not in layout.columns
        )
    if hints.machines and _TOOL.search(words) and not speaks_of_time(label) and "cost" not in words:
        advice = f"; if it exists once, give {hints.advise(tool=heading)}" * ("tool" not in layout.columns)
        return f"{column} is ignored, so jobs that share one may run at the same time{advice}"
    if loose_role(text) == "cavities" and "cavities" not in hints.headers and "qty" in layout.columns:
        return f"{column} is ignored; if each time is for a whole cycle, give {hints.advise(cavities=heading)}" * (
            "rate" not in layout.columns
        )
    meant = (role_in_words(label) or ("",))[0]
    if not role and meant in ROLES:
        return f"{column} is not taken as the {ROLES[meant].title}, as {veto(meant, label)}" * (
            meant not in (*layout.columns, *hints.headers)
        )
    if numeric and speaks_of_time(label) and not (role or layout.computed or "p" in hints.headers):
        advice = f"if {column} is the processing time, give {hints.advise(p=heading)}"
        if parse(taken := layout.heading("p")).words == ("length",) and not layout.label("p").unit:
            raise InputError(f"{quoted(taken)} may be a size; {advice}, or else {hints.advise(p=taken)}")
        if role_of(taken) == ("p", False) and not any(sign.search(words) for sign in _SIGNS.values()):
            return f"{quoted(taken)} is taken as the processing time; {advice}"
    if words == "setup before" and not (hints.setups or {"setup", "setup_row", "machine_setups"} & set(layout.columns)):
        raise InputError(f"{column} shows setups that depend on the order; give their table with --setups")
    if hints.headers.get(role) == "_" or role in ("result", "machine"):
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
        if not all(is_numeral(value) or measures(value) for value in values):
            flag = shlex.quote(",".join(f"{value}=1" for value in sorted(values)[:20]))
            why = f"it holds words. Give each what a unit of lateness costs, in place of 1: --priorities {flag}"
        else:
            why += f", give {hints.advise(w=heading)}"
        raise InputError(
            f"{column} is not taken as the weight, since {why}; to weigh all jobs alike, give {hints.advise(w='_')}"
        )
    if layout.computed and words in ("start", "start time", "starts at", "earliness"):
        return ""
    for feature, sign in _SIGNS.items():
        if sign.search(words) and feature not in hints.headers and (feature == "after" or any(map(_has_digit, values))):
            if feature == "setup" and "cost" in words:
                return f"{column} is ignored; setups can cost only by their time, with --setup-weight"
            return (
                f"{column} is ignored; if it gives each job's {ROLES[feature].title}, "
                f"give {hints.advise(**{feature: heading})}"
            )
    if numeric and _QUANTITY.search(words):
        return (
            f"{column} is ignored, so each processing time is taken to be for the whole job; "
            f"if it is for one piece, give {hints.advise(quantity=heading)}"
        )
    if unweighted and numeric and not (role or layout.computed or is_empty(heading) or veto("w", label)):
        return f"{column} is ignored, and jobs weigh alike; if it is their weight, give {hints.advise(w=heading)}"
    return ""


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def doubtful_groups(names: Collection[str]) -> list[str]:
    """Machines whose names differ only in case, spaces or punctuation are most likely one, and "A, B" is two."""
    spellings: dict[str, list[str]] = {}
    for name in names:
        spellings.setdefault(plain(name), []).append(quoted(name))
    lists = [quoted(name) for name in names if _LIST.search(name)]
    return [f"warning: {some(lists)} may list several machines, but counts as one of its own"] * bool(lists) + [
        f"warning: {some(alike)} were taken as different groups; spell them alike if they are one"
        for alike in spellings.values()
        if len(alike) > 1
    ]
