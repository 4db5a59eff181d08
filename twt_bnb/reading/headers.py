"""What a column's heading means."""

import re
import unicodedata
from functools import lru_cache

ROLE_NAMES = {"p": "processing time", "w": "weight", "d": "due date", "name": "name"}
OTHER_PROBLEMS = {
    "release": "release dates above zero",
    "setup": "setup times",
    "earliness": "earliness weights",
    "precedence": "precedence constraints",
}

# A role's vague spellings count only when no column has a plain one.
_PLAIN = {
    "p": "p pt ptime proc proctime process processtime processing processingtime processingduration duration "
    "runtime executiontime worktime operationtime",
    "w": "w weight tardinessweight tardinessunittimecost tardinesscost tardinesspenalty lateweight "
    "latenessweight latepenalty latenesspenalty latecost penaltyweight weightfactor",
    "d": "d dd due duedate duetime dueat dueby dueon",
    "name": "name label",
    "priority": "priority prio urgency importance rank",
    "release": "r release releasedate releasetime ready readytime readydate arrival arrivaltime arrivaldate "
    "earlieststart earlieststarttime available availablefrom availabletime",
    "setup": "setup setuptime changeover changeovertime",
    "earliness": "earlinessweight earlinessunittimecost earlinesscost earlinesspenalty earlyweight earlypenalty",
    "precedence": "predecessor successor precedence dependson dependencie dependency",
}
_VAGUE = {
    "p": "time length hour minute effort",
    "w": "penalty wt",
    "d": "deadline deliverydate",
    "name": "job task order id jobid taskid orderid jobindex index j i no nr number jobno jobnumber item",
    "release": "",
}
_ROLES = {word: (role, False) for role, words in _VAGUE.items() for word in words.split()} | {
    word: (role, True) for role, words in _PLAIN.items() for word in words.split()
}
_STEMS = {"release": "release", "setup": "setup", "changeover": "setup"}
_UNITS = {
    word: seconds
    for seconds, words in {
        1: "s sec secs second seconds",
        60: "min mins minute minutes",
        3600: "h hr hrs hour hours",
        86400: "d day days",
        604800: "wk week weeks",
    }.items()
    for word in words.split()
}
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


def plain(heading: object) -> str:
    """A heading without case, spacing or punctuation."""
    return "".join(_words(str(heading))) or str(heading).strip()


def role_of(heading: object) -> tuple[str, bool] | None:
    """The role that a heading names, and whether it does so plainly."""
    return _role_of(heading) if isinstance(heading, str) and len(heading) < 100 else None


@lru_cache(maxsize=4096)
def _role_of(heading: str) -> tuple[str, bool] | None:
    words = _words(_BRACKETS.sub(" ", heading))
    if len(words) > 1 and words[-1] in _UNITS:
        words = words[: -2 if words[-2] == "in" else -1]
    if len(words) > 1 and words[0] in ("job", "task", "order"):
        words = words[1:]
    # "Processing time pj" and "Weight w" name their role twice.
    for word in ("".join(words), "".join(words[:-1]) if words and len(words[-1]) <= 2 else ""):
        for form in (word, word.removesuffix("s"), word[0] if len(word) == 2 and word[1] in "ij" else ""):
            if form in _ROLES and (word == "".join(words) or len(word) > 2):
                return _ROLES[form]
    return next(((role, True) for stem, role in _STEMS.items() if "".join(words).startswith(stem)), None)


def unit_seconds(word: str) -> int | None:
    return _UNITS.get(word.strip().casefold())


def unit_of(heading: object) -> int | None:
    """Seconds in the unit of time that a heading gives, as in "Duration (min)" or "due_hours"."""
    words = _words(str(heading))
    named = words[1:] if len(words) > 1 else [word for word in words if len(word) > 3]
    if named[-1:] == ["d"] and not re.search(r"in.d$|[(\[]d[)\]]", str(heading)):
        return None  # "due date d" names its symbol, not days
    return _UNITS.get(named[-1]) if named else None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold())
