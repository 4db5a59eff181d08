from typing import Any

from .model import Problem, Shop

def tidied(problem: Problem, sequence: bytes, limits: dict[str, Any]) -> dict[str, Any]: ...
def repaired(
    data: Problem | Shop, limits: dict[str, Any], schedule: bytes, homes: bytes, budget: int, most_moved: int
) -> dict[str, Any]: ...
