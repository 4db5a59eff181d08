"""`Bounder`: lower bounds for other people's searches."""

import math
import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from .._core.capacity import Engine, Service
from .._core.model import first_part
from ..errors import InputError, quoted
from ..model.exact import Number, bound_in_units, exact
from ..model.instance import Instance, Values, array_in_units, whole_numbers
from ..model.limits import real, whole
from ..model.machines import is_row, joined
from ..model.schedules import prefix_of, sequences_of
from ..model.whole_numbers import WholeNumbers
from ..runtime.memory import default_memory
from ..runtime.options import Options
from .dual import Floats, checked_prices
from .node_proof import node_certificate

BOUNDS = ("capacity", "network")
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

    With ``bound="network"``, it also ascends once on the graph of jobs and end times. That bound is stronger, above
    all with changeovers, and a call only looks it up, so the options below do nothing. Where no graph fits, the
    capacity bound stands in, and `has_network` is false.

    Every call takes the same three options. It ascends for at most `iterations` steps, stops once the
    bound reaches `cutoff`, and starts from `state`, which it updates.
    """

    def __init__(self, jobs: Instance, stretches: int | None = None, *, bound: str = "capacity") -> None:
        self.instance, self._data = jobs, whole_numbers(jobs)
        self._stretches, self._bound = stretches, bound
        self._engine = engine_for(self._data, stretches, bound)
        self._other_grid: Service | None = None
        self._scale = jobs.cost_scale
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Bounder, bound=self._bound), (self.instance, self._stretches)

    @property
    def has_network(self) -> bool:
        """Whether its bounds come from the graph."""
        return self._engine.has_network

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
        return self._in_units(self._call(self._engine.bound, (self._joined(prefix),), cutoff, iterations, state)[0])

    def bound_remaining(
        self,
        jobs: Iterable[int],
        start: float | Iterable[float] = 0,
        *,
        last: int | Iterable[int | None] | None = None,
        cutoff: float | None = None,
        iterations: int = ITERATIONS,
        state: State | None = None,
    ) -> Number:
        """No order of these jobs, from time `start` on, costs less.

        `last` is the job that ran before them. Without one, the first of them needs its least setup. On several
        machines, `start` may be a list with one for each, and `last` is such a list.

        A start between two ticks of the instance's clock counts as the earlier, which keeps the bound valid.
        Where starting sooner could cost more, it is refused.
        """
        starts = [self._start(time) for time in self._by_machine(start, "start")]
        if self._engine.m > 1 and last is not None and not is_row(last):
            raise InputError("on several machines, last must list a job or None for each")
        lasts = [
            -1 if job is None else whole(job, "last", 0, len(self._data) - 1) for job in self._by_machine(last, "last")
        ]
        return self._in_units(self._call(self._engine.remaining, (jobs, starts, lasts), cutoff, iterations, state)[0])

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

    def prices(self, state: State | None = None) -> Floats:
        """Those that a state holds, laid out as `lower_level` takes them. For none, or an empty one, the root's."""
        error, prices = self._engine.prices_of(_data_of(state))
        if error:
            raise InputError(_ERRORS[error])
        found = np.frombuffer(prices, dtype=np.float64) / self.instance.weight_scale
        return found.reshape(self._engine.rows, -1) if self._engine.rows > 1 else found

    def state(self, prices: Iterable[Any]) -> State:
        """A new state that holds these prices, one for each stretch between `borders`."""
        values, state = checked_prices(prices, self._engine.rows) * self.instance.weight_scale, State()
        if values.shape[-1] != self._engine.stretches:
            raise InputError(f"there are {values.shape[-1]} prices for {self._engine.stretches} stretches")
        with self._lock:
            error, state._data = self._engine.state_at(values.tobytes())
        if error:
            raise InputError(_ERRORS[error])
        return state

    def certificate(
        self, prefix: Iterable[Any] = (), bound: float | None = None, *, time_limit: float | None = None
    ) -> dict[str, Any]:
        """A proof that no schedule that starts with `prefix` costs less than `bound`, for `verify` with that prefix.

        Give the value that a call returned, which may be infinity; the default is ``self.bound(prefix)``.
        Raises InputError if the value is no bound, or time runs out.
        """
        heads = prefix_of(prefix, len(self._data), self._engine.m)
        claim = self.bound(heads) if bound is None else bound
        cost = None if claim == math.inf else max(math.ceil(_exact(claim, "bound") * self._scale), 0)
        seconds = None if time_limit is None else real(time_limit, "time_limit")
        return node_certificate(self.instance, heads, cost, seconds)

    def _by_machine(self, value: Any, name: str) -> list[Any]:
        values = list(value) if is_row(value) else [value] * self._engine.m
        if len(values) != self._engine.m:
            raise InputError(f"{name} has {len(values)} entries, but there are {self._engine.m} machines")
        return values

    def _start(self, start: float) -> int:
        ticks = _exact(start, "start") * self.instance.time_scale
        if math.floor(ticks) != ticks and not self._data.sooner_is_better:
            raise InputError(
                f"on a machine that may not wait, start must be a multiple of 1/{self.instance.time_scale}"
            )
        return int(ticks // 1)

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
        data = _data_of(state)
        try:
            with self._lock:
                answer = function(*node, limit, iterations, data)
        except (TypeError, ValueError):
            raise InputError(_ERRORS[-1]) from None
        if answer[0] < 0:
            raise InputError(_ERRORS[answer[0]])
        if state is not None:
            state._data = answer[1]
        return answer


def engine_for(jobs: WholeNumbers, stretches: int | None, bound: str = "capacity") -> Service:
    if not isinstance(bound, str) or bound not in BOUNDS:
        raise InputError(f"bound must be one of {', '.join(BOUNDS)}, not {quoted(bound)}")
    engine = _engine(jobs, 0 if stretches is None else whole(stretches, "stretches", 1, MOST_STRETCHES))
    if bound == "network" and len(jobs) and not jobs.linked:
        from .._core.embedding import NetworkEngine

        with suppress(MemoryError):
            first = first_part(jobs.as_shop().shop, Options({}, default_memory()).limits())
            if (network := NetworkEngine(first, engine)).has_network:
                return network
    return engine


def _data_of(state: State | None) -> bytes | None:
    if state is not None and not isinstance(state, State):
        raise InputError(f"state must be a State, not {quoted(state)}")
    return None if state is None else state._data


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
