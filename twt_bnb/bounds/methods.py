"""Settings of the ascent methods. Step sizes, prices and temperatures are in the instance's own units."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, quoted
from ..model.limits import real, whole
from ..model.whole_numbers import WholeNumbers

Start = str | Sequence[float]
_AVERAGED, _DIMINISHING, _HALVING, _JITTERED, _FALL_AND_RISE, _ANNEALING = range(6)  # Kind in ascent.pxd
_TINY, _HUGE = 1e-300, 1e30


@dataclass(frozen=True)
class Settings:
    """What all methods share.

    `start` gives the first prices of `lower_bound`: "zero", "random" (drawn from [-1.5, 3.5]), "schedule"
    (fitted to a good schedule), or one price for each slot or stretch. `solve` always fits them.
    """

    start: Start = field(default="zero", kw_only=True)
    _ranges: ClassVar[dict[str, tuple[float, float]]] = {}

    def __post_init__(self) -> None:
        if isinstance(self.start, str) and self.start not in ("zero", "random", "schedule"):
            raise InputError(f'start must be "zero", "random", "schedule" or prices, not {quoted(self.start)}')
        for name, (least, most) in self._ranges.items():
            if getattr(self, name) is not None or name != "increment":
                real(getattr(self, name), name, least, most)

    def _rule(self, jobs: WholeNumbers, iterations: int) -> dict[str, float]:
        return {"kind": _AVERAGED, "size": 1}


@dataclass(frozen=True)
class Diminishing(Settings):
    """Subgradient steps of length ``c / k**exponent``."""

    c: float = 1.0
    exponent: float = 1.0
    _ranges: ClassVar = {"c": (_TINY, _HUGE), "exponent": (0, 10)}

    def _rule(self, jobs: WholeNumbers, iterations: int) -> dict[str, float]:
        return {"kind": _DIMINISHING, "size": self.c * jobs.weight_scale, "decay": self.exponent}


@dataclass(frozen=True)
class Halving(Settings):
    """Polyak steps. `gamma` shrinks by `factor` after `patience` iterations with no new best bound."""

    gamma: float = 2.0
    patience: int = 5
    factor: float = 0.5
    _ranges: ClassVar = {"gamma": (_TINY, _HUGE), "factor": (_TINY, 1)}

    def __post_init__(self) -> None:
        super().__post_init__()
        whole(self.patience, "patience", 1, 10**9)

    def _rule(self, jobs: WholeNumbers, iterations: int) -> dict[str, float]:
        return {"kind": _HALVING, "size": self.gamma, "patience": int(self.patience), "low": self.factor}


@dataclass(frozen=True)
class Jittered(Settings):
    """Polyak steps, with gamma drawn from [`low`, `high`] at each iteration."""

    low: float = 0.95
    high: float = 1.05
    _ranges: ClassVar = {"low": (0, _HUGE), "high": (_TINY, _HUGE)}

    def __post_init__(self) -> None:
        super().__post_init__()
        real(self.high, "high", self.low)

    def _rule(self, jobs: WholeNumbers, iterations: int) -> dict[str, float]:
        return {"kind": _JITTERED, "size": 1, "low": self.low, "high": self.high}


@dataclass(frozen=True)
class FallAndRise(Settings):
    """Polyak steps. `gamma` is multiplied by `sigma` after W falls, and by `tau` after it rises."""

    gamma: float = 1.0
    sigma: float = 0.97
    tau: float = 1.02
    _ranges: ClassVar = {"gamma": (_TINY, _HUGE), "sigma": (_TINY, 1), "tau": (1, 10)}

    def _rule(self, jobs: WholeNumbers, iterations: int) -> dict[str, float]:
        return {"kind": _FALL_AND_RISE, "size": self.gamma, "low": self.sigma, "high": self.tau}


@dataclass(frozen=True)
class Annealing(Settings):
    """m-SA. `increment` is the paper's A; it defaults to 0.055 times the mean weight.

    The paper accepts every fall, and a rise only once cold. `metropolis` gives the textbook rule.
    """

    temperature: float = 1000.0
    cooling: float = 0.99
    increment: float | None = None
    metropolis: bool = False
    start: Start = field(default="random", kw_only=True)
    _ranges: ClassVar = {"temperature": (_TINY, _HUGE), "cooling": (_TINY, 1), "increment": (_TINY, _HUGE)}

    def _rule(self, jobs: WholeNumbers, iterations: int) -> dict[str, float]:
        return {
            "kind": _ANNEALING,
            "size": self.increment * jobs.weight_scale if self.increment else 0.055 * _mean_weight(jobs),
            "decay": 1,
            "temperature": self.temperature * jobs.cost_scale,
            "cooling": self.cooling,
            "metropolis": bool(self.metropolis),
        }


@dataclass(frozen=True)
class SelfTuningAnnealing(Settings):
    """m-SA with nothing to set.

    A starts at a fifth of the mean weight, and the temperature at the mean weight times the mean
    processing time. Over the run, A falls a hundredfold and the temperature ten thousandfold.
    """

    metropolis: bool = False
    start: Start = field(default="schedule", kw_only=True)

    def _rule(self, jobs: WholeNumbers, iterations: int) -> dict[str, float]:
        return {
            "kind": _ANNEALING,
            "size": _mean_weight(jobs) / 5,
            "decay": 0.01 ** (1 / max(iterations, 1)),
            "temperature": _mean(jobs.processing_times) * _mean_weight(jobs),
            "cooling": 0.0001 ** (1 / max(iterations, 1)),
            "metropolis": bool(self.metropolis),
        }


NAMED: dict[str, Settings] = {
    "auto": Settings(start="schedule"),
    "sub_a": Diminishing(exponent=1),
    "sub_b": Diminishing(exponent=0.5),
    "sub_c": Halving(),
    "sub_d": Jittered(),
    "sa_a": Annealing(1000, 0.99),
    "sa_b": Annealing(100, 0.9),
    "fall_rise": FallAndRise(),
    "sa_auto": SelfTuningAnnealing(),
}
PAPER_ITERATIONS = 1000


def settings_of(method: str | Settings) -> Settings:
    if isinstance(method, Settings):
        return method
    if not isinstance(method, str) or method not in NAMED:
        raise InputError(f"method must be one of {', '.join(NAMED)} or a settings object, not {quoted(method)}")
    return NAMED[method]


def rule_of(settings: Settings, jobs: WholeNumbers, iterations: int = PAPER_ITERATIONS) -> dict[str, float]:
    """The settings as the core's Rule."""
    unused = dict.fromkeys(("decay", "low", "high", "patience", "temperature", "cooling", "metropolis"), 0)
    return {**unused, **settings._rule(jobs, iterations)}


def _mean_weight(jobs: WholeNumbers) -> float:
    """Earliness counts where it is steeper, and a fee as spread over its job."""
    if not jobs.has_extra:
        return _mean(jobs.weights)
    spread = jobs.late_fees / max(int(jobs.processing_times.sum()), 1) * len(jobs)
    return _mean(np.maximum(jobs.weights, jobs.earliness_weights) + spread)


def _mean(values: NDArray[Any]) -> float:
    return max(float(values.sum()), 1) / max(len(values), 1)
