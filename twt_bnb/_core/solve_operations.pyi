from .entries import SolveEntry
from .model import Part

class OperationsSolver(SolveEntry):
    def __init__(self, first: Part, rule: dict[str, float], heuristics: bool = True, trail: int = 0) -> None: ...
