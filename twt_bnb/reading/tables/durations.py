"""Plain numbers that a table library wrote for durations, which count in its unit and not in the user's."""

from collections.abc import Sequence
from statistics import median_low

from ...model.exact import Exact
from ..cells.labels import DAY, HOUR

ABSURD_LOAD = 100  # work over the time that there is for it
SLIGHT_LOAD = 0.1


def are_milliseconds(times: Sequence[Exact], unit: int, last_due: Exact) -> bool:
    """Whole seconds' worth, which in the user's unit would be far more work than any due date allows."""
    return (
        any(times)
        and not any(time % 1000 for time in times)
        and median_low(filter(None, times)) >= 10_000
        and sum(times) * unit > ABSURD_LOAD * max(last_due * unit, HOUR)
    )


def may_be_days(times: Sequence[Exact], unit: int, last_due: Exact) -> bool:
    """Fractions that are round minutes as days, and that in the user's unit would leave the machine idle."""
    return (
        unit < DAY
        and len(times) > 2
        and median_low(times) < 1
        and not any(time * DAY % 60 for time in times)
        and sum(times) < SLIGHT_LOAD * last_due
        and sum(times) * DAY > SLIGHT_LOAD * last_due * unit
    )
