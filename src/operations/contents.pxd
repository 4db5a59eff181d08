# The paper's bound where machines wait for each other, and what is built on it.

include "partial.pxd"      # some jobs, timed; and when the others can end
include "order_costs.pxd"  # what an order pays at given prices, by a dynamic programme along it
include "prices.pxd"       # the bound, and its subgradient
include "propagation.pxd"  # windows, narrowed on each machine and tool
include "memo.pxd"         # lists that beat others of the same jobs
include "depth_first.pxd"  # a search of lists under all that
include "engine.pxd"       # the bound, for other people's searches
