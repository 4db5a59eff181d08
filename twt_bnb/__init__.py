"""An exact solver, and checkable lower bounds, for total weighted tardiness."""

import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from ._moved import MovedModules

if TYPE_CHECKING:
    from . import plot as plot
    from .bounds.bounder import Bounder as Bounder
    from .bounds.bounder import LowerLevel as LowerLevel
    from .bounds.bounder import State as State
    from .bounds.dual import Bound as Bound
    from .bounds.dual import History as History
    from .bounds.dual import lower_bound as lower_bound
    from .bounds.methods import Annealing as Annealing
    from .bounds.methods import Diminishing as Diminishing
    from .bounds.methods import FallAndRise as FallAndRise
    from .bounds.methods import Halving as Halving
    from .bounds.methods import Jittered as Jittered
    from .bounds.methods import SelfTuningAnnealing as SelfTuningAnnealing
    from .bounds.pricer import PricedPath as PricedPath
    from .bounds.pricer import Pricer as Pricer
    from .checker.claims import verify as verify
    from .errors import CertificateError as CertificateError
    from .errors import InputError as InputError
    from .errors import MissingExtraError as MissingExtraError
    from .model.generator import generate as generate
    from .model.instance import Instance as Instance
    from .model.lateness import Figures as Figures
    from .model.lateness import LateOrder as LateOrder
    from .parallel.batch import Failure as Failure
    from .parallel.batch import solve_many as solve_many
    from .planning.baseline import Changes as Changes
    from .planning.baseline import changes as changes
    from .planning.promise import Promise as Promise
    from .planning.promise import promise as promise
    from .planning.score import score as score
    from .reading.loading import read as read
    from .reading.loading import read_all as read_all
    from .solving.result import Progress as Progress
    from .solving.result import Result as Result
    from .solving.result import Stats as Stats
    from .solving.solver import solve as solve

__version__ = "0.3.0"

# Names load on first use, so that checking a certificate never imports the compiled core.
_HOMES = {
    "parallel.batch": ("Failure", "solve_many"),
    "bounds.bounder": ("Bounder", "LowerLevel", "State"),
    "bounds.dual": ("Bound", "History", "lower_bound"),
    "bounds.pricer": ("PricedPath", "Pricer"),
    "checker.claims": ("verify",),
    "errors": ("CertificateError", "InputError", "MissingExtraError"),
    "model.generator": ("generate",),
    "model.instance": ("Instance",),
    "bounds.methods": ("Annealing", "Diminishing", "FallAndRise", "Halving", "Jittered", "SelfTuningAnnealing"),
    "model.lateness": ("Figures", "LateOrder"),
    "planning.baseline": ("Changes", "changes"),
    "planning.promise": ("Promise", "promise"),
    "planning.score": ("score",),
    "reading.loading": ("read", "read_all"),
    "solving.result": ("Progress", "Result", "Stats"),
    "solving.solver": ("solve",),
}
__all__ = ["get_include", "get_prefix", "plot"]
__all__ += [name for names in _HOMES.values() for name in names]


def get_include() -> str:
    """The folder that holds the C headers."""
    return str(Path(__file__).parent / "include")


def get_prefix() -> str:
    """The folder whose ``lib`` holds the C library, with its files for CMake and pkg-config."""
    return next((folder for folder in __path__ if Path(folder, "lib").is_dir()), __path__[0])


def __dir__() -> list[str]:
    return sorted(__all__)


def _load(name: str) -> object:
    if name == "plot":
        return import_module(".plot", __name__)
    for module, names in _HOMES.items():
        if name in names:
            return globals().setdefault(name, getattr(import_module(f".{module}", __name__), name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _find_compiled() -> list[str]:
    """A checkout has no compiled modules, and hides the installed package from Python started in its root."""
    return [str(folder) for entry in sys.path if ((folder := Path(entry, __name__)) / "_core").is_dir()]


if not TYPE_CHECKING:
    __getattr__ = _load
    __path__.extend(_find_compiled())
    sys.meta_path.append(MovedModules())
