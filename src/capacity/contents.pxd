# The paper's bound: jobs may overlap, and pay for time.

include "prices.pxd"          # its value, and an ascent on it
include "changeovers.pxd"     # what it gains by paying for those
include "capacity_bound.pxd"  # as our search's bound
include "engine.pxd"          # as the bound of other people's searches
