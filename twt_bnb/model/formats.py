"""The names and versions of the stored formats."""

INSTANCE, RESULT, BOUND, CERTIFICATE = (f"twt-bnb-{kind}" for kind in ("instance", "result", "bound", "certificate"))
VERSIONS = (1, 2, 3, 4)
CONTINUED = " (continued)"  # ends the header of a workbook's column that holds the rest of the one before it
OWN_CORNER = "from \\ to"  # starts the template's table of setups, which is read unasked


def looks_like_formula(text: str) -> bool:
    """To a spreadsheet, once any apostrophes at its start are gone. In CSV, such text gets one more."""
    return text.lstrip("'").lstrip().startswith(("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20"))
