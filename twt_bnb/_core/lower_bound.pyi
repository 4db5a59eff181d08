from typing import Any

from .model import Part

class DualAscent:
    def __init__(self, first: Part, rule: dict[str, float], stretches: int) -> None: ...
    def ascend(self, start: bytes | None, iterations: int, work: int) -> dict[str, Any]: ...
