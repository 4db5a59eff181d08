"""The names and versions of the stored formats."""

INSTANCE, RESULT, BOUND, CERTIFICATE = (f"twt-bnb-{kind}" for kind in ("instance", "result", "bound", "certificate"))
VERSIONS = (1, 2, 3, 4)
CONTINUED = " (continued)"  # ends the header of a workbook's column that holds the rest of the one before it
OWN_CORNER = "from \\ to"  # starts the template's table of setups, which is read unasked
# A written schedule that has these headers in a row reads back by the last three, and by the columns after them.
# Those before are for people, but for the job, its machine and its family.
SEAM = ("tardiness", "cost", "processing_time", "weight", "due_date")
OWN_HEADERS = ("instance", "job", "machine", "family")
RESULT_HEADERS = ("starts_at", "ends_at", "setup_before", "start", "completion", "time_early", "tardiness", "cost")
DATE_HEADERS = {"d": "due_at", "r": "released_at", "deadline": "deadline_at"}  # by role


def looks_like_formula(text: str) -> bool:
    """To a spreadsheet, once any apostrophes at its start are gone. In CSV, such text gets one more."""
    return text.lstrip("'").lstrip().startswith(("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20"))
