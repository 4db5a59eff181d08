# Good schedules.

include "heuristic.pxd"  # first schedules and local search
include "polisher.pxd"   # the same, beside an ascent
