# The graph for no setups: nodes are jobs with an end, and arcs join neighbours that a swap would not improve.

include "path.pxd"               # the path dual, which has no rule on neighbours
include "network.pxd"            # the stored pair network, and its labels
include "allowed_pairs.pxd"      # which job may follow which, and when
include "first_labels.pxd"       # labels before anything is stored
include "assembly.pxd"           # stores what those leave
include "compaction.pxd"         # removes more as the gap shrinks
include "network_penalties.pxd"  # penalties on it
include "time_indexed.pxd"       # the multipliers of precedences
include "pair_graph.pxd"         # all that, as the engine's graph
