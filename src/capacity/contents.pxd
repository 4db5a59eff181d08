# The paper's bound: jobs may overlap, and pay for time.

include "grid.pxd"            # what a job pays for time
include "price_ascent.pxd"    # an ascent on the prices, for any number of machines
include "prices.pxd"          # its value on one
include "changeovers.pxd"     # what it gains by paying for those
include "capacity_bound.pxd"  # as our search's bound
include "service.pxd"         # what other people's searches may ask of it,
include "engine.pxd"          # and the answers on one machine
