cimport cython

from .runtime cimport Run


cdef enum Kind:
    AVERAGED, DIMINISHING, HALVING, JITTERED, FALL_AND_RISE, ANNEALING


cdef struct Rule:
    int kind
    double size         # c of c / k^e, the first gamma of a Polyak rule, or m-SA's increment A
    double decay        # the exponent e, or the factor on A at each iteration
    double low, high    # gamma's range when jittered; its factors after a fall and a rise; `low` on a stall
    int patience        # iterations without a new best that make a stall
    double temperature, cooling
    bint metropolis


@cython.final
cdef class Ascent:
    cdef Run run
    cdef Rule rule
    cdef int first, last      # the coordinates in play
    cdef double mass          # how many of the paper's coordinates each one stands for
    cdef double* point        # where the bound evaluates next, in units of cost
    cdef double* subgradient  # the bound writes it
    cdef double* shaped       # and, for the averaged rule, this: the subgradient in the bound's own metric
    cdef double* kept_point   # m-SA's current point, or the running average of `shaped`
    cdef double* kept_subgradient
    cdef double kept_value, best_value
    cdef double size, temperature, length
    cdef int iteration, stalled

    cdef bint open(self, int dimensions) noexcept nogil
    cdef void restart(self, int first, int last, double step_scale) noexcept nogil
    cdef void step(self, double value, double upper) noexcept nogil
    cdef void step_averaged(self, double value, double upper) noexcept nogil
    cdef void anneal(self, double value) noexcept nogil


cdef void smooth(const double* values, double* out, int count, double span, double weight, bint packed) noexcept nogil
