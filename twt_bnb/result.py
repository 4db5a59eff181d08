"""What a solve reports, during and after."""

import math
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from .exact import Number, bound_in_units, in_units, spelled
from .formats import RESULT_FORMAT
from .instance import Instance, Integers, Values, array_in_units


def relative_gap(upper: Number, lower: Number) -> float:
    """A float bound is rounded down, so one step below the cost is no gap."""
    closed = isinstance(lower, float) and math.nextafter(lower, math.inf) >= upper
    return (upper - lower) / upper if upper and not closed else 0.0


@dataclass(frozen=True)
class Progress:
    """The state of a solve, as a callback sees it."""

    seconds: float
    objective: Number
    lower_bound: Number
    nodes: int

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.lower_bound)


@dataclass(frozen=True)
class Stats:
    nodes: int
    prunes: dict[str, int]  # by cause
    iterations: int  # of ascent, at the root and at nodes
    root_bound: Number  # the lower bound when the search began
    seconds: dict[str, float]  # by phase
    peak_memory: int  # bytes that the core held
    kernels: str


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A schedule, and a bound that no schedule beats. Times and tardiness are listed in input order."""

    instance: Instance
    sequence: list[int]
    exact_objective: Fraction
    exact_lower_bound: Fraction
    stop_reason: str
    stats: Stats
    trace: list[tuple[float, Number, Number]]  # seconds, objective and lower bound, as they improved
    certificate: dict[str, Any] | None = None
    notes: tuple[str, ...] = field(default=())

    @property
    def name(self) -> str:
        return self.instance.name

    @property
    def status(self) -> str:
        return "optimal" if self.exact_objective == self.exact_lower_bound else "feasible"

    @property
    def objective(self) -> Number:
        return in_units(int(self.exact_objective * self.instance.cost_scale), self.instance.cost_scale)

    @property
    def lower_bound(self) -> Number:
        return bound_in_units(int(self.exact_lower_bound * self.instance.cost_scale), self.instance.cost_scale)

    @property
    def gap(self) -> float:
        """(objective - lower bound) / objective."""
        return float(1 - self.exact_lower_bound / self.exact_objective) if self.exact_objective else 0.0

    @property
    def start_times(self) -> Values:
        return array_in_units(ends_of(self) - self.instance.ticks[0], self.instance.time_scale)

    @property
    def completion_times(self) -> Values:
        return array_in_units(ends_of(self), self.instance.time_scale)

    @property
    def tardiness(self) -> Values:
        return array_in_units(np.maximum(ends_of(self) - self.instance.ticks[2], 0), self.instance.time_scale)

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        fields = ("name", "status", "stop_reason", "objective", "lower_bound", "gap", "sequence")
        arrays = ("start_times", "completion_times", "tardiness")
        return {
            **RESULT_FORMAT,
            **{name: getattr(self, name) for name in fields},
            **{name: getattr(self, name).tolist() for name in arrays},
            "names": list(self.instance.names),
            "exact_objective": spelled(self.exact_objective),
            "exact_lower_bound": spelled(self.exact_lower_bound),
            "stats": asdict(self.stats),
            "notes": list(self.notes),
            "certificate": self.certificate,
        }

    def __repr__(self) -> str:
        bound = "" if self.status == "optimal" else f", lower bound {self.lower_bound} ({self.stop_reason})"
        return f"<Result: {self.status}, objective {self.objective}{bound}>"


def ends_of(result: Result) -> Integers:
    """Scaled completion times, in input order."""
    order = np.asarray(result.sequence, dtype=np.intp)
    ends = np.empty(len(order), dtype=np.int64)
    ends[order] = np.cumsum(result.instance.ticks[0, order])
    return ends
