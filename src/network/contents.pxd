# The bounds in which a schedule is a path through time, and jobs may repeat.

include "tilts.pxd"              # a multiplier for each precedence
include "multipliers.pxd"        # one a job, and their ascent
include "path.pxd"               # the path dual
include "clock.pxd"              # the pair network's time, which may be coarse
include "network.pxd"            # the stored pair network, and its labels
include "allowed_pairs.pxd"      # which job may follow which, and when
include "first_labels.pxd"       # labels before anything is stored
include "assembly.pxd"           # stores what those leave
include "compaction.pxd"         # removes more as the gap shrinks
include "roster.pxd"             # which jobs have penalties, and when
include "penalties.pxd"          # what a path loses by taking a job once, or never
include "network_penalties.pxd"  # those of the pair network
include "relaxation.pxd"         # what the plan asks of a set of paths
include "network_bound.pxd"      # the pair network as one
include "branches.pxd"           # branching on a job's window
include "plan.pxd"               # the order of all this
