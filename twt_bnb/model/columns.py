"""Users' lists of numbers: checked, made exact, and scaled to whole numbers."""

import math
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np

from ..errors import InputError, quoted
from .exact import Exact, exact
from .limits import MAX_JOBS, MAX_MAGNITUDE


def exact_floats(values: Any) -> Any:
    """A Series of 32-bit floats as an array of them. As Python floats they would gain digits that were never there."""
    if not hasattr(values, "to_numpy") or str(getattr(values, "dtype", "")).lower() not in (
        "float32",
        "float[pyarrow]",
    ):
        return values
    return np.array(
        [np.nan if value is None or str(value) == "<NA>" else value for value in values.to_list()], "float32"
    )


def listed(values: Iterable[Any], name: str, most: int = MAX_JOBS) -> list[Any]:
    if isinstance(values, str | bytes | Mapping | set | frozenset):
        raise InputError(f"{name} must list one value a job, in order; it is a {type(values).__name__}")
    values = exact_floats(values)
    try:
        items = list(islice(values, most + 1))
    except TypeError:
        raise InputError(f"{name} must list one value a job, not be {quoted(values)}") from None
    if len(items) > most:
        raise InputError(f"more than {most:,} {'jobs' if most == MAX_JOBS else name}, which is the limit")
    return items


def _all_ints(values: list[Any]) -> bool:
    return set(map(type, values)) <= {int}


def column(values: Iterable[Any], name: str, signed: bool, most: int = MAX_JOBS) -> list[Exact]:
    numbers = listed(values, name, most)
    if _all_ints(numbers) and (signed or min(numbers, default=0) >= 0):
        return numbers
    for position, value in enumerate(numbers):
        try:
            numbers[position] = number = value if type(value) is int else exact(value)
            if number < 0 and not signed:
                raise ValueError("is negative")
        except ValueError as reason:
            raise InputError(f"{name}[{position}] = {quoted(value)} {reason}") from None
    return numbers


def common_scale(values: Iterable[Exact], what: str) -> int:
    scale = 1
    for denominator in {value.denominator for value in set(values)}:
        scale = math.lcm(scale, denominator)
        if scale > MAX_MAGNITUDE:
            raise InputError(f"the {what} have too many decimal places for exact 64-bit costs; round them")
    return scale


def scaled(numbers: Iterable[Exact], scale: int) -> list[int]:
    values: list[Any] = list(numbers)
    if scale == 1 and _all_ints(values):
        return values
    return [value.numerator * (scale // value.denominator) for value in values]


def optional_column(values: Iterable[Any], name: str, signed: bool = True) -> list[Exact | None]:
    """None, NaN and infinity all stand for no value."""
    items = listed(values, name)
    absent = [
        str(value).lower() in ("none", "nan", "inf", "infinity", "<na>") and not isinstance(value, str)
        for value in items
    ]
    numbers = column([0 if gone else value for value, gone in zip(items, absent, strict=True)], name, signed)
    return [None if gone else number for number, gone in zip(numbers, absent, strict=True)]
