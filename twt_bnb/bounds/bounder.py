"""`Bounder`: the capacity bound for other people's searches."""

import math
import threading
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from .._core.capacity import Engine, Service
from .._core.model import first_part
from ..errors import InputError, quoted
from ..model.exact import Number, bound_in_units, exact
from ..model.instance import Instance, Values, array_in_units, whole_numbers
from ..model.limits import whole
from ..model.machines import is_row, joined
from ..model.schedules import sequences_of
from ..model.whole_numbers import WholeNumbers
from .dual import Floats, checked_prices

ITERATIONS = 20
MOST_STRETCHES = 10**7
_NO_CUTOFF = 2**63 - 1
_ERRORS = {
    -1: "jobs are 0-based positions in the instance, each named at most once",
    -2: "start must be at least 0, and small enough that costs stay below 2^60",
    -3: "the state comes from a bounder with other data or another number of stretches",
    -4: "a price is too large for exact 64-bit sums, or is negative where schedules can leave time unused",
}


class State:
    """A warm start. New ones are empty; a call fills one in place. Copy a parent's for each child."""

    __slots__ = ("_data",)

    def __init__(self) -> None:
        self._data: bytes | None = None

    def copy(self) -> "State":
        twin = State()
        twin._data = self._data
        return twin


@dataclass(frozen=True, eq=False)
class LowerLevel:
    value: float  # W, plus the prefix's cost
    bound: Number  # what that proves: exact, and rounded up to a possible cost
    starts: Values  # each job's cheapest start, the earliest of equals; negative for a job of the prefix
    subgradient: Floats  # for each price, the mean number of jobs that those starts put there, less one


