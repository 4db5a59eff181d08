from libc.stdint cimport int64_t

from .model cimport Precedence
from .paths cimport Graph


cdef Graph graph_for(Precedence precedence, rule, str wanted, int64_t tick)

cdef enum:
    LONG_JOBS = 1000  # mean length from which an exact clock is too fine
