"""A small order book for a planner to type over."""

from fractions import Fraction

from ..model.formats import OWN_CORNER
from .sheets import Table, text_bytes, workbook_bytes

ORDERS: Table = [
    ["order", "family", "processing time (min)", "weight", "due date (min)"],
    ["Garden gate", "black", 90, 1, 480],
    ["Shop sign", "red", 45, 5, 120],
    ["Radiators", "white", 120, 2, 240],
    ["Tool chest", "red", 60, 1, 720],
    ["Window frames", "white", 75, 5, 240],
    ["Railings", "black", 105, 2, 720],
]
CHANGEOVERS: Table = [
    [f"{OWN_CORNER} (min)", "white", "red", "black"],
    ["start", 10, 5, 5],
    ["white", 0, 5, 5],
    ["red", 30, 0, 10],
    ["black", 40, 25, 0],
]
MACHINES: Table = [
    ["machine", "type", "speed", "shifts", "free from (min)", "mounted"],
    ["East", "booth", 1, None, 30, "white"],
    ["West", "booth", Fraction(3, 4), None, None, None],
]
DOWNTIME: Table = [["machine", "from (min)", "to (min)", "reason"], ["East", 120, 180, "new filters"]]


def template_bytes(suffix: str) -> bytes:
    """Text has no sheets, so there the changeovers stand under the orders, and there is one machine."""
    if suffix == ".xlsx":
        return workbook_bytes(
            {"orders": ORDERS, "machines": MACHINES, "downtime": DOWNTIME, "changeovers": CHANGEOVERS}
        )
    return text_bytes([*ORDERS, [], *CHANGEOVERS], suffix)
