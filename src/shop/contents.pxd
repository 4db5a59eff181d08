# Several machines: their data, schedules and capacity bound.

include "shop.pxd"       # the data, which never changes
include "plan.pxd"       # the best schedule, and what every part of a solve shares
include "annealer.pxd"   # local search across machines
include "prices.pxd"     # the capacity bound, with room for a job on each machine
include "prefixes.pxd"   # a prefix on each machine, under that bound
include "engine.pxd"     # that bound, for other people's searches
