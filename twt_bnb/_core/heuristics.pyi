from typing import Any

from .model import Problem

def tidied(problem: Problem, sequence: bytes, limits: dict[str, Any]) -> dict[str, Any]: ...
