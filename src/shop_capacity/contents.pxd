# The paper's bound on several machines, and what is built on it alone.

include "pricing.pxd"      # what it offers, whether or not machines wait for each other
include "prices.pxd"       # its value, with room for a job on each machine
include "prefixes.pxd"     # a prefix on each machine, under that bound
include "depth_first.pxd"  # a search of those, where no graph fits
include "engine.pxd"       # that bound, for other people's searches
