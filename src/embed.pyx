"""The public Cython and C interface to the bounder."""

from cpython.exc cimport PyErr_Clear
from cpython.pycapsule cimport PyCapsule_New
from cpython.ref cimport Py_DECREF, Py_INCREF

from ._core cimport capacity
from ._core.capacity cimport Engine

# Now, and not on first use: Python waits at exit for the thread that first imported `threading`.
from .bounder import engine_for
from .instance import Instance
from .limits import MAX_JOBS, whole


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


cdef Bounder* bounder_new(int n, const int64_t* processing_times, const int64_t* weights,
                          const int64_t* due_dates, int stretches) except NULL nogil:
    cdef bint foreign = PyGILState_GetThisThreadState() == NULL
    with gil:
        PyErr_Clear()
        try:
            return build(n, processing_times, weights, due_dates, stretches)
        except BaseException:
            # The exception lives in the thread's state. On a thread that Python did
            # not start, that would go with the GIL unless it is taken once more.
            if foreign:
                PyGILState_Ensure()
            raise


cdef Bounder* build(int n, const int64_t* processing_times, const int64_t* weights,
                    const int64_t* due_dates, int stretches) except NULL:
    whole(n, "n", 0, MAX_JOBS)
    jobs = Instance(
        [processing_times[job] for job in range(n)],
        [weights[job] for job in range(n)],
        [due_dates[job] for job in range(n)],
    )
    engine = engine_for(jobs, stretches or None)
    Py_INCREF(engine)
    return <Bounder*><void*>engine


cdef void bounder_free(Bounder* bounder) noexcept nogil:
    if bounder:
        with gil:
            Py_DECREF(<object><void*>bounder)


cdef size_t state_size(const Bounder* bounder) noexcept nogil:
    return (<Engine><void*>bounder).capacity.state_bytes


cdef int stretch_count(const Bounder* bounder) noexcept nogil:
    return (<Engine><void*>bounder).capacity.stretches


cdef int64_t stretch_width(const Bounder* bounder) noexcept nogil:
    return (<Engine><void*>bounder).capacity.width


cdef int64_t bound_prefix(Bounder* bounder, const int* prefix, int length, int64_t cutoff, int iterations,
                          State* state) noexcept nogil:
    return (<Engine><void*>bounder).bound_prefix(prefix, length, cutoff, iterations, <capacity.State*>state)


cdef int64_t bound_remaining(Bounder* bounder, const int* jobs, int count, int64_t start, int64_t cutoff,
                             int iterations, State* state) noexcept nogil:
    return (<Engine><void*>bounder).bound_remaining(
        jobs, count, start, cutoff, iterations, <capacity.State*>state
    )


cdef int64_t bound_children(Bounder* bounder, const int* prefix, int length, int64_t cutoff, int iterations,
                            State* state, int64_t* bounds) noexcept nogil:
    return (<Engine><void*>bounder).bound_children(
        prefix, length, cutoff, iterations, <capacity.State*>state, bounds
    )


cdef int64_t lower_level(Bounder* bounder, const int* prefix, int length, const double* prices,
                         double* value, int64_t* starts, double* subgradient) noexcept nogil:
    return (<Engine><void*>bounder).lower_level(prefix, length, prices, value, starts, subgradient)


cdef twt_api api = twt_api(
    sizeof(twt_api), <void*>bounder_new, <void*>bounder_free, <void*>state_size, <void*>stretch_count,
    <void*>stretch_width, <void*>bound_prefix, <void*>bound_remaining, <void*>bound_children, <void*>lower_level
)
_api = PyCapsule_New(&api, "twt_bnb.embed._api", NULL)
