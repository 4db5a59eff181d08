# The graph for product families: a pair network for each, joined by changeover vertices.

include "cells.pxd"             # the stored graph, and its labels
include "neighbours.pxd"        # which job of a family may follow which, and when
include "layout.pxd"            # which nodes and arcs it has
include "family_penalties.pxd"  # penalties on it
include "estimate.pxd"          # what time is worth, for a start
include "family_graph.pxd"      # all that, as the engine's graph
include "span_graph.pxd"        # and the same for jobs that may wait for many ticks
