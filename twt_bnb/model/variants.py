"""Copies of an instance, with something changed. The caller keeps the values within the instance's limits."""

from copy import copy
from typing import Any

import numpy as np

from .instance import Instance, whole_numbers

_ROWS = ("processing_times", "weights", "due_dates", "earliness_weights", "late_fees", "release_dates", "deadlines")


def with_fields(jobs: Instance, **fields: Any) -> Instance:
    twin = copy(jobs)
    vars(twin).update(fields)
    return twin


def with_values(jobs: Instance, chosen: int | slice | list[int], **values: int) -> Instance:
    """Of some jobs, in whole numbers."""
    data = whole_numbers(jobs)
    rows = np.vstack([data.ticks, data.extra])
    for name, value in values.items():
        rows[_ROWS.index(name), chosen] = value
    unused = np.array_equal(rows[3:], whole_numbers(with_fields(jobs, _extra=b"")).extra)
    return with_fields(jobs, _table=rows[:3].tobytes(), _extra=b"" if unused else rows[3:].tobytes())