class Bounder:
    """Lower bounds that hold for every completion of any prefix, however poor. Infinity means that none is feasible.

    Building one runs an ascent on the whole instance. `stretches` caps the number of prices, which sets
    the strength of the bound, the cost of a call and the size of a state; the default is 8 a job.
    On several machines, a prefix is a sequence for each.

    Every call takes the same three options. It ascends for at most `iterations` steps, stops once the
    bound reaches `cutoff`, and starts from `state`, which it updates.
    """

    def __init__(self, jobs: Instance, stretches: int | None = None) -> None:
        self.instance, self._data = jobs, whole_numbers(jobs)
        self._stretches = stretches
        self._engine = engine_for(self._data, stretches)
        self._other_grid: Service | None = None
        self._scale = jobs.cost_scale
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Bounder, (self.instance, self._stretches)

    @property
    def borders(self) -> Values:
        """The times at which this bounder's prices change, from 0 to the horizon."""
        borders = np.minimum(
            np.arange(self._engine.stretches + 1, dtype=np.int64) * self._engine.width, self._engine.horizon
        )
        return array_in_units(borders, self.instance.time_scale)

    def bound(
        self,
        prefix: Iterable[Any] = (),
        *,
        cutoff: float | None = None,
        iterations: int = ITERATIONS,
        state: State | None = None,
    ) -> Number:
        """No schedule that starts with `prefix` costs less."""
        return self._in_units(
            self._call(self._engine.bound, (self._joined(prefix), None), cutoff, iterations, state)[0]
        )

    def bound_remaining(
        self,
        jobs: Iterable[int],
        start: float = 0,
        *,
        cutoff: float | None = None,
        iterations: int = ITERATIONS,
        state: State | None = None,
    ) -> Number:
        """No order of these jobs, from time `start` on, costs less.

        A start between two ticks of the instance's clock counts as the earlier, which keeps the bound valid.
        Where starting sooner could cost more, it is refused.
        """
        ticks = _exact(start, "start") * self.instance.time_scale
        time = math.floor(ticks)
        if time != ticks and not self._data.sooner_is_better:
            raise InputError(
                f"on a machine that may not wait, start must be a multiple of 1/{self.instance.time_scale}"
            )
        return self._in_units(self._call(self._engine.bound, (jobs, time), cutoff, iterations, state)[0])

    def children(
        self,
        prefix: Iterable[Any] = (),
        *,
        cutoff: float | None = None,
        iterations: int = ITERATIONS,
        state: State | None = None,
    ) -> dict[Any, Number]:
        """For each remaining job, a bound for the prefix followed by it. The ascent is the prefix's own.

        On several machines, the keys are pairs of a machine's position and the job that comes next on it.
        """
        bounds = self._call(self._engine.children, (self._joined(prefix),), cutoff, iterations, state)[2]
        if self._engine.m > 1:
            return {divmod(at, len(self._data)): self._in_units(bound) for at, bound in bounds.items()}
        return {job: self._in_units(bound) for job, bound in bounds.items()}

    def lower_level(self, prices: Iterable[Any], prefix: Iterable[Any] = ()) -> LowerLevel:
        """W at the caller's prices: one a slot, or one for each of fewer stretches of equal width.

        Prices are cut to fixed point, and the result is exact for the cut prices. Machines that differ take a row each.
        """
        values = checked_prices(prices, self._engine.rows) * self.instance.weight_scale
        with self._lock:
            engine = self._engine_with(values.shape[-1])
            try:
                bound, value, starts, subgradient = engine.evaluate(self._joined(prefix), values.tobytes())
            except TypeError:
                bound = -1
        if bound < 0:
            raise InputError(_ERRORS[bound])
        if bound == _NO_CUTOFF:
            raise InputError(
                "the prefix breaks a window or a precedence, or gives a job to a machine that cannot run it"
            )
        return LowerLevel(
            value / self._scale,
            bound_in_units(bound, self._scale),
            array_in_units(np.frombuffer(starts, dtype=np.int64), self.instance.time_scale),
            np.frombuffer(subgradient, dtype=np.float64).reshape(values.shape),
        )

    def _joined(self, prefix: Iterable[Any]) -> Iterable[int]:
        if not (self._data.machines or (isinstance(prefix, list | tuple) and prefix and is_row(prefix[0]))):
            return prefix
        sequences = sequences_of(prefix, self._engine.m)
        if any(job < 0 for sequence in sequences for job in sequence):
            raise InputError(_ERRORS[-1])
        return joined(sequences)

    def _in_units(self, bound: int) -> Number:
        return math.inf if bound == _NO_CUTOFF else bound_in_units(bound, self._scale)

    def _engine_with(self, count: int) -> Service:
        for engine in (self._engine, self._other_grid):
            if engine is not None and engine.stretches == count:
                return engine
        self._other_grid = _engine(self._data, max(count, 1), like=self._engine)
        if self._other_grid.stretches != count:
            raise InputError(
                f"{count} stretches of one whole width do not fit a horizon of {self._engine.horizon} "
                f"slots; {self._other_grid.stretches} do"
            )
        return self._other_grid

    def _call(
        self, function: Any, node: tuple[Any, ...], cutoff: float | None, iterations: int, state: State | None
    ) -> Any:
        limit = _NO_CUTOFF
        if cutoff is not None and cutoff != math.inf:
            ticks = cutoff if type(cutoff) is int else _exact(cutoff, "cutoff")
            limit = min(max(math.ceil(ticks * self._scale), 0), _NO_CUTOFF)
        if type(iterations) is not int or not 0 <= iterations < 2**31:
            iterations = whole(iterations, "iterations", 0, 2**31 - 1)
        if state is not None and not isinstance(state, State):
            raise InputError(f"state must be a State, not {quoted(state)}")
        try:
            with self._lock:
                answer = function(*node, limit, iterations, state and state._data)
        except (TypeError, ValueError):
            raise InputError(_ERRORS[-1]) from None
        if answer[0] < 0:
            raise InputError(_ERRORS[answer[0]])
        if state is not None:
            state._data = answer[1]
        return answer


def engine_for(jobs: WholeNumbers, stretches: int | None) -> Service:
    return _engine(jobs, 0 if stretches is None else whole(stretches, "stretches", 1, MOST_STRETCHES))


def _engine(jobs: WholeNumbers, stretches: int, like: Service | None = None) -> Service:
    """One that is `like` another has its horizon, and makes no ascent."""
    if not jobs.machines:
        return Engine(first_part(jobs.problem), stretches, ascend=like is None)
    from .._core.operations import OrderEngine
    from .._core.shop_capacity import ShopEngine

    return (OrderEngine if jobs.linked else ShopEngine)(first_part(jobs.shop), stretches, like.horizon if like else 0)


def _exact(value: float | Decimal, name: str) -> Any:
    try:
        return exact(value)
    except ValueError as reason:
        raise InputError(f"{name} = {quoted(value)} {reason}") from None
