# What the entries for one machine and for several have in common.

include "solving.pxd"   # a solve, as Python drives it
include "bounding.pxd"  # an ascent on the whole instance, with its history
