# The path engine. A schedule is a path through a graph in time order, and a multiplier on each job stands for
# "exactly once". Nothing here knows which graph that is.

include "precedence_multipliers.pxd"  # one for each precedence
include "timed_multipliers.pxd"       # or one for each precedence and period
include "multipliers.pxd"             # one for each job, and their ascent
include "tracking.pxd"                # which jobs have penalties, and when
include "penalties.pxd"               # what a path loses by taking a job once, or never
include "graph.pxd"                   # what the loop asks of a graph
include "branches.pxd"                # which job to branch on
include "tightening.pxd"              # ascent and removal
include "exploration.pxd"             # searches
include "loop.pxd"                    # ascend, remove, find penalties, search, branch
