cimport cython

from .model cimport Precedence
from .search cimport Branches


@cython.final
cdef class PathBranches(Branches):
    cdef Multipliers multipliers
    cdef Precedence precedence
