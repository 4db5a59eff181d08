"""An exact solver, and checkable lower bounds, for single-machine total weighted tardiness."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import plot as plot
    from .bounder import Bounder as Bounder
    from .bounder import LowerLevel as LowerLevel
    from .bounder import State as State
    from .dual import Bound as Bound
    from .dual import History as History
    from .dual import lower_bound as lower_bound
    from .errors import CertificateError as CertificateError
    from .errors import InputError as InputError
    from .errors import MissingExtraError as MissingExtraError
    from .generator import generate as generate
    from .instance import Instance as Instance
    from .loading import read as read
    from .loading import read_all as read_all
    from .methods import Annealing as Annealing
    from .methods import Diminishing as Diminishing
    from .methods import FallAndRise as FallAndRise
    from .methods import Halving as Halving
    from .methods import Jittered as Jittered
    from .methods import SelfTuningAnnealing as SelfTuningAnnealing
    from .parallel.batch import Failure as Failure
    from .parallel.batch import solve_many as solve_many
    from .proofs.checker import verify as verify
    from .result import Progress as Progress
    from .result import Result as Result
    from .result import Stats as Stats
    from .solving import solve as solve

__version__ = "0.2.0"

# Names load on first use, so that checking a certificate never imports the compiled core.
_HOMES = {
    "parallel.batch": ("Failure", "solve_many"),
    "bounder": ("Bounder", "LowerLevel", "State"),
    "dual": ("Bound", "History", "lower_bound"),
    "proofs.checker": ("verify",),
    "errors": ("CertificateError", "InputError", "MissingExtraError"),
    "generator": ("generate",),
    "instance": ("Instance",),
    "methods": ("Annealing", "Diminishing", "FallAndRise", "Halving", "Jittered", "SelfTuningAnnealing"),
    "loading": ("read", "read_all"),
    "result": ("Progress", "Result", "Stats"),
    "solving": ("solve",),
}
__all__ = ["get_include", "plot"]
__all__ += [name for names in _HOMES.values() for name in names]


def get_include() -> str:
    """The folder that holds ``twt_bnb.h``."""
    return str(Path(__file__).parent / "include")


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
    import sys

    return [str(folder) for entry in sys.path if ((folder := Path(entry, __name__)) / "_core").is_dir()]


if not TYPE_CHECKING:
    __getattr__ = _load
    __path__.extend(_find_compiled())
