# Paths with setups, which take the place of the pair network's.

include "lattice.pxd"            # labels for every job and end time
include "lattice_penalties.pxd"  # penalties on those
include "setup_bound.pxd"        # as the solver's relaxation
