# Branch and bound over prefixes. It sees a bound's interface.

include "prefix.pxd"       # that interface, and the rules on a prefix's children
include "memo.pxd"         # the arrivals that a depth-first search has met
include "depth_first.pxd"  # the search, best child first
include "selection.pxd"    # what a beam keeps of a level
include "beam.pxd"         # the search, a level at a time
include "branches.pxd"     # a queue of cuts in the jobs' windows
