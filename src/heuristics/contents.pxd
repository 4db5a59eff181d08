# Good schedules.

include "local_search.pxd"  # a neighbourhood's interface
include "dynasearch.pxd"    # the one for orders that need no timing
include "block_moves.pxd"   # and the one for all others
include "shift_moves.pxd"   # tries the same moves faster, where the machine never waits
include "random_moves.pxd"  # the interface of a neighbourhood for annealing
include "chain_moves.pxd"   # the one for a setup between each pair of jobs
include "batch_moves.pxd"   # and the one for families
include "annealer.pxd"      # coolings
include "heuristic.pxd"     # first schedules, repairs and kicks
include "polisher.pxd"      # the same, beside an ascent
include "sequences.pxd"     # on several machines: a schedule, and the price of a change to it
include "dispatcher.pxd"    # first schedules
include "shop_moves.pxd"    # random moves
include "shop_annealer.pxd"  # coolings, and a tidy last schedule
