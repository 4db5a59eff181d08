"""Limits on input, and checks of numeric arguments."""

import math
from numbers import Integral, Real

from ..errors import InputError, quoted

MAX_JOBS = 200_000
MAX_QUADRATIC_JOBS = 10_000  # with precedences, or with earliness and idle time
MAX_FAMILIES = 2000  # rows of a setup matrix
MAX_MACHINES = 100
MAX_BREAKS = 100_000  # of one machine
MAX_TOOLS = 10_000
MAX_TIMES = 2_000_000  # jobs times machines
MAX_PRECEDENCES = 1_000_000
MAX_MAGNITUDE = 2**60  # of any value, the horizon, and total weight times span, once scaled to whole numbers
MAX_FILE_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_CELLS = 10_000_000
MAX_THREADS = 256


def whole(value: object, name: str, least: int = 0, most: int = 2**64 - 1) -> int:
    """A whole-number argument. Floats such as 1e6 count."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, (int, Integral)) or not least <= int(value) <= most:
        span = f"from {least} to {most:,}" if most < 2**62 else f"of at least {least}, below 2^64"
        raise InputError(f"{name} must be a whole number {span}, not {quoted(value)}")
    return int(value)


def real(value: object, name: str, least: float = 0, most: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, (float, Real)) or not least <= value <= most:  # type: ignore[operator]
        span = f"from {least:g} to {most:g}" if most < math.inf else f"of at least {least:g}"
        raise InputError(f"{name} must be a number {span}, not {quoted(value)}")
    return float(value) if value < 1e300 else 1e300
