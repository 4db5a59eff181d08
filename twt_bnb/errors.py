"""The package's own errors, and users' values made fit for a message."""

import unicodedata
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType


class InputError(ValueError):
    """Data or an argument that cannot be used. The message names the cause."""


class CertificateError(ValueError):
    """A certificate that does not prove what it claims. The message gives the reason."""


class MissingExtraError(ImportError):
    """An optional feature whose library is not installed."""


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional library, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f'{purpose} needs {module.partition(".")[0]}. Install it with: pip install "twt-bnb[{extra}]" '
            f'(in a checkout: pip install ".[{extra}]")'
        ) from error


def printable(text: str) -> str:
    """Text with whatever a terminal or file format would act on spelled out, as in \\x1b."""
    if text.isprintable():
        return text
    hidden = ("Cc", "Cf", "Cs", "Cn", "Zl", "Zp")
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in hidden and c not in "\u200c\u200d" else c for c in text)


def quoted(value: object) -> str:
    """A user's value for a message: short, and with nothing in it that a terminal would act on."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = repr(value) if isinstance(value, str) else repr(str(value))[1:-1]
    return text if len(text) <= 60 else f"{text[:57]}..."


def some(items: Sequence[object], most: int = 8) -> str:
    """A list for a message, cut short if it is long."""
    return ", ".join(map(str, items[:most])) + (f" and {len(items) - most} more" if len(items) > most else "")


def described(error: BaseException) -> str:
    """Some errors have no text."""
    return str(error) or type(error).__name__
