"""The command line's grammar."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from fractions import Fraction
from pathlib import Path
from typing import Any

from .. import __version__
from ..bounds.methods import NAMED

READING = (
    "jobs",
    "sheet",
    "start",
    "unit",
    "date_order",
    "decimal",
    "encoding",
    "shifts",
    "holidays",
    "setups",
    "group_by",
    "idle",
    "round",
    "dates",
    "machines",
    "skip",
    "priorities",
    "mounted",
    "due_at",
    "setup_weight",
    "downtime",
    "lateness",
    "routings",
    "steps",
)
GENERATING = (
    "max_time",
    "max_weight",
    "release_spread",
    "deadline_slack",
    "max_earliness",
    "max_fee",
    "idle",
    "max_setup",
    "families",
    "precedence_density",
    "machines",
)


def parser() -> ArgumentParser:
    top = ArgumentParser("twt-bnb", description="Total weighted tardiness, solved exactly.")
    top.add_argument("--version", action="version", version=f"twt-bnb {__version__}")
    commands = top.add_subparsers(dest="command", required=True)

    solve = _command(commands, "solve", "find an optimal schedule")
    _ascent(solve)
    add = solve.add_argument
    add(
        "--bound",
        choices=("auto", "capacity", "network"),
        default="auto",
        help="the search's bound: prices on time alone, or the stronger one on a graph; default: chosen",
    )
    add("--node-limit", type=int, metavar="N", help="stop after this many search nodes")
    add("--memory-limit", type=_size, metavar="SIZE", help="bytes, or such as 500M or 2G")
    add("--gap", type=float, default=0.0, help="stop at this relative gap, such as 0.01")
    add("--threads", type=int, default=1, metavar="N", help="threads for each solve")
    add(
        "--initial",
        type=_positions,
        metavar="PLAN",
        help='an earlier plan that --output wrote; or 0-based positions, with "/" between machines',
    )
    add(
        "--workers",
        type=int,
        default=1,
        metavar="N",
        help="solve this many instances, or subproblems, at once",
    )
    add("--scheduler", metavar="ADDRESS", help="use the workers of this Dask scheduler")
    add("--split", action="store_true", help="split each search among the workers")
    add("--stay-near", type=_share, metavar="SHARE", help="pay up to this much more, such as 2%%, to move fewer jobs")
    _plan_outputs(solve)
    add("--verbose", "-v", action="store_true", help="print timed lines of progress")

    score = _command(commands, "score", "give the figures of a plan as it stands")
    score.add_argument("--plan", type=Path, required=True, help="one that --output wrote, perhaps changed by hand")
    _plan_outputs(score)

    add = _command(commands, "promise", "say when an order can be done, and at what cost").add_argument
    add("--order", required=True, metavar="NAME", help="its due date may be empty, and is ignored")
    add("--time-limit", type=float, default=20, metavar="SECONDS", help="for all the answers; default: 20")
    add("--initial", type=Path, metavar="PLAN", help="an earlier plan to start from")
    add("--threads", type=int, default=1, metavar="N", help="threads for each solve")
    add("--seed", type=int, default=0, help="for random choices")

    _command(commands, "check", "show how a file is read, and solve nothing")
    template = commands.add_parser("template", help="write a small order book to type over")
    template.add_argument("output", type=Path, metavar="FILE", help="a new .xlsx, .csv or .tsv file")

    bound = _command(commands, "bound", "compute a lower bound")
    _ascent(bound)
    bound.add_argument("--iterations", type=int, metavar="N", help="the most ascent steps")

    verify = _command(commands, "verify", "check a certificate")
    verify.add_argument("certificate", type=Path, help="as --certificate wrote it")
    verify.add_argument(
        "--time-limit", type=float, default=600, metavar="SECONDS", help="give up after this; default: 600"
    )
    verify.add_argument(
        "--memory-limit", type=_size, default=2 * 10**9, metavar="SIZE", help="give up past this; default: 2G"
    )
    verify.add_argument(
        "--prefix", type=_prefix, metavar="JOBS", help="of a node's certificate: 0-based positions, as 4,0 or 4,0/7"
    )
    verify.add_argument("--verbose", "-v", action="store_true", help="print timed lines of progress")

    compare = _command(commands, "compare", "run several ascent methods on one instance")
    add = compare.add_argument
    add("--methods", default=",".join(NAMED), metavar="A,B,...", help="default: %(default)s")
    add("--iterations", type=int, default=1000, metavar="N", help="ascent steps for each method; default: 1000")
    add("--time-limit", type=float, metavar="SECONDS", help="for each method")
    add("--seed", type=int, default=0, help="for random choices; the same seed gives the same result")
    add("--plot", type=Path, metavar="FILE", help="draw bounds, step lengths and cooling")

    add = commands.add_parser("generate", help="write a random instance").add_argument
    add("n", type=int, help="number of jobs")
    add("--tf", type=float, default=0.6, help="tardiness factor")
    add("--rdd", type=float, default=0.4, help="relative range of due dates")
    add("--seed", type=int, default=0, help="for random choices; the same seed gives the same result")
    add("--max-time", type=int, default=100, metavar="P", help="the longest processing time")
    add("--max-weight", type=int, default=10, metavar="W", help="the largest tardiness weight")
    add("--release-spread", type=float, default=0, metavar="X", help="release dates up to X times the total time")
    add("--deadline-slack", type=float, metavar="X", help="deadlines up to X times the total time past need")
    add("--max-earliness", type=int, default=0, metavar="E", help="the largest earliness weight")
    add("--max-fee", type=int, default=0, metavar="F", help="the largest late fee")
    add("--no-idle", dest="idle", action="store_false", help="the machine may not wait")
    add("--max-setup", type=int, default=0, metavar="S", help="the longest setup")
    add("--families", type=int, metavar="K", help="setups by this many families, not by job")
    add("--machines", type=int, default=1, metavar="M", help="identical machines; dates are divided among them")
    add("--precedence-density", type=float, default=0, metavar="X", help="the chance of a precedence on each pair")
    add(
        "--output",
        "-o",
        type=Path,
        metavar="FILE",
        help=".csv, .tsv, .xlsx or .json; default: CSV to the screen",
    )
    add("--json", action="store_true", help="print JSON, not CSV")
    return top


def _command(commands: Any, name: str, purpose: str) -> ArgumentParser:
    command: ArgumentParser = commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.")
    command.add_argument("file", help='text, CSV, a workbook or JSON; "-" for standard input')
    command.add_argument("--json", action="store_true", help="print one JSON object a line")
    command.add_argument("--flags", metavar="FILE", help="a text file of more flags; those given here overrule it")
    add = command.add_argument_group("reading").add_argument
    add("--instance", type=int, metavar="K", help="take only the K-th instance of the file, from 1")
    add("--columns", help='an order, "p,d,w"; or headers, "p=Hours,w=Fine,d=Ship by"')
    add("--jobs", type=int, metavar="N", help="jobs an instance, for files that do not say")
    add("--sheet", help="a worksheet's name, or its number from 1")
    add("--start", metavar="DATE", help="when the machine starts, for due dates on the calendar")
    add("--unit", help="of the processing times: seconds, minutes, hours, days or weeks")
    add("--date-order", choices=("dmy", "mdy"), help="whether the day or the month comes first, where no date shows it")
    add("--decimal", choices=(".", ","), metavar="MARK", help='the decimal mark, "." or ","')
    add("--encoding", help="such as cp1250")
    add("--shifts", action="append", metavar="HOURS", help='when the machine works, such as "Mon-Fri 08:00-16:00"')
    add(
        "--holidays",
        action="append",
        metavar="DATE,...",
        help='days on which no shift starts, or stops such as "2026-05-08 11:00..13:00"',
    )
    add(
        "--setups",
        "--setup",
        action="append",
        metavar="TABLE",
        help="a file or sheet of setup times; or, repeated, COLUMN=TABLE or COLUMN=TIME for each attribute",
    )
    add("--setup-weight", type=_number, metavar="COST", help="of each unit of setup time")
    add("--mounted", metavar="FAMILY", help='what is on the machine now, such as red or "East=red,West=white"')
    add("--skip", action="append", metavar="RULE", help='rows to leave out, such as "Status=Completed,Cancelled"')
    add("--priorities", metavar="WORDS", help='their weights, such as "High=5,Medium=2,Low=1"')
    add("--due-at", metavar="HH:MM", help="the time of a due date or deadline that has none; 24:00 is the day's end")
    add(
        "--machines",
        metavar="N",
        help='share the jobs among machines: a count, names such as "East,West", auto, or a file or sheet of machines',
    )
    add("--downtime", metavar="TABLE", help="a file or sheet of stops: machine, from, and to or a duration")
    add(
        "--lateness",
        choices=("working", "elapsed"),
        help="count the time in which any machine is on shift, or all time; default: working",
    )
    add("--routings", metavar="TABLE", help="a file or sheet of each product's steps: product, step, machine and time")
    add("--steps", metavar="COLUMNS", help='the columns of an order\'s times, in turn, such as "Cut,Bend,Weld"')
    add("--group-by", metavar="COLUMN", help="make an instance of each machine that this column names")
    add("--no-idle", dest="idle", action="store_false", help="the machine may not wait")
    add("--round", type=int, metavar="N", help="round every number to N decimal places")
    add("--no-dates", dest="dates", action="store_false", help="take no plain number for a date or a duration")
    return command


def _plan_outputs(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--baseline", type=Path, metavar="PLAN", help="show this plan's figures too, and what has changed")
    add(
        "--output",
        "-o",
        type=Path,
        action="append",
        metavar="FILE",
        help="write the plan as .html, .csv, .tsv, .xlsx or .json; may be repeated",
    )
    add("--plot", type=Path, metavar="FILE", help="draw the schedule and bounds as .png, .svg or .pdf")


def _ascent(command: ArgumentParser) -> None:
    command.add_argument(
        "--method",
        choices=tuple(NAMED),
        default="auto",
        help="the rule that raises the bound; all but auto are the paper's",
    )
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each instance")
    command.add_argument("--seed", type=int, default=0, help="for random choices; the same seed gives the same result")
    command.add_argument("--certificate", type=Path, metavar="FILE", help="write a certificate for `verify`")


def _prefix(text: str) -> list[list[int]]:
    try:
        return [[int(job) for job in part.replace(",", " ").split()] for part in text.split("/")]
    except ValueError:
        raise ArgumentTypeError("give positions, with / between the machines, as in 4,0/7") from None


def _size(text: str) -> int:
    match = re.fullmatch(r"(\d{1,20}(?:\.\d+)?(?:e\d\d?)?) ?(?:([kmgt])(i?))?b?", text.lower())
    if not match:
        raise ArgumentTypeError(f"{text!r} is not a size such as 500M or 2G")
    return int(float(match[1]) * (1024 if match[3] else 1000) ** " kmgt".index(match[2] or " "))


def _number(text: str) -> Fraction:
    if not re.fullmatch(r"\d{1,20}([.,]\d{1,2}|\.\d{1,20})?|\.\d{1,20}", text):
        raise ArgumentTypeError(f"{text!r} is not a number such as 2 or 0.5")
    return Fraction(text.replace(",", "."))


def _share(text: str) -> float:
    """A bare 2 could be meant as 2%, so it is refused."""
    if (share := _number(text.removesuffix("%").strip()) / (100 if text.endswith("%") else 1)) > 1 or text == "1":
        raise ArgumentTypeError(f"{text!r} is not a share such as 2% or 0.02")
    return float(share)


def _positions(text: str) -> list[list[int]] | Path:
    if not re.fullmatch(r"[-+\d\s,/;]*", text) or Path(text).is_file():
        return Path(text)
    try:
        return [[int(word) for word in part.replace(",", " ").split()] for part in re.split("[/;]", text)]
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a list of whole numbers") from None
