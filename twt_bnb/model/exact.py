"""Users' numbers as exact fractions, and back."""

import math
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from numbers import Integral

import numpy as np

Exact = int | Fraction
Number = int | float

NOISY_DIGITS = 15  # a decimal this long was printed from a float
CLEAN_DIGITS = 12  # rounding to this many must leave a run of three zeros for the rest to count as noise
WEEK_SECONDS = 604_800  # clock fractions, such as 20 minutes in hours, are multiples of its reciprocal


def exact(value: object) -> Exact:
    """The number that a value stands for. Raises ValueError with the reason where there is none."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, np.timedelta64 | timedelta):
        raise ValueError("is a duration; divide it by a unit, or use Instance.from_frame with unit=")
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if not isinstance(value, float | np.floating | Decimal):
        raise ValueError("is not a number")
    decimal = Decimal(str(value))
    if not decimal.is_finite():
        raise ValueError("is not a finite number")
    if decimal and not -40 < decimal.adjusted() < 40:
        raise ValueError("is too large or too small")
    if decimal == decimal.to_integral_value():
        return int(decimal)
    return Fraction(decimal) if isinstance(value, Decimal) else denoised(decimal)


def denoised(decimal: Decimal) -> Fraction:
    """4.6999999999999993 is 4.7, and 0.3333333333333333 is a third. Other decimals stay as they are."""
    value = Fraction(decimal)
    if _digits(decimal) < NOISY_DIGITS:
        return value
    for digits in (NOISY_DIGITS, CLEAN_DIGITS):
        rounded = Decimal(f"{decimal:.{digits - 1}e}")
        if _digits(rounded) <= digits - 3 and abs(rounded) < 10 ** (digits - 6):
            return Fraction(rounded)
    on_clock = Fraction(round(value * WEEK_SECONDS), WEEK_SECONDS)
    return on_clock if abs(value) < 10**5 and abs(on_clock - value) <= abs(value) / 10**14 else value


def _digits(decimal: Decimal) -> int:
    return len(bytes(decimal.as_tuple().digits).rstrip(b"\0"))


def in_units(ticks: int, scale: int) -> Number:
    """An int where the data is whole, and otherwise the nearest float."""
    return ticks if scale == 1 else ticks / scale


def bound_in_units(ticks: int, scale: int) -> Number:
    """The same for a lower bound, which may only be rounded down."""
    if scale == 1:
        return ticks
    nearest = ticks / scale
    numerator, denominator = nearest.as_integer_ratio()
    return nearest if numerator * scale <= ticks * denominator else math.nextafter(nearest, -math.inf)


def spelled(value: Exact) -> str:
    """Exact text: a decimal where there is one, and otherwise a fraction."""
    for places in range(value.denominator.bit_length()):
        if 10**places % value.denominator == 0:
            digits = str(abs(value.numerator) * 10**places // value.denominator).rjust(places + 1, "0")
            return "-" * (value < 0) + (f"{digits[:-places]}.{digits[-places:]}" if places else digits)
    return str(value)
