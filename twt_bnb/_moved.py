"""Released module paths that now lead elsewhere. Programs import by them, and pickles name them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

HOMES = {
    "bounder": "bounds.bounder",
    "dual": "bounds.dual",
    "generator": "model.generator",
    "instance": "model.instance",
    "loading": "reading.loading",
    "methods": "bounds.methods",
    "proofs": "checker",
    "proofs.checker": "checker.claims",
    "relations": "model.relations",
    "result": "solving.result",
    "worktime": "model.worktime",
}


class MovedModules:
    """A finder and loader for `sys.meta_path`, which gives the module at its new home."""

    def find_spec(self, name: str, _path: object = None, _target: object = None) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        return ModuleSpec(name, self) if package == __package__ and rest in HOMES else None  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(f".{HOMES[module.__name__.partition('.')[2]]}", __package__)
