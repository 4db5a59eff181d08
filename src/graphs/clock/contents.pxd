# Time in ticks, for long horizons.

include "clock.pxd"  # the pair network's time, which may be coarse
