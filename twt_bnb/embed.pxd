# twt_bnb's bound for Cython callers. include/twt_bnb.h has the same calls for C, and documents them.
# None needs the GIL; those that make and free a bounder take it themselves.

from libc.stdint cimport int64_t


cdef extern from *:
    """
    typedef struct twt_bounder twt_bounder;
    typedef struct twt_state twt_state;
    """
    ctypedef struct Bounder "twt_bounder"
    ctypedef struct State "twt_state"


cdef enum:
    BAD_JOB = -1
    BAD_START = -2
    BAD_STATE = -3
    BAD_PRICE = -4

cdef enum:
    NEXT_MACHINE = -1
    CANNOT_RUN = -1

cdef struct Problem:
    # Zero it first. INT64_MAX is no deadline and, as a bound, says that no completion is feasible.
    int n
    const int64_t* processing_times
    const int64_t* weights
    const int64_t* due_dates
    const int64_t* release_dates
    const int64_t* earliness_weights
    const int64_t* late_fees
    const int64_t* deadlines
    int no_idle
    int precedence_count
    const int* precedences
    int family_count
    const int* families
    const int64_t* setups
    const int64_t* first_setups

cdef struct Machines:
    int count
    const int64_t* processing_times
    const int64_t* setups
    const int64_t* first_setups


cdef Bounder* bounder_new(int n, const int64_t* processing_times, const int64_t* weights,
                          const int64_t* due_dates, int stretches) except NULL nogil
cdef Bounder* bounder_for(const Problem* problem, int stretches) except NULL nogil
cdef void bounder_free(Bounder* bounder) noexcept nogil
cdef size_t state_size(const Bounder* bounder) noexcept nogil
cdef int stretch_count(const Bounder* bounder) noexcept nogil
cdef int64_t stretch_width(const Bounder* bounder) noexcept nogil

cdef int64_t bound_prefix(Bounder* bounder, const int* prefix, int length, int64_t cutoff, int iterations,
                          State* state) noexcept nogil
cdef int64_t bound_remaining(Bounder* bounder, const int* jobs, int count, int64_t start, int64_t cutoff,
                             int iterations, State* state) noexcept nogil
cdef int64_t bound_children(Bounder* bounder, const int* prefix, int length, int64_t cutoff, int iterations,
                            State* state, int64_t* bounds) noexcept nogil
cdef int64_t lower_level(Bounder* bounder, const int* prefix, int length, const double* prices,
                         double* value, int64_t* starts, double* subgradient) noexcept nogil

cdef Bounder* bounder_on(const Problem* problem, const Machines* machines, int stretches) except NULL nogil
cdef int price_rows(const Bounder* bounder) noexcept nogil
