# Limits, memory, threads, statistics and random numbers.

include "basics.pxd"    # sets of bits, sorting, hashing
include "platform.pxd"  # what differs between operating systems
include "memory.pxd"    # allocation within a limit
include "trail.pxd"     # the steps of a proof
include "team.pxd"      # threads
include "run.pxd"       # limits, effort and statistics
