"""Files are written whole or not at all, and a file that cannot be written is found before any work is done."""

import itertools
import os
import stat
import sys
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError, quoted, require

IN_USE = "another program, such as a spreadsheet, has it open"


def check_target(path: Path, suffixes: Sequence[str] = ()) -> None:
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{quoted(str(path))} must end in one of {', '.join(suffixes)}")
    if reason := _obstacle(path):
        raise InputError(f"cannot write {quoted(str(path))}: {reason}")
    if path.suffix.lower() == ".xlsx":
        require("openpyxl", "xlsx", "Writing a workbook")


def _obstacle(path: Path) -> str | None:
    if os.path.isdir(path):
        return "it is a folder"
    if os.path.exists(path) and not os.access(path, os.W_OK):
        return "it is read-only"
    if _is_device(path):
        return None
    try:
        trial = _temporary(path)  # Windows tells whether a folder takes files only when one is made
        trial.touch(exist_ok=False)
        trial.unlink()
    except (OSError, ValueError):
        return "its folder is missing or read-only"
    return f"{IN_USE}; close it there, or give another name" if _is_held(path) else None


def _is_device(path: Path) -> bool:
    """Or a pipe. It is written to, and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def _is_held(path: Path) -> bool:
    """Windows neither replaces nor renames a file that is open, not even to its own name."""
    if sys.platform == "win32" and path.exists():
        try:
            os.rename(target := os.path.realpath(path), target)
        except OSError as error:
            return isinstance(error, PermissionError)
    return False


def _temporary(path: Path) -> Path:
    return Path(os.path.realpath(path)).with_name(f".twt-bnb-{os.urandom(6).hex()}.tmp")


def write_atomically(path: Path, data: bytes) -> None:
    temporary = _temporary(path)
    try:
        if _is_device(path):
            path.write_bytes(data)
            return
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _replace(path, temporary)
    except OSError as error:
        raise InputError(f"cannot write {quoted(str(path))}: {error.strerror or error}") from None
    finally:
        if os.path.exists(temporary):
            temporary.unlink()


def _replace(path: Path, temporary: Path) -> None:
    """A target that was locked during the work stays, and the work is saved beside it. That is still an error,
    lest a script go on with the old file."""
    target = Path(os.path.realpath(path))
    if target.exists():
        temporary.chmod(stat.S_IMODE(target.stat().st_mode) | stat.S_IWUSR)
    try:
        temporary.replace(target)
    except PermissionError:
        names = (target.with_stem(f"{target.stem} ({count})") for count in itertools.count(2))
        temporary.rename(other := next(name for name in names if not os.path.lexists(name)))
        reason = IN_USE if _is_held(target) else "it is protected"
        raise InputError(
            f"cannot replace {quoted(str(path))}: {reason}. The new one is saved beside it, as {quoted(other.name)}"
        ) from None
