"""The names and versions of the stored formats."""

INSTANCE, RESULT, BOUND, CERTIFICATE = (f"twt-bnb-{kind}" for kind in ("instance", "result", "bound", "certificate"))
VERSIONS = (1, 2)
CERTIFICATE_VERSIONS = (1, 2, 3)
CONTINUED = " (continued)"  # ends the header of a workbook's column that holds the rest of the one before it
OWN_SETUPS = "changeovers"  # the template's sheet of setups
OWN_CORNER = "from \\ to"  # starts the template's table of setups, which is read unasked


def heading(name: str, plain: bool) -> dict[str, object]:
    """The plain problem keeps version 1, which every release reads."""
    return {"format": name, "version": 1 if plain else 2}
