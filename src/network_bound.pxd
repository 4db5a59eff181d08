cimport cython

from .network cimport Network
from .penalties cimport Penalties
from .run cimport Tally
from .search cimport Bound, Child, Prefix


@cython.final
cdef class NetworkBound(Bound):
    cdef Network network
    cdef Penalties penalties

    # Like `branch`, but changes nothing except the tally and the focus of that piece of work.
    cdef int list_children(self, const Prefix* prefix, Child* children, int piece, Tally* tally) noexcept nogil
