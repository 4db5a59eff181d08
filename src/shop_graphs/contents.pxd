# Graphs for several machines, and the searches on them. Each machine takes a path through the graph of its kind.

include "diagram.pxd"         # the graphs as they are stored, and their labels
include "buckets.pxd"         # a coarse clock for them
include "pair_rule.pxd"       # which jobs may be neighbours
include "nesting.pxd"         # what their sets of successors share
include "builder.pxd"         # their nodes and arcs
include "relaxation.pxd"      # their multipliers, and the removal of what is too dear
include "trellis_layout.pxd"  # the same arcs, for eight ticks at once
include "trellis_core.pxd"    # the likely ones among them
include "trellis.pxd"         # cheapest paths along those, with no stored graph
include "refinement.pxd"      # a first ascent by those, on ever finer clocks
include "search_graph.pxd"    # a graph in the direction of a search, with its penalties
include "beam.pxd"            # that search
include "branches.pxd"        # which job to branch on
include "loop.pxd"            # all of those in turn
