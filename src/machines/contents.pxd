# Searches on several machines. Each machine takes a path through the graph of its kind.

include "diagram.pxd"      # the graphs as they are stored, and their labels
include "builder.pxd"      # their nodes and arcs
include "relaxation.pxd"   # the multipliers, their ascent, and the removal of what is too dear
include "outlook.pxd"      # a graph in the direction of a search, with its penalties
include "beam.pxd"         # that search
include "branches.pxd"     # cuts in the jobs' windows
include "loop.pxd"         # all of those in turn
include "depth_first.pxd"  # a search under the capacity bound, where no graph fits
