"""A solve: from an instance to a result, and to its certificate."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .solver import solve as solve
else:

    def __getattr__(name: str) -> object:
        """`twt_bnb.solving.solve` is a released path. It loads on first use, as results must open without the core."""
        if name != "solve":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .solver import solve

        return solve
