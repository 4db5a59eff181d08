"""What a column's heading means."""

import re
from functools import lru_cache

from ...model.roles import OTHER_HEADERS, RATE_ROLES, ROLES, TIME_ROLES
from .labels import HOUR, MONEY, PIECES, SIZE, TIME, Label, parse, plain

ELIGIBLE = "eligible eligibility compatible allowed possible capable qualified suitable"
REQUIRED = "needs needed required requires must only dedicated fixed pinned"
_ROLES = {word: (key, False) for key, role in ROLES.items() for word in role.vague.split()}
_ROLES |= {word: (key, True) for key, role in ROLES.items() for word in role.plain.split()}
_ROLES |= {word: (key, True) for key, words in OTHER_HEADERS.items() for word in words.split()}
_LOOSE = {word: key for key, role in ROLES.items() for word in role.loose.split()}
_WORK = ("", "needed", "required", "work", "ofwork", "estimated", "planned")  # in hours or minutes
# Words that leave a processing time or a due date what it is. "Previous" and "material" would not.
_HARMLESS = (
    "customer client promised promise requested confirmed committed agreed contract contractual planned plan required "
    "delivery shipping ship dispatch production final target revised new current estimated est expected total standard "
    "std job order task so po wo"
)


def role_of(heading: object) -> tuple[str, bool] | None:
    """The role that a heading names, and whether it does so plainly. Its unit can veto that."""
    return _role_of(heading) if isinstance(heading, str) and len(heading) < 100 else None


@lru_cache(maxsize=2**15)
def _role_of(heading: str) -> tuple[str, bool] | None:
    found = role_in_words(label := parse(heading))
    return None if found and veto(found[0], label) else found


def role_in_words(label: Label) -> tuple[str, bool] | None:
    words = label.words[len(label.words) > 1 and label.words[0] in ("job", "task", "order") :]
    if words[:1] and words[0] in ELIGIBLE.split() and role_name(" ".join(words[1:]) or "machine") == "machine":
        return "machine", True
    if "".join(words) in _WORK and label.seconds in (60, HOUR):
        return "p", False
    # "Processing time pj" and "Weight w" name their role twice.
    for word in ("".join(words), "".join(words[:-1]) if words and len(words[-1]) <= 2 else ""):
        for form in (word, word.removesuffix("s"), word[0] if len(word) == 2 and word[1] in "ij" else ""):
            if form in _ROLES and (word == "".join(words) or len(word) > 2):
                # A fee for each day is a weight.
                return ("w", False) if _ROLES[form][0] == "fee" and label.per else _ROLES[form]
    return None


def loose_role(heading: object) -> str:
    """The role of a heading that names none, for where a table cannot be read without."""
    return _loose_role(heading) if isinstance(heading, str) and len(heading) < 100 and not role_of(heading) else ""


@lru_cache(maxsize=2**15)
def _loose_role(heading: str) -> str:
    label = parse(heading)
    words = tuple(word for word in label.words if word not in _HARMLESS.split())
    if is_rate(label):
        return "rate"
    role = _LOOSE.get("".join(words), "")
    if (found := role_in_words(label._replace(words=words))) and found[0] in ("p", "d") and len("".join(words)) > 2:
        role = found[0] if found[1] or (words == ("time",) and label.seconds) else role
    return "" if veto(role, label) or (words == ("run",) and not label.seconds) else role


def is_rate(label: Label) -> bool:
    """Goods for each unit of time, as in "pcs/h" or "Line speed"."""
    if label.unit:
        return label.unit.kind in (PIECES, SIZE) and label.per is not None and label.per.kind == TIME
    timed = label.per is not None and label.per.kind == TIME
    word = "".join(label.words)
    return (_LOOSE.get(word) == "rate" and (timed or word != "output")) or (
        timed and word in ("rate", "qty", "quantity")
    )


def is_cycle(label: Label) -> bool:
    return label.has("cycle cycletime takt shot zykluszeit")


def speaks_of_machines(heading: object) -> bool:
    """As "Machine", "Planned work centre" or "Allowed lines" do, but not "Machine hours"."""
    label = parse(heading)
    words = " ".join(label.words + label.remarks)
    found = re.search(
        r"\b(machine|work ?cent|(eligible|compatible|allowed) )|\b(production|assigned|planned) line$", words
    )
    return role_name(heading) == "machine" or bool(found and not speaks_of_time(label) and not label.unit)


def veto(role: str, label: Label) -> str:
    """Why a label's unit rules a role out, if it does."""
    if role not in (*TIME_ROLES, *RATE_ROLES, "fee"):
        return ""
    if label.unit and label.unit.kind not in ((TIME,) if role in TIME_ROLES else (TIME, MONEY)):
        return f"its unit is {label.unit.word}"
    if label.per is None or (role == "p" and label.per.kind == PIECES):  # that takes a quantity
        return ""
    allowed = role not in TIME_ROLES and (label.per.kind == TIME or label.per.word == "unit")
    return "" if allowed else f"it is per {label.per.word}"


def role_name(heading: object) -> str:
    return (role_of(heading) or ("",))[0]


def is_deadline(heading: object) -> bool:
    """Whether it names the due date only for want of another."""
    return role_name(heading) == "d" and "deadline" in plain(heading)


def is_total(cell: object) -> bool:
    return isinstance(cell, str) and plain(cell) in ("total", "totals", "sum", "grandtotal", "subtotal")


def speaks_of_time(label: Label) -> bool:
    return bool(label.seconds) or label.has("time times duration durations")
