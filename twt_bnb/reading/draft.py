"""What a reader hands over."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any


@dataclass
class Draft:
    arguments: dict[str, Any]  # of `Instance`, by keyword
    notes: tuple[str, ...] = ()
    name: str = ""
    calendar: tuple[datetime, timedelta] | None = None
