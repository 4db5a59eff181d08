"""Where output goes: never over an input, nor over another output."""

import os
import stat
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from ..errors import InputError, quoted, require
from ..output.files import TABLE_SUFFIXES
from ..output.saving import check_target
from ..reading.options.sources import parse_setups

_SUFFIXES = {"output": TABLE_SUFFIXES, "plot": (".png", ".svg", ".pdf"), "certificate": ()}
_INPUTS = {
    "file": "the input",
    **{
        name: f"the input of --{name}"
        for name in ("machines", "downtime", "routings", "initial", "plan", "baseline", "flags")
    },
}


def check_targets(arguments: Namespace, *options: str, instances: int = 1) -> None:
    taken = {
        _identity(path): what
        for name, what in _INPUTS.items()
        if isinstance(path := getattr(arguments, name, None), str | Path)
    }
    taken |= {
        _identity(table.source): "the input of --setups"
        for table in parse_setups(getattr(arguments, "setups", None), [])
    }
    for option in options:
        if (path := getattr(arguments, option)) is None:
            continue
        suffixes = (*_SUFFIXES[option], *[".html"] * isinstance(path, list))  # only plans take several
        targets = path if isinstance(path, list) else [numbered(path, at, instances) for at in range(instances)]
        for target in targets:
            check_target(target, suffixes)
            if (identity := _identity(target)) in taken and (target.is_file() or not target.exists()):
                raise InputError(f"--{option} {quoted(str(target))} would overwrite {taken[identity]}")
            taken[identity] = f"--{option}"
        if option == "plot":
            require("matplotlib", "plot", "Plotting")


def _identity(path: str | Path) -> object:
    """The same for all the names of one file: links of either kind, and standard input."""
    with suppress(OSError, ValueError, AttributeError):
        status = os.fstat(sys.stdin.fileno()) if path == "-" else os.stat(path)
        if stat.S_ISREG(status.st_mode) and status.st_ino:
            return status.st_dev, status.st_ino
    with suppress(ValueError):
        return os.path.normcase(os.path.realpath(path))
    return path


def numbered(path: Path, index: int, instances: int) -> Path:
    """One file for each of several instances: proof.json becomes proof-1.json, proof-2.json, ..."""
    return path if instances == 1 else path.with_stem(f"{path.stem}-{index + 1}")
