"""What a solve reports, during and after."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ..model import formats
from ..model.exact import Number, bound_in_units, in_units, spelled
from ..model.instance import Instance, Values, array_in_units, format_version, whole_numbers
from ..model.lateness import Figures, LateOrder, figures_of, late_orders
from ..model.tabulation import placed, schedule_columns, start_times
from ..model.whole_numbers import Integers


def relative_gap(upper: Number | None, lower: Number) -> float:
    """A float bound is rounded down, so one step below the cost is no gap."""
    if upper is None:
        return math.inf
    closed = isinstance(lower, float) and math.nextafter(lower, math.inf) >= upper
    return (upper - lower) / upper if upper and not closed else 0.0


@dataclass(frozen=True)
class Progress:
    """The state of a solve, as a callback sees it."""

    seconds: float
    objective: Number | None  # None until there is a schedule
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
    """A schedule, and a bound that no schedule beats. Times and tardiness are listed in input order.

    Where the status is "infeasible" or "unknown" there is no schedule, and all that describes one is None.
    """

    instance: Instance
    sequence: list[int] | None  # all the jobs, by start time
    exact_objective: Fraction | None
    exact_lower_bound: Fraction | None  # None only if infeasible
    stop_reason: str
    stats: Stats
    trace: list[tuple[float, Number | None, Number]]  # seconds, objective and lower bound, as they improved
    certificate: dict[str, Any] | None = None
    notes: tuple[str, ...] = field(default=())
    _joined: list[int] | None = None  # on several machines, their sequences
    faults: tuple[str, ...] = ()  # what a plan that was only scored breaks
    _timed: tuple[int, ...] | None = None  # its scaled ends

    @property
    def name(self) -> str:
        return self.instance.name

    @property
    def status(self) -> str:
        if self.sequence is None:
            return "infeasible" if self.exact_lower_bound is None else "unknown"
        if self.faults:
            return "broken"
        return "optimal" if self.exact_objective == self.exact_lower_bound else "feasible"

    @property
    def objective(self) -> Number | None:
        scale = self.instance.cost_scale
        return None if self.exact_objective is None else in_units(int(self.exact_objective * scale), scale)

    @property
    def lower_bound(self) -> Number:
        scale = self.instance.cost_scale
        return (
            math.inf if self.exact_lower_bound is None else bound_in_units(int(self.exact_lower_bound * scale), scale)
        )

    @property
    def gap(self) -> float:
        """(objective - lower bound) / objective. It is 0 if infeasible, and infinite if unknown."""
        if self.exact_lower_bound is None or self.exact_objective == 0:
            return 0.0
        return math.inf if self.exact_objective is None else float(1 - self.exact_lower_bound / self.exact_objective)

    @property
    def sequences(self) -> tuple[list[int], ...] | None:
        """One for each machine."""
        return None if self.sequence is None else tuple(whole_numbers(self.instance).sequences(self._schedule))

    @property
    def machine(self) -> Integers | None:
        """The position of each job's machine."""
        return None if self.sequence is None else placed(whole_numbers(self.instance), self._schedule).machines

    @property
    def _schedule(self) -> list[int]:
        return self._joined or self.sequence or []

    @property
    def start_times(self) -> Values | None:
        return self._times(lambda ends: start_times(whole_numbers(self.instance), self._schedule, ends))

    @property
    def completion_times(self) -> Values | None:
        return self._times(lambda ends: ends.copy())

    @property
    def tardiness(self) -> Values | None:
        return self._times(lambda ends: np.maximum(ends - self.instance.ticks[2], 0))

    @property
    def figures(self) -> Figures | None:
        return None if self.sequence is None else figures_of(self.instance, self._schedule, self._ends)

    @property
    def late_orders(self) -> list[LateOrder]:
        """Each with the reason, and the dearest first."""
        return late_orders(self.instance, self._schedule, self._ends) if self.sequence else []

    @cached_property
    def _ends(self) -> Integers:
        """Scaled completion times, in input order."""
        if self._timed is not None:
            return np.array(self._timed, dtype=np.int64)
        return np.array(
            [] if self.sequence is None else whole_numbers(self.instance).timing(self._schedule)[1], dtype=np.int64
        )

    def _times(self, of_ends: Callable[[Integers], Integers]) -> Values | None:
        return None if self.sequence is None else array_in_units(of_ends(self._ends), self.instance.time_scale)

    def table(self) -> dict[str, list[Any]]:
        """The schedule as ``{column: list}``, in running order. pandas and Polars take it as it is."""
        return {
            name: [float(value) if isinstance(value, Fraction) else value for value in values]
            for name, values in self._columns().items()
        }

    def _columns(self) -> dict[str, list[Any]]:
        return schedule_columns(self.instance, self._schedule, self.sequence or [], self._ends.tolist())

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints. What is infinite becomes None."""
        fields = ("name", "status", "stop_reason", "objective", "lower_bound", "gap", "sequence")
        arrays = ("start_times", "completion_times", "tardiness")
        exact = ("exact_objective", "exact_lower_bound")
        several = {
            "machines": list(self.instance.machines),
            "sequences": self.sequences and list(self.sequences),
            "machine": None if (machine := self.machine) is None else machine.tolist(),
        }
        return {
            "format": formats.RESULT,
            "version": format_version(self.instance),
            **(several if len(self.instance.machines) > 1 else {}),
            **{name: None if (value := getattr(self, name)) == math.inf else value for name in fields},
            **{name: None if self.sequence is None else getattr(self, name).tolist() for name in arrays},
            "names": list(self.instance.names),
            **{name: None if (value := getattr(self, name)) is None else spelled(value) for name in exact},
            "figures": (figures := self.figures) and figures._asdict(),
            "late_orders": list(map(vars, self.late_orders)),
            **({"faults": list(self.faults)} if self.faults else {}),
            "stats": asdict(self.stats),
            "notes": list(self.notes),
            "certificate": self.certificate,
        }

    def __repr__(self) -> str:
        cost = "" if self.sequence is None else f", objective {self.objective}"
        proved = self.status in ("optimal", "infeasible")
        return (
            f"<Result: {self.status}{cost}{'' if proved else f', lower bound {self.lower_bound} ({self.stop_reason})'}>"
        )

    def _repr_html_(self) -> str:
        from ..output.notebook import notebook_chart
        from ..output.tables import html_table

        chart = notebook_chart(self.instance, self._schedule, self.sequence, self._ends) if self.sequence else ""
        return chart + html_table([repr(self)[1:-1], *self.faults, *self.notes], self._columns())
