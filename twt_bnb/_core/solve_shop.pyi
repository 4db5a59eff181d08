from .entries import SolveEntry
from .model import Part

class ShopSolver(SolveEntry):
    def __init__(
        self,
        first: Part,
        rule: dict[str, float],
        heuristics: bool = True,
        search: str = "",
        trail: int = 0,
        tick: int = 0,
    ) -> None: ...
