PHASE_NAMES: tuple[str, ...]
PRUNE_NAMES: tuple[str, ...]

def installed_memory() -> int: ...
