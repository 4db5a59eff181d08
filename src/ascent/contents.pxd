# Ways to climb a concave function. They see a value and a subgradient.

include "steps.pxd"     # subgradient rules and m-SA
include "dilation.pxd"  # the r-algorithm
include "history.pxd"   # what an ascent met
include "multiplier_ascent.pxd"  # those rules at work on one multiplier a job
