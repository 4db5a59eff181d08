cimport cython
from libc.stdint cimport int64_t, uint64_t

from .kernels cimport CHUNK, TAGS, Labels
from .model cimport Part, Precedence
from .paths cimport Multipliers


cdef enum:
    BACKWARD, FORWARD
    MOST_LATTICE_JOBS = TAGS - 2  # two tags are for the end of a path, and for no path
    MOST_WORDS = TAGS // 64
    TWO_CHUNKS = 2 * CHUNK

cdef struct Direction:
    # The forward one counts time back from the horizon, so that both are labelled in the same way.
    Labels labels
    double* costs    # by job and time: the scaled cost times TAGS, or infinity where the node is removed
    uint64_t* masks  # by chunk and job: the jobs that may be next
    int64_t* first   # by job: the times that are labelled
    int64_t* last
    double* waiting  # by job: the two least labels onward from the time after the chunk in hand
    int64_t work


@cython.final
cdef class Lattice(Part):
    cdef Multipliers multipliers
    cdef Precedence precedence
    cdef Direction[2] ways
    cdef int64_t stride  # from one job's labels to the next
    cdef int64_t chunks
    cdef int width       # of a chunk: no step is shorter, so its labels depend on later chunks alone
    cdef int64_t nodes

    cdef bint open(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef void price(self, int way, int job) noexcept nogil
    cdef void label(self, int way) noexcept nogil
    cdef void finish_or_wait(self, int way, int job, int64_t time, double* onward) noexcept nogil
    cdef double cheapest(self, int* first, int64_t* end) noexcept nogil
    cdef void trace(self, int job, int64_t time) noexcept nogil
    cdef void reduce(self) noexcept nogil
    cdef void remove_nodes(self, int job) noexcept nogil
    cdef void remove_arcs(self, int job) noexcept nogil
    cdef void fit_windows(self) noexcept nogil

    cdef inline int64_t step(self, int previous, int job) noexcept nogil:
        return self.problem.setup(previous, job) + self.problem.jobs[job].length

    cdef inline uint64_t* mask(self, int way, int64_t chunk, int job) noexcept nogil:
        return self.ways[way].masks + (chunk * self.problem.n + job) * self.problem.words

    cdef inline double own(self, int job, int64_t end) noexcept nogil:
        return self.ways[<int>BACKWARD].costs[job * self.stride + end] * (1.0 / TAGS) - self.multipliers.values[job]

    cdef inline double tail(self, int job, int64_t end, int previous) noexcept nogil:
        """The cheapest path from a node, included, that does not go straight back to the job before."""
        cdef const Labels* labels = &self.ways[<int>BACKWARD].labels
        cdef int64_t place = job * self.stride + end
        return ((labels.second[place] if labels.next[place] == previous else labels.best[place]) - job) * (1.0 / TAGS)

    cdef inline double head(self, int job, int64_t end) noexcept nogil:
        """The cheapest path to a node, included."""
        cdef int64_t place = job * self.stride + self.problem.horizon - end
        return (self.ways[<int>FORWARD].labels.best[place] - job) * (1.0 / TAGS)
