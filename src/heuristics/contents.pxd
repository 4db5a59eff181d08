# Good schedules.

include "local_search.pxd"  # a neighbourhood's interface
include "dynasearch.pxd"    # the one for orders that need no timing
include "block_moves.pxd"   # and the one for all others
include "annealer.pxd"      # its moves, at random
include "heuristic.pxd"     # first schedules, repairs and kicks
include "polisher.pxd"      # the same, beside an ascent
