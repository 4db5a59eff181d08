# The problem, and what is known of its optimum.

include "jobs.pxd"        # a job's cost
include "breaks.pxd"      # the clock of a machine that has breaks
include "problem.pxd"     # the data, which never changes
include "families.pxd"    # the families that its setups really have
include "convex_timing.pxd"  # the best timing with earliness and no fees
include "timing.pxd"      # the best timing of a sequence
include "links.pxd"       # precedences between machines, and tools
include "shop.pxd"        # several machines, each with a `Problem` of its own
include "list_timing.pxd"  # the timing of machines that wait for each other
include "dominance.pxd"   # the rules on pairs and arrivals, and the switches
include "bounds.pxd"      # how far from optimal the best schedule can be
include "incumbent.pxd"   # that schedule
include "part.pxd"        # what every part of a solve shares
include "precedence.pxd"  # precedences and windows
