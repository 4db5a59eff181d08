# The graph for a setup between each pair of jobs.

include "lattice.pxd"            # labels for every job and end time
include "lattice_penalties.pxd"  # penalties on those
include "lattice_graph.pxd"      # all that, as the engine's graph
