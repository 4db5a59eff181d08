"""`lower_bound`: one dual ascent on the whole instance, with its history and certificate."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.capacity import default_stretches
from .._core.lower_bound import DualAscent
from .._core.model import Problem, first_part, restated
from ..checker.data import fingerprint
from ..errors import InputError
from ..model import formats
from ..model.exact import Number, bound_in_units, in_units, spelled
from ..model.instance import Instance, Values, array_in_units, whole_numbers
from ..model.limits import real, whole
from ..model.machines import NEXT_MACHINE, parted
from ..model.tabulation import by_start
from ..model.whole_numbers import WholeNumbers
from ..runtime.memory import default_memory
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from ..solving.routes import task_for
from ..solving.trail import MOST_JOBS, proof_of
from .certificate import certificate_of
from .methods import NAMED, PAPER_ITERATIONS, Settings, rule_of, settings_of

Floats = NDArray[np.float64]

MOST_SLOTS = 200_000  # horizon up to which each slot has a price of its own
MOST_CELLS = 16_000_000  # and jobs times horizon
AUTO_ITERATIONS = 20_000  # "auto" ends when it converges; these two only back that up
AUTO_WORK = 3 * 10**9
PRICES_SHARE = 0.1  # of a time limit, where a family graph follows on several machines
MOST_GRAPH_JOBS = 150  # with families, up to which "auto" goes on to their graph: that takes seconds
RANDOM_START = (-1.5, 3.5)


@dataclass(frozen=True, eq=False)
class History:
    """One entry an iteration. `step` led to that iteration's prices; NaN marks what does not apply."""

    value: Floats  # W
    best_bound: Floats
    upper_bound: Floats
    step: Floats
    temperature: Floats

    def __len__(self) -> int:
        return len(self.value)


