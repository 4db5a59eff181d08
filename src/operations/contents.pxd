# The paper's bound where machines wait for each other, and what is built on it.

include "partial.pxd"      # some jobs, timed; and how soon the others can end
include "prices.pxd"       # its value, by a dynamic programme along each order
include "depth_first.pxd"  # a search of lists under that bound
