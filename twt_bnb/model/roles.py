"""What each column of a table of jobs can mean. Readers, writers and `check` all go by this one table."""

from typing import NamedTuple

# What a column holds.
DURATION, DATE, COST_RATE, COST, COUNT, THROUGHPUT, TEXT = range(7)


class Role(NamedTuple):
    """Spellings are of headers without case, spaces, punctuation or units."""

    title: str  # in messages
    holds: int = TEXT
    argument: str = ""  # of `Instance`, if the column is one as it stands
    written: str = ""  # its header in the tables that we write
    plain: str = ""
    vague: str = ""  # these count only where no column has a plain spelling,
    loose: str = ""  # and these only where the table cannot be read without
    signs: str = ""  # a pattern. A column that is not read gets a warning if a word of its header starts so


ROLES = {
    "p": Role(
        "processing time", DURATION, "processing_times", "processing_time",
        plain="p pt ptime proc proctime process processtime processing processingtime processingduration duration "
        "runtime executiontime worktime operationtime",
        vague="time length effort",
        loose="run cycle cycletime takt takttime shottime zykluszeit",
    ),
    "w": Role(
        "weight", COST_RATE, "weights", "weight",
        plain="w tw weight tardinessweight tardinessunittimecost tardinesscost tardinesspenalty lateweight "
        "latenessweight latepenalty latenesspenalty latecost penaltyweight weightfactor",
        vague="penalty penaltyfactor penaltyrate wt",
    ),
    "d": Role(
        "due date", DATE, "due_dates", "due_date",
        plain="d dd due duedate duetime dueat dueby dueon",
        vague="deadline deliverydate untildue todue duein",
    ),
    "r": Role(
        "release date", DATE, "release_dates", "release_date",
        plain="r release releasedate releasetime releaseat releasedat ready readytime readydate readyat arrival "
        "arrivaltime arrivaldate earlieststart earlieststarttime earlieststartdate available availablefrom "
        "availabletime notbefore minstart minimumstart startnotbefore startnoearlierthan",
        signs=r"releas|ready|arriv|availab|earliest|start|material|not before|no earlier|begin",
    ),
    "deadline": Role(
        "deadline", DATE, "deadlines", "deadline",
        plain="harddeadline hardduedate latestfinish latestend latestcompletion latestfinishtime latestfinishdate "
        "latestendtime latestenddate maxend maxendtime maxenddate maximumend maxfinish maxcompletion hardend "
        "mustendby mustfinishby notafter nolaterthan finishnolaterthan dropdead dropdeaddate",
        signs=r"deadline|latest|hard\b|cut ?off|expir|must\b|no later|not after|closes|last (possible|end|finish|da)|"
        r"max\w* (end|finish|compl|da|late|tard|delay)|(time|date|end) limit|(end|finish|complete|done) by",
    ),
    "e": Role(
        "earliness weight", COST_RATE, "earliness_weights", "earliness_weight",
        plain="e ew earlinessweight earlinessunittimecost earlinesscost earlinesspenalty earlyweight earlypenalty "
        "earlycost",
        vague="earliness",
        signs="earl|holding|storage|inventory|alpha",
    ),
    "fee": Role(
        "late fee", COST, "late_fees", "late_fee",
        plain="fee latefee latenessfee tardinessfee fixedfee flatfee fixedpenalty fixedlatefee fixedlatepenalty",
        signs="penalt|fine|fee",
    ),
    "setup": Role(
        "setup time", DURATION, "setups", "setup",
        plain="setup setuptime setupduration changeover changeovertime",
        signs="set ?up|change ?over|cleaning|cleanup",
    ),
    "first_setup": Role(
        "first setup", DURATION, "first_setups", "first_setup",
        plain="firstsetup firstsetuptime initialsetup initialsetuptime",
    ),
    "qty": Role("quantity", COUNT, plain="qty quantity demand pieces pcs units lotsize batchsize"),
    "rate": Role(
        "rate", THROUGHPUT,
        loose="speed linespeed runspeed runrate productionrate output outputrate throughput pph uph",
    ),
    "cavities": Role("cavities", COUNT, loose="cavities cavity cav cavitycount activecavities noofcavities kavitäten"),
    "setup_weight": Role("setup weight", COST_RATE, written="setup_weight", plain="setupweight"),
    "frozen": Role("frozen place", written="frozen", plain="frozen frozenplace frozenposition frozenorder"),
    "family": Role("family", written="family", plain="family familie setupfamily setupgroup productfamily"),
    "after": Role(
        "predecessors", written="predecessors",
        plain="after pred predecessor immediatepredecessor precedence dependson dependencie dependency prerequisite",
        signs="pre[cd]|depend|follows|requires|blocked|parent",
    ),
    "before": Role("successors", plain="successor immediatesuccessor"),
    "step": Role(
        "step",
        loose="step stepno stepnumber stepid stepname op opno opnr opnum opseq opid operation operationno "
        "operationnumber operationid operationname operationsequence routingstep processstep stage phase activity "
        "arbeitsgang vorgang",
    ),
    "lag": Role("lag", DURATION, loose="lag lagtime timelag lagafter lagbefore transfertime transporttime movetime"),
    "lags": Role("lags after the predecessors", written="lags_after_predecessors", plain="lagsafterpredecessors"),
    "tool": Role("tool", written="shared_tool", plain="sharedtool", loose="tool tools toolid toolno toolname werkzeug"),
    "setup_class": Role("setup class", written="setup_class", plain="setupclass"),
    "setup_row": Role("setups to each class", written="setups_to_classes", plain="setupstoclasses"),
    "machines": Role("eligible machines"),
    "machine_type": Role("machine type"),
    "machine_names": Role("machines' names", written="names_of_machines", plain="namesofmachines"),
    "machine_times": Role("times on each machine", written="times_on_machines", plain="timesonmachines"),
    "machine_setups": Role("setups on each machine", written="setups_on_machines", plain="setupsonmachines"),
    "machine_breaks": Role("breaks of each machine", written="breaks_of_machines", plain="breaksofmachines"),
    "idle": Role("leave to wait", written="idle_allowed", plain="idleallowed"),
    "name": Role(
        "name", written="job",
        plain="name label",
        vague="job task order id jobid taskid orderid jobindex index j i no nr number jobno jobnumber item",
    ),
}  # fmt: skip

# Headers that are known, though their columns are not read as they stand.
OTHER_HEADERS = {
    "priority": "priority prio urgency importance rank",
    "status": "status state done finished complete completed closed progress remaining",
    "machine": "machine machineid machineno machinename workcenter workcentre workstation station resource line "
    "productionline equipment instance",
    "result": "completion completiontime end endtime finish finishtime endsat setupbefore timeearly",
}


def roles_holding(*kinds: int) -> tuple[str, ...]:
    return tuple(key for key, role in ROLES.items() if role.holds in kinds)


NUMERIC_ROLES = roles_holding(*range(TEXT))
TIME_ROLES, DATE_ROLES, RATE_ROLES = roles_holding(DURATION, DATE), roles_holding(DATE), roles_holding(COST_RATE)
JOB_ROLES = ("p", "w", "d", "r", "deadline", "e", "fee")  # one number for each job of any instance
