"""What a column's heading means."""

from functools import lru_cache

from .labels import HOUR, MONEY, PIECES, TIME, Label, parse, plain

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
    "qty": "quantity",
    "setup_weight": "setup weight",
    "frozen": "frozen place",
    "family": "family",
    "after": "predecessors",
    "before": "successors",
    "setup_class": "setup class",
    "setup_row": "setups to each class",
    "machines": "eligible machines",
    "machine_names": "machines' names",
    "machine_times": "times on each machine",
    "machine_setups": "setups on each machine",
    "idle": "leave to wait",
    "name": "name",
}
NUMERIC_ROLES = ("p", "w", "d", "r", "deadline", "e", "fee", "setup", "first_setup", "qty", "setup_weight")
TIME_ROLES = ("p", "d", "r", "deadline", "setup", "first_setup")
ELIGIBLE = "eligible eligibility compatible allowed possible capable qualified suitable"
RATE_ROLES = ("w", "e", "setup_weight")

# A role's vague spellings count only when no column has a plain one. The last four roles are never read.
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
    "qty": "qty quantity demand pieces pcs units lotsize batchsize",
    "setup_weight": "setupweight",
    "frozen": "frozen frozenplace frozenposition frozenorder",
    "family": "family familie setupfamily setupgroup productfamily",
    "after": "after pred predecessor immediatepredecessor precedence dependson dependencie dependency prerequisite",
    "before": "successor immediatesuccessor",
    "setup_class": "setupclass",
    "setup_row": "setupstoclasses",
    "machine_names": "namesofmachines",
    "machine_times": "timesonmachines",
    "machine_setups": "setupsonmachines",
    "idle": "idleallowed",
    "priority": "priority prio urgency importance rank",
    "status": "status state done finished complete completed closed progress remaining",
    "machine": "machine machineid machineno machinename workcenter workcentre workstation station resource line "
    "productionline equipment instance",
    "result": "completion completiontime end endtime finish finishtime endsat setupbefore timeearly",
}
_VAGUE = {
    "p": "time length effort",
    "w": "penalty penaltyfactor penaltyrate wt",
    "d": "deadline deliverydate untildue todue duein",
    "e": "earliness",
    "name": "job task order id jobid taskid orderid jobindex index j i no nr number jobno jobnumber item",
}
_ROLES = {word: (role, False) for role, words in _VAGUE.items() for word in words.split()} | {
    word: (role, True) for role, words in _PLAIN.items() for word in words.split()
}
_WORK = ("", "needed", "required", "work", "ofwork", "estimated", "planned")  # in hours or minutes


def role_of(heading: object) -> tuple[str, bool] | None:
    """The role that a heading names, and whether it does so plainly. Its unit can veto that."""
    return _role_of(heading) if isinstance(heading, str) and len(heading) < 100 else None


@lru_cache(maxsize=4096)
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
