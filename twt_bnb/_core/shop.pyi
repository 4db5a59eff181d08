from typing import Any

from .capacity import Service
from .model import Problem

class Shop:
    n: int
    m: int
    horizon: int
    def __init__(
        self, kinds: tuple[tuple[Problem, bytes, bytes], ...], machines: tuple[int, ...], setup_weight: int
    ) -> None: ...
    def dispatched(self, order: list[int], begun: list[int]) -> list[int]: ...

class ShopPart: ...

class ShopEngine(Service):
    def __init__(self, none: None, first: ShopPart, stretches: int, horizon: int = 0) -> None: ...

def first_shop_part(shop: Shop, limits: dict[str, Any] | None = None) -> ShopPart: ...
