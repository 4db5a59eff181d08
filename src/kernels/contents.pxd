# The vector loops, in loops.h and vectors.c, and the choice among them.

include "choice.pxd"  # what each loop does
