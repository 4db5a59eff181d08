from .capacity import Service
from .model import Part

class ShopEngine(Service):
    def __init__(self, first: Part, stretches: int, horizon: int = 0) -> None: ...