@dataclass(frozen=True, eq=False, repr=False)
class Bound:
    """A lower bound. ``prices[k]`` holds from ``borders[k]`` to the next. Machines that differ have a row each."""

    value: Number
    exact_value: Fraction
    prices: Floats
    borders: Values
    sequence: list[int] | None  # the best schedule met on the way, if any
    upper_bound: Number  # its cost, or infinity
    history: History
    certificate: dict[str, Any]
    stop_reason: str  # "solved", "converged", "iteration_limit", "time_limit", "memory_limit", "interrupted"
    _joined: list[int] | None = None  # on several machines, the schedule's sequences
    _machines: int | None = None  # their count, as the tools' turns may follow

    @property
    def sequences(self) -> tuple[list[int], ...] | None:
        """One for each machine."""
        return None if self.sequence is None else tuple(parted(self._joined or self.sequence)[: self._machines])

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints. NaN in the history becomes None."""
        fields = ("value", "upper_bound", "sequence", "stop_reason", "certificate")
        return {
            "format": formats.BOUND,
            "version": 3 if "horizon" in self.certificate else min(self.certificate["version"], 2),
            **({"sequences": list(self.sequences or ())} if self._joined and NEXT_MACHINE in self._joined else {}),
            **{name: None if (value := getattr(self, name)) == math.inf else value for name in fields},
            "exact_value": spelled(self.exact_value),
            "prices": self.prices.tolist(),
            "borders": self.borders.tolist(),
            "history": {
                name: [value if math.isfinite(value) else None for value in values.tolist()]
                for name, values in vars(self.history).items()
            },
        }

    def __repr__(self) -> str:
        return f"<Bound: {self.value}, upper bound {self.upper_bound}, {len(self.history)} iterations>"


def lower_bound(
    jobs: Instance,
    method: str | Settings = "auto",
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
) -> Bound:
    """The best W(u) that an ascent method finds, rounded up to the next possible cost.

    The paper's methods make 1,000 iterations by default. "auto" runs until it converges.
    """
    stopwatch = Stopwatch(None if time_limit is None else real(time_limit, "time_limit"))
    settings = settings_of(method)
    if iterations is None:
        iterations = AUTO_ITERATIONS if settings == NAMED["auto"] else PAPER_ITERATIONS
    iterations = whole(iterations, "iterations", 0, 10**9)
    data = whole_numbers(jobs)
    options = Options(rule_of(settings, data, iterations), default_memory(), seed=whole(seed, "seed"))
    work = AUTO_WORK if iterations == AUTO_ITERATIONS and time_limit is None else 2**62
    goes_on = settings == NAMED["auto"] and iterations == AUTO_ITERATIONS and _has_family_graph(data, time_limit)
    seconds = stopwatch.left(PRICES_SHARE if goes_on and data.machines else 1)
    bound = ascend(data, settings, replace(options, seconds=seconds), iterations, work)
    if goes_on and bound.stop_reason in ("converged", "time_limit") and stopwatch.left() != 0:
        return _on_the_family_graph(data, bound, replace(options, seconds=stopwatch.left()))
    return bound


def _has_family_graph(jobs: WholeNumbers, time_limit: float | None) -> bool:
    if jobs.linked:
        from ..checker.operations.centre import centre_alone
        from ..solving.operations import changeover_centre

        centre = changeover_centre(jobs)
        return bool(centre) and _has_family_graph(centre_alone(jobs, centre), time_limit)
    problems = [view.problem for view in [*map(jobs.on, jobs.machines)] or [jobs]] if len(jobs) <= MOST_JOBS else []
    any_size = jobs.machines and (time_limit is not None or not any(problem.waits for problem in problems))
    return any(problem.batched for problem in problems) and bool(any_size or len(jobs) <= MOST_GRAPH_JOBS)


def _on_the_family_graph(jobs: WholeNumbers, bound: Bound, options: Options) -> Bound:
    """Prices see only some of the changeovers. The solver's root sees them all, and its trail is a certificate."""
    root = task_for(jobs)(replace(options, nodes=0, bound="network", trail=1), bound._joined or bound.sequence)
    stop = root.stop if root.stop in ("solved", "time_limit", "interrupted") else "converged"
    proof = proof_of(root.evidence) if root.evidence and root.steps_suffice else None
    if proof is None or root.cost is None or root.lower <= bound.exact_value * jobs.cost_scale:
        return bound if stop == "solved" else replace(bound, stop_reason=stop)
    return replace(
        bound,
        value=bound_in_units(root.lower, jobs.cost_scale),
        exact_value=Fraction(root.lower, jobs.cost_scale),
        sequence=by_start(jobs, root.sequence or []),
        _joined=root.sequence if jobs.machines else None,
        upper_bound=in_units(root.cost, jobs.cost_scale),
        certificate=certificate_of(jobs, "bound", root.lower, **proof),
        stop_reason=stop,
    )


def ascend(jobs: WholeNumbers, settings: Settings, options: Options, iterations: int, work: int) -> Bound:
    stopwatch = Stopwatch(options.seconds)
    fingerprint(jobs)  # now, so that the time limit covers it
    options = replace(options, seconds=stopwatch.left())
    core = (_ascend_on_several if jobs.machines else _ascend_on_one)(jobs, settings, options, iterations, work)
    prices, schedule, value = core["prices"], core["sequence"], core["offset"] + core["lower"]
    rows = np.frombuffer(core["history"], dtype=np.float64).reshape(-1, 5).T
    costs = (rows[:3] + core["offset"]) / jobs.cost_scale
    history = History(costs[0], costs[1], costs[2], rows[3] / jobs.weight_scale, rows[4] / jobs.cost_scale)
    grid = {key: core[key] for key in ("width", "scale", "horizon" if jobs.machines else "period") if core[key]}
    grid |= {key: core[key] for key in ("tick", "successors") if jobs.linked}
    return Bound(
        bound_in_units(value, jobs.cost_scale),
        Fraction(value, jobs.cost_scale),
        prices / (core["scale"] * jobs.weight_scale),
        array_in_units(
            np.minimum(np.arange(prices.shape[-1] + 1, dtype=np.int64) * core["width"], core["horizon"]),
            jobs.time_scale,
        ),
        schedule and by_start(jobs, schedule),
        math.inf if schedule is None else in_units(jobs.timing(schedule)[0], jobs.cost_scale),
        history,
        certificate_of(jobs, "bound", value, **grid, prices=prices.ravel().tolist()),
        core["stop"] or ("iteration_limit" if len(history) >= iterations else "converged"),
        schedule if jobs.machines else None,
        len(jobs.machines) or None,
    )


