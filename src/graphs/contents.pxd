# The graphs that the engine can run on. Each has a folder here.

include "choice.pxd"  # which one suits a problem
