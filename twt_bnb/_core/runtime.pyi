PHASE_NAMES: tuple[str, ...]
PRUNE_NAMES: tuple[str, ...]
