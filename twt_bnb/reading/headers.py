"""What a column's heading means."""

import re
import unicodedata
from functools import lru_cache

ROLE_NAMES = {
    "p": "processing time",
    "w": "weight",
    "d": "due date",
    "r": "release date",
    "deadline": "deadline",
    "e": "earliness weight",
    "fee": "late fee",
    "setup": "setup time",
    "first_setup": "first setup",
    "family": "family",
    "after": "predecessors",
    "before": "successors",
    "setup_class": "setup class",
    "setup_row": "setups to each class",
    "idle": "leave to wait",
    "name": "name",
}
NUMERIC_ROLES = ("p", "w", "d", "r", "deadline", "e", "fee", "setup", "first_setup")

# A role's vague spellings count only when no column has a plain one. The last three roles are never read.
_PLAIN = {
    "p": "p pt ptime proc proctime process processtime processing processingtime processingduration duration "
    "runtime executiontime worktime operationtime",
    "w": "w tw weight tardinessweight tardinessunittimecost tardinesscost tardinesspenalty lateweight "
    "latenessweight latepenalty latenesspenalty latecost penaltyweight weightfactor",
    "d": "d dd due duedate duetime dueat dueby dueon",
    "name": "name label",
    "r": "r release releasedate releasetime releaseat releasedat ready readytime readydate readyat arrival arrivaltime "
    "arrivaldate earlieststart earlieststarttime earlieststartdate available availablefrom availabletime notbefore",
    "deadline": "harddeadline hardduedate latestfinish latestend latestcompletion latestfinishtime",
    "e": "e ew earlinessweight earlinessunittimecost earlinesscost earlinesspenalty earlyweight earlypenalty earlycost",
    "fee": "fee latefee latenessfee tardinessfee fixedfee flatfee fixedpenalty fixedlatefee fixedlatepenalty",
    "setup": "setup setuptime setupduration changeover changeovertime",
    "first_setup": "firstsetup firstsetuptime initialsetup initialsetuptime",
    "family": "family familie setupfamily setupgroup productfamily",
    "after": "after pred predecessor immediatepredecessor precedence dependson dependencie dependency prerequisite",
    "before": "successor immediatesuccessor",
    "setup_class": "setupclass",
    "setup_row": "setupstoclasses",
    "idle": "idleallowed",
    "priority": "priority prio urgency importance rank",
    "machine": "machine machineid machineno machinename workcenter workcentre workstation station resource line "
    "productionline equipment instance",
    "result": "completion completiontime end endtime finish finishtime endsat setupbefore timeearly",
}
_VAGUE = {
    "p": "time length hour minute effort",
    "w": "penalty penaltyfactor penaltyrate wt",
    "d": "deadline deliverydate",
    "e": "earliness",
    "name": "job task order id jobid taskid orderid jobindex index j i no nr number jobno jobnumber item",
}
_ROLES = {word: (role, False) for role, words in _VAGUE.items() for word in words.split()} | {
    word: (role, True) for role, words in _PLAIN.items() for word in words.split()
}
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
    return "".join(words_of(str(heading))) or str(heading).strip()


def role_of(heading: object) -> tuple[str, bool] | None:
    """The role that a heading names, and whether it does so plainly."""
    return _role_of(heading) if isinstance(heading, str) and len(heading) < 100 else None


@lru_cache(maxsize=4096)
def _role_of(heading: str) -> tuple[str, bool] | None:
    words = words_of(_BRACKETS.sub(" ", heading))
    if len(words) > 1 and words[-1] in _UNITS:
        words = words[: -2 if words[-2] == "in" else -1]
    if len(words) > 1 and words[0] in ("job", "task", "order"):
        words = words[1:]
    # "Processing time pj" and "Weight w" name their role twice.
    for word in ("".join(words), "".join(words[:-1]) if words and len(words[-1]) <= 2 else ""):
        for form in (word, word.removesuffix("s"), word[0] if len(word) == 2 and word[1] in "ij" else ""):
            if form in _ROLES and (word == "".join(words) or len(word) > 2):
                # A fee for each day is a weight.
                return (
                    ("w", False) if _ROLES[form][0] == "fee" and re.search(r"(?i)/|\bper\b", heading) else _ROLES[form]
                )
    return None


def role_name(heading: object) -> str:
    return (role_of(heading) or ("",))[0]


def is_deadline(heading: object) -> bool:
    """Whether it names the due date only for want of another."""
    return role_name(heading) == "d" and "deadline" in plain(heading)


def unit_seconds(word: str) -> int | None:
    return _UNITS.get(word.strip().casefold())


def unit_of(heading: object) -> int | None:
    """Seconds in the unit of time that a heading gives, as in "Duration (min)" or "due_hours"."""
    words = words_of(str(heading))
    named = words[1:] if len(words) > 1 else [word for word in words if len(word) > 3]
    if named[-1:] == ["d"] and not re.search(r"in.d$|[(\[]d[)\]]", str(heading)):
        return None  # "due date d" names its symbol, not days
    return _UNITS.get(named[-1]) if named else None


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold())
