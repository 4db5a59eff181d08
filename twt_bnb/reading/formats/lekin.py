"""Job files of the LEKIN scheduling system, for one machine."""

from ...errors import InputError, quoted
from ..cells.rows import Row
from ..draft import Draft
from ..options.hints import Hints
from ..tables.table import read_tables

_FIELDS = ("Job", "Release", "Due", "Weight", "Oper")
_UNUSED = ("Shop", "RGB", "Comment")


def read(text: str, hints: Hints) -> list[Draft]:
    jobs: dict[int, dict[str, str]] = {}
    job = None
    for number, line in enumerate(text.split("\n"), 1):
        key, _, value = (part.strip() for part in line.partition(":"))
        if key == "Job":
            job = jobs[number] = {}
        if not line.strip() or key in _UNUSED:
            continue
        if job is None or key not in _FIELDS or key in job:
            why = (
                "gives a job a second operation, so this is no single machine"
                if key == "Oper" and job
                else "is not part of a LEKIN job"
            )
            raise InputError(f"row {number}, {quoted(line.strip())}, {why}")
        job[key] = value
    rows, statuses = [Row(0, ["Job", "Workcenter", "Processing time", "Weight", "Due", "Release"])], set()
    for number, job in jobs.items():
        machine, time, status, *_ = (part.strip() for part in (job.get("Oper", "") + ";;").split(";"))
        rows.append(
            Row(
                number,
                [job["Job"], machine, time or "?", job.get("Weight", "1"), job.get("Due", ""), job.get("Release", "0")],
            )
        )
        statuses.add(status)
    drafts = read_tables(rows, hints, "a LEKIN job file")
    for draft in drafts if len(statuses) > 1 else ():
        draft.notes += (
            "warning: its operations differ in status, but any setups between those are in "
            "LEKIN's machine file, and are ignored",
        )
    return drafts
