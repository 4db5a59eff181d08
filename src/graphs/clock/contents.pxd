# Time in ticks, which are coarse where times are long.

include "clock.pxd"    # for the pair network: lengths are rounded
include "buckets.pxd"  # for the family graph: a tick is a bucket of times
