"""pandas and Polars tables, as rows. Neither library is imported."""

from typing import Any

import numpy as np

from ...errors import InputError
from ...model.columns import exact_floats
from ..cells.rows import Row, collect, uncommented


def frame_rows(frame: Any) -> list[Row]:
    try:
        headings = list(frame.columns)
        if len(set(headings)) < len(headings):
            raise InputError("the table has two columns with the same header")
        columns = [_values(frame[heading]) for heading in headings]
    except (AttributeError, TypeError):
        raise InputError(f"expected a pandas or Polars table, not {type(frame).__name__}") from None
    index: Any = getattr(frame, "index", None)
    for level, name in enumerate(getattr(index, "names", ())):
        labels = index.get_level_values(level)
        if (name is not None or labels.dtype.kind == "O") and name not in headings:
            headings, columns = [*headings, name or "index"], [*columns, _values(labels)]
    return collect(enumerate([headings, *map(uncommented, zip(*columns, strict=True))]))


def _values(series: Any) -> list[Any]:
    values = exact_floats(series)
    return [_plain(value) for value in (series.to_list() if values is series else values)]


def _plain(value: Any) -> Any:
    if isinstance(value, np.timedelta64 | np.datetime64):
        value = value.astype("m8[us]" if isinstance(value, np.timedelta64) else "M8[us]").item()
    if isinstance(value, np.ndarray):
        return value.tolist()
    return None if not isinstance(value, str) and str(value) in ("nan", "<NA>", "NaT") else value
