# The graphs of several machines, which serve one too, for other people's searches.

include "tails.pxd"   # the cheapest path on from each job and end, after one ascent
include "engine.pxd"  # the bound that those give after any prefix
include "pricer.pxd"  # a machine's cheapest paths, at the caller's values
