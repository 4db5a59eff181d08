from .model cimport Part


cdef struct Temperatures:
    # The temperatures that suit a neighbourhood, against what a delay by a mean setup costs.
    double cold         # the last of a cooling,
    bint freezes        # unless it is made to fall on to 0
    double least_heat   # the first is drawn from this many times that, which mends details,
    double pooled_heat  # up to this, from a schedule of the pool,
    double most_heat    # or up to this, which changes which jobs are late

cdef struct Allowance:
    # The effort that annealing gets.
    double first     # before any bound
    double most      # beside a graph, against the effort on that
    double delay  # the run's effort up to which it gets none of that, unless a search has failed
    double total


cdef class RandomMoves(Part):
    cdef int* sequence      # the schedule in hand,
    cdef int* places        # each job's place in it,
    cdef double cost        # and its cost
    cdef double mean_setup
    cdef double delay       # what a unit of time lost in a typical place costs
    cdef Temperatures temperatures
    cdef Allowance allowance

    cdef bint open(self) noexcept nogil
    # Take a schedule in hand.
    cdef void load(self, const int* sequence) noexcept nogil
    # Try a hundred moves, and make each that costs less than `most` more. Offers any schedule that beats the best.
    cdef void wander(self, double most) noexcept nogil
    # Take hints from a graph's cheapest path.
    cdef void learn(self, const int* path, int length) noexcept nogil
    cdef void moved(self, int first, int last, double cost) noexcept nogil
    cdef void find_delay(self, BlockMoves moves) noexcept nogil

    cdef inline int before(self, int place) noexcept nogil:
        return self.sequence[place - 1] if place else -1
