# Good schedules.

# Simulated annealing, on any number of machines.
include "job_list.pxd"      # a schedule of machines that wait for each other, and the price of a change to it
include "sequences.pxd"     # the same for all others
include "dispatcher.pxd"    # first schedules
include "successors.pxd"    # each job's likeliest, where every pair has its own setup
include "group.pxd"         # the machines and jobs that one thread changes
include "exchanges.pxd"     # the moves: of two blocks,
include "chains.pxd"        # of many segments of one machine,
include "reinsertion.pxd"   # and ruin and recreate
include "list_moves.pxd"    # and those in a list
include "cooler.pxd"        # one cooling
include "pool.pxd"          # schedules to reheat
include "annealer.pxd"      # which cooling comes next, and when
include "tidying.pxd"       # a sensible schedule among those of one cost
include "repair.pxd"        # a descent from an earlier plan, that moves few of its jobs

# Descents, on one machine.
include "local_search.pxd"  # a neighbourhood's interface
include "dynasearch.pxd"    # the one for orders that need no timing
include "block_moves.pxd"   # and the one for all others
include "heuristic.pxd"     # first schedules, repairs and kicks
include "polisher.pxd"      # the same, beside an ascent
