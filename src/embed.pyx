"""The public Cython and C interface to the bounder."""

from cpython.exc cimport PyErr_Clear
from cpython.pycapsule cimport PyCapsule_New
from cpython.ref cimport Py_DECREF, Py_INCREF
from libc.stdint cimport INT64_MAX
from libc.string cimport memset

from ._core cimport capacity
from ._core.capacity cimport Service

# Now, and not on first use: Python waits at exit for the thread that first imported `threading`.
from .bounds.bounder import engine_for
from .model.instance import Instance, whole_numbers
from .model.limits import MAX_FAMILIES, MAX_JOBS, MAX_MACHINES, MAX_PRECEDENCES, whole


cdef extern from "Python.h" nogil:
    void* PyGILState_GetThisThreadState()
    int PyGILState_Ensure()

cdef extern from "twt_bnb.h":
    ctypedef struct twt_api:
        size_t size
        void* bounder_new
        void* bounder_free
        void* state_size
        void* stretch_count
        void* stretch_width
        void* bound_prefix
        void* bound_remaining
        void* bound_children
        void* lower_level
        void* bounder_for
        void* bounder_on
        void* price_rows


cdef Bounder* bounder_new(int n, const int64_t* processing_times, const int64_t* weights,
                          const int64_t* due_dates, int stretches) except NULL nogil:
    cdef Problem problem
    memset(&problem, 0, sizeof(Problem))
    problem.n, problem.processing_times, problem.weights, problem.due_dates = n, processing_times, weights, due_dates
    return bounder_for(&problem, stretches)


cdef Bounder* bounder_for(const Problem* problem, int stretches) except NULL nogil:
    cdef Machines one = Machines(1, NULL, NULL, NULL)
    return bounder_on(problem, &one, stretches)


cdef Bounder* bounder_on(const Problem* problem, const Machines* machines, int stretches) except NULL nogil:
    cdef bint foreign = PyGILState_GetThisThreadState() == NULL
    with gil:
        PyErr_Clear()
        try:
            return build(problem, machines, stretches)
        except BaseException:
            # The exception lives in the thread's state. On a thread that Python did
            # not start, that would go with the GIL unless it is taken once more.
            if foreign:
                PyGILState_Ensure()
            raise


cdef list listed(const int64_t* values, int count):
    return [values[index] for index in range(count)] if values or not count else None


cdef list square(const int64_t* values, int size):
    return [listed(values + index * size, size) for index in range(size)] if values else None


cdef Bounder* build(const Problem* problem, const Machines* machines, int stretches) except NULL:
    cdef int n = whole(problem.n, "n", 0, MAX_JOBS), m = whole(machines.count, "machines", 1, MAX_MACHINES), index
    cdef int size = whole(problem.family_count if problem.families else n, "the number of families", 0,
                          MAX_FAMILIES if problem.setups or machines.setups else MAX_JOBS)
    cdef int pairs = whole(problem.precedence_count * (problem.precedences != NULL), "precedence_count", 0,
                           MAX_PRECEDENCES)
    deadlines = listed(problem.deadlines, n)
    times, setups = listed(problem.processing_times, n), square(problem.setups, size)
    first_setups = listed(problem.first_setups, size) if problem.first_setups else None
    if machines.processing_times:
        times = [
            [None if time == CANNOT_RUN else time for time in listed(machines.processing_times + index * m, m)]
            for index in range(n)
        ]
    if machines.setups:
        setups = {index: square(machines.setups + <int64_t>index * size * size, size) for index in range(m)}
    if machines.first_setups:
        first_setups = {index: listed(machines.first_setups + index * size, size) for index in range(m)}
    jobs = Instance(
        times, listed(problem.weights, n), listed(problem.due_dates, n),
        release_dates=listed(problem.release_dates, n),
        earliness_weights=listed(problem.earliness_weights, n),
        late_fees=listed(problem.late_fees, n),
        deadlines=deadlines and [None if deadline == INT64_MAX else deadline for deadline in deadlines],
        idle=not problem.no_idle,
        precedences=[(problem.precedences[2 * index], problem.precedences[2 * index + 1]) for index in range(pairs)],
        setups=setups, first_setups=first_setups, machines=m,
        families=[problem.families[index] for index in range(n)] if problem.families else None,
    )
    engine = engine_for(whole_numbers(jobs), stretches or None)
    Py_INCREF(engine)
    return <Bounder*><void*>engine


cdef void bounder_free(Bounder* bounder) noexcept nogil:
    if bounder:
        with gil:
            Py_DECREF(<object><void*>bounder)


cdef size_t state_size(const Bounder* bounder) noexcept nogil:
    return (<Service><void*>bounder).state_bytes


cdef int stretch_count(const Bounder* bounder) noexcept nogil:
    return (<Service><void*>bounder).stretches


cdef int price_rows(const Bounder* bounder) noexcept nogil:
    return (<Service><void*>bounder).rows


cdef int64_t stretch_width(const Bounder* bounder) noexcept nogil:
    return (<Service><void*>bounder).width


cdef int64_t bound_prefix(Bounder* bounder, const int* prefix, int length, int64_t cutoff, int iterations,
                          State* state) noexcept nogil:
    return (<Service><void*>bounder).bound_prefix(prefix, length, cutoff, iterations, <capacity.State*>state)


cdef int64_t bound_remaining(Bounder* bounder, const int* jobs, int count, int64_t start, int64_t cutoff,
                             int iterations, State* state) noexcept nogil:
    return (<Service><void*>bounder).bound_remaining(
        jobs, count, start, cutoff, iterations, <capacity.State*>state
    )


cdef int64_t bound_children(Bounder* bounder, const int* prefix, int length, int64_t cutoff, int iterations,
                            State* state, int64_t* bounds) noexcept nogil:
    return (<Service><void*>bounder).bound_children(
        prefix, length, cutoff, iterations, <capacity.State*>state, bounds
    )


cdef int64_t lower_level(Bounder* bounder, const int* prefix, int length, const double* prices,
                         double* value, int64_t* starts, double* subgradient) noexcept nogil:
    return (<Service><void*>bounder).lower_level(prefix, length, prices, value, starts, subgradient)


cdef twt_api api = twt_api(
    sizeof(twt_api), <void*>bounder_new, <void*>bounder_free, <void*>state_size, <void*>stretch_count,
    <void*>stretch_width, <void*>bound_prefix, <void*>bound_remaining, <void*>bound_children, <void*>lower_level,
    <void*>bounder_for, <void*>bounder_on, <void*>price_rows
)
_api = PyCapsule_New(&api, "twt_bnb.embed._api", NULL)