def _ascend_on_one(
    jobs: WholeNumbers, settings: Settings, options: Options, iterations: int, work: int
) -> dict[str, Any]:
    # In the plain problem, jobs that take no time go first. That lets the others use the path dual.
    instant = (jobs.processing_times == 0) & jobs.problem.plain
    kept = np.flatnonzero(~instant).tolist()
    (problem, offset), horizon = restated(jobs.problem, kept), jobs.problem.horizon
    width = _stretch_width(problem)
    count = -(-horizon // width)
    start = _start(settings, (1, count), jobs, options.seed)
    ascent = DualAscent(first_part(problem, options.limits()), options.rule, max(count, 1))
    core = ascent.ascend(start, iterations, work)
    prices = np.frombuffer(core["prices"], dtype=np.int64)
    if width == 1:
        prices = np.repeat(prices, core["width"])[:horizon]
    if core["sequence"] is not None:
        core["sequence"] = np.flatnonzero(instant).tolist() + [kept[job] for job in core["sequence"]]
    return core | {"prices": prices, "width": width, "horizon": horizon, "offset": offset}


def _ascend_on_several(
    jobs: WholeNumbers, settings: Settings, options: Options, iterations: int, work: int
) -> dict[str, Any]:
    from .._core.shop_bound import ShopAscent

    stopwatch, shop = Stopwatch(options.seconds), jobs.shop
    ascent = ShopAscent(first_part(shop, replace(options, seconds=stopwatch.left()).limits()), options.rule)
    core = ascent.ascend(_start(settings, ascent.shape, jobs, options.seed), iterations, work)
    prices = np.frombuffer(core["prices"], dtype=np.int64)
    if jobs.linked and core["sequence"] is not None:
        core["sequence"] = jobs.from_list(core["sequence"])
    return core | {"prices": prices.reshape(ascent.shape) if ascent.shape[0] > 1 else prices, "offset": 0}


def _stretch_width(problem: Problem) -> int:
    if problem.horizon <= MOST_SLOTS and problem.n * problem.horizon <= MOST_CELLS:
        return 1
    return -(-problem.horizon // default_stretches(problem))


def _start(settings: Settings, shape: tuple[int, int], jobs: WholeNumbers, seed: int) -> bytes | None:
    if not isinstance(settings.start, str):
        prices = checked_prices(settings.start, shape[0])
        if prices.shape[-1] != shape[1]:
            raise InputError(f"start has {prices.shape[-1]} prices, but this instance takes {shape[1]}")
    elif settings.start == "schedule":
        return None
    elif settings.start == "random":
        prices = np.random.RandomState([seed % 2**32, seed >> 32]).uniform(*RANDOM_START, shape)
    else:
        prices = np.zeros(shape)
    return (prices * jobs.weight_scale).tobytes()


def checked_prices(prices: Any, rows: int) -> Floats:
    """Where there are several rows, one list serves for each."""
    try:
        array = np.asarray(prices, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        array = None
    if (
        array is None
        or not array.ndim
        or array.shape[:-1] not in ((), (rows,) * (rows > 1))
        or not np.isfinite(array).all()
    ):
        raise InputError("prices must be a list of finite numbers" + ", or one for each machine" * (rows > 1))
    return np.broadcast_to(array, (rows, array.shape[-1])) if rows > 1 else array
