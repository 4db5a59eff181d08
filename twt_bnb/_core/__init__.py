"""The compiled core. Private: it trusts its callers to have validated everything."""

from pathlib import Path

from .. import __path__ as _parents

__path__.extend(str(Path(parent, "_core")) for parent in _parents)
