# Good schedules.

include "local_search.pxd"  # a neighbourhood's interface
include "dynasearch.pxd"    # the one for orders that need no timing
include "block_moves.pxd"   # and the one for all others
include "shift_moves.pxd"   # tries the same moves faster, where the machine never waits
include "random_moves.pxd"  # the interface of a neighbourhood for annealing
include "chain_moves.pxd"   # the one for a setup between each pair of jobs
include "batch_moves.pxd"   # and the one for families
include "annealer.pxd"      # coolings
include "shop_annealer.pxd"  # annealing across several machines
include "heuristic.pxd"     # first schedules, repairs and kicks
include "polisher.pxd"      # the same, beside an ascent
