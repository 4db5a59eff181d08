"""The public Cython and C interface."""

from cpython.exc cimport PyErr_Clear
from cpython.pycapsule cimport PyCapsule_New
from cpython.ref cimport Py_DECREF, Py_INCREF
from libc.stdint cimport INT64_MAX
from libc.string cimport memcpy, memset

from ._core cimport capacity
from ._core.capacity cimport Service
from ._core.embedding cimport PathPricer, PricedPath

# Now, and not on first use: Python waits at exit for the thread that first imported `threading`.
import os
import pathlib

from .bounds.bounder import BOUNDS, engine_for
from .bounds.node_proof import node_certificate
from .bounds.pricer import pricer_for
from .errors import InputError, described
from .model.instance import Instance, whole_numbers
from .model.limits import MAX_BREAKS, MAX_FAMILIES, MAX_JOBS, MAX_MACHINES, MAX_PRECEDENCES, real, whole
from .model.machines import parted
from .model.schedules import prefix_of
from .output.files import json_bytes
from .output.saving import check_target, write_atomically
from .solving import solver

STATUSES = ("optimal", "feasible", "infeasible", "unknown")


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
        void* bounder_of
        void* has_network
        void* bound_after
        void* get_prices
        void* set_prices
        void* certify
        void* pricer_of
        void* pricer_free
        void* cheapest_paths
        void* solve


# From the caller's arrays to an instance.

cdef list listed(const int64_t* values, int64_t count):
    return [values[index] for index in range(count)] if values or not count else None


cdef list listed_or_none(const int64_t* values, int count, none):
    """With None in place of the number that stands for it."""
    found = listed(values, count)
    return found and [None if value == none else value for value in found]


cdef list square(const int64_t* values, int size, none):
    return [listed_or_none(values + index * size, size, none) for index in range(size)] if values else None


cdef list sequences(const int* prefix, int length, int machines):
    cdef int index
    whole(length, "the length of a prefix", 0, MAX_JOBS + MAX_MACHINES if prefix else 0)
    found = parted([prefix[index] for index in range(length)])
    return found + [[]] * (machines - len(found))


cdef dict breaks_of(const Model* model):
    cdef int index
    found = {}
    for index in range(whole(model.break_count * (model.breaks != NULL), "break_count", 0, MAX_BREAKS * MAX_MACHINES)):
        found.setdefault(model.breaks[3 * index], []).append(listed(model.breaks + 3 * index + 1, 2))
    return found


cdef object instance_of(const Model* model, forbidden=FORBIDDEN):
    if not model:
        raise InputError("the model is NULL")
    cdef const Problem* problem = &model.problem
    cdef const Machines* machines = &model.machines
    cdef int n = whole(problem.n, "n", 0, MAX_JOBS), m = whole(machines.count or 1, "machines", 1, MAX_MACHINES), index
    cdef int size = whole(problem.family_count if problem.families else n, "the number of families", 0,
                          MAX_FAMILIES if problem.setups or machines.setups else MAX_JOBS)
    cdef int pairs = whole(problem.precedence_count * (problem.precedences != NULL), "precedence_count", 0,
                           MAX_PRECEDENCES)
    times, setups = listed(problem.processing_times, n), square(problem.setups, size, forbidden)
    first_setups = listed_or_none(problem.first_setups, size, forbidden) if problem.first_setups else None
    if machines.processing_times:
        times = [listed_or_none(machines.processing_times + index * m, m, CANNOT_RUN) for index in range(n)]
    if machines.setups:
        setups = {index: square(machines.setups + <int64_t>index * size * size, size, forbidden) for index in range(m)}
    if machines.first_setups:
        first_setups = {
            index: listed_or_none(machines.first_setups + index * size, size, forbidden) for index in range(m)
        }
    return Instance(
        times, listed(problem.weights, n), listed(problem.due_dates, n),
        release_dates=listed(problem.release_dates, n),
        earliness_weights=listed(problem.earliness_weights, n),
        late_fees=listed(problem.late_fees, n),
        deadlines=listed_or_none(problem.deadlines, n, INT64_MAX),
        idle=not problem.no_idle,
        precedences=[(problem.precedences[2 * index], problem.precedences[2 * index + 1]) for index in range(pairs)],
        setups=setups, first_setups=first_setups, machines=m,
        families=[problem.families[index] for index in range(n)] if problem.families else None,
        setup_weight=model.setup_weight, breaks=breaks_of(model), lags=listed(model.lags, pairs),
        frozen=sequences(model.frozen, model.frozen_length, m) if model.frozen else None,
        tools=[None if model.tools[index] == NO_TOOL else model.tools[index] for index in range(n)]
        if model.tools else None,
    )


# Calls that run Python code.

cdef int report(Error* error, exception) noexcept:
    """Returns the code, which is 0 for None."""
    cdef int code = 0 if exception is None else (
        BAD_INPUT if isinstance(exception, InputError) else NO_MEMORY if isinstance(exception, MemoryError) else FAILED
    )
    cdef bytes text = described(exception).encode(errors="replace") if code else b""
    if error:
        text = text[:sizeof(error.message) - 1].decode(errors="ignore").encode()
        memcpy(error.message, <char*>text, len(text) + 1)
        error.code = code
    return code


cdef void* kept(engine) noexcept:
    Py_INCREF(engine)
    return <void*>engine


cdef void release(void* engine) noexcept nogil:
    if engine:
        with gil:
            Py_DECREF(<object>engine)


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
    cdef Model model
    memset(&model, 0, sizeof(Model))
    model.problem, model.machines = problem[0], machines[0]
    with gil:
        PyErr_Clear()
        try:
            whole(machines.count, "machines", 1, MAX_MACHINES)
            return <Bounder*>kept(engine_for(whole_numbers(instance_of(&model, None)), stretches or None))
        except BaseException:
            # The exception lives in the thread's state. On a thread that Python did
            # not start, that would go with the GIL unless it is taken once more.
            if foreign:
                PyGILState_Ensure()
            raise


cdef Bounder* bounder_of(const Model* model, int bound, int stretches, Error* error) noexcept nogil:
    with gil:
        PyErr_Clear()
        try:
            name = BOUNDS[whole(bound, "bound", 0, len(BOUNDS) - 1)]
            engine = engine_for(whole_numbers(instance_of(model)), stretches or None, name)
        except BaseException as exception:
            report(error, exception)
            return NULL
        report(error, None)
        return <Bounder*>kept(engine)


cdef Pricer* pricer_of(const Model* model, int machine, const int64_t* windows, Error* error) noexcept nogil:
    with gil:
        PyErr_Clear()
        try:
            jobs = instance_of(model)
            ends = [listed(windows + 2 * <int>job, 2) for job in range(len(jobs))] if windows else None
            engine = pricer_for(whole_numbers(jobs), whole(machine, "machine", 0, len(jobs.machines) - 1), ends)
        except BaseException as exception:
            report(error, exception)
            return NULL
        report(error, None)
        return <Pricer*>kept(engine)


cdef void bounder_free(Bounder* bounder) noexcept nogil:
    release(bounder)


cdef void pricer_free(Pricer* pricer) noexcept nogil:
    release(pricer)


cdef int certify(const Model* model, const int* prefix, int length, int64_t bound, double seconds, const char* file,
                 Error* error) noexcept nogil:
    with gil:
        PyErr_Clear()
        try:
            jobs, target = instance_of(model), pathlib.Path(os.fsdecode(<bytes>file if file else b""))
            check_target(target)
            heads = prefix_of(sequences(prefix, length, len(jobs.machines)), len(jobs), len(jobs.machines))
            cost = None if bound == INT64_MAX else whole(bound, "bound")
            write_atomically(target, json_bytes(node_certificate(jobs, heads, cost, real(seconds, "seconds") or None)))
        except BaseException as exception:
            return report(error, exception)
        return report(error, None)


cdef int solve(const Model* model, const Limits* limits, Solution* solution, Error* error) noexcept nogil:
    cdef Limits given = limits[0] if limits else Limits(0, 0, 0, 0, 0, 0)
    with gil:
        PyErr_Clear()
        try:
            if not solution:
                raise InputError("the solution is NULL")
            fill_in(solution, solver.solve(
                instance_of(model), given.seconds or None, given.nodes or None, given.memory or None, given.gap,
                given.threads or 1, seed=given.seed
            ))
        except BaseException as exception:
            return report(error, exception)
        return report(error, None)


cdef int fill_in(Solution* solution, result) except -1:
    cdef int at
    solution.status = STATUSES.index(result.status)
    solution.cost = INT64_MAX if result.objective is None else result.objective
    solution.lower_bound = min(result.lower_bound, INT64_MAX)
    rows = zip(result.sequence, result.machine, result.start_times, result.completion_times) if result.sequence else ()
    for at, (job, machine, start, end) in enumerate(rows):
        if solution.sequence:
            solution.sequence[at] = job
        if solution.machines:
            solution.machines[at] = machine
        if solution.starts:
            solution.starts[at] = start
        if solution.ends:
            solution.ends[at] = end
    return 0


# Calls that run none.

cdef int has_network(const Bounder* bounder) noexcept nogil:
    return (<Service><void*>bounder).has_network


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
    cdef int machine
    for machine in range((<Service><void*>bounder).m):
        (<Service><void*>bounder).starts[machine] = start
    return bound_after(bounder, jobs, count, (<Service><void*>bounder).starts, NULL, cutoff, iterations, state)


cdef int64_t bound_after(Bounder* bounder, const int* jobs, int count, const int64_t* starts, const int* lasts,
                         int64_t cutoff, int iterations, State* state) noexcept nogil:
    return (<Service><void*>bounder).bound_remaining(
        jobs, count, starts, lasts, cutoff, iterations, <capacity.State*>state
    )


cdef int64_t bound_children(Bounder* bounder, const int* prefix, int length, int64_t cutoff, int iterations,
                            State* state, int64_t* bounds) noexcept nogil:
    return (<Service><void*>bounder).bound_children(
        prefix, length, cutoff, iterations, <capacity.State*>state, bounds
    )


cdef int64_t lower_level(Bounder* bounder, const int* prefix, int length, const double* prices,
                         double* value, int64_t* starts, double* subgradient) noexcept nogil:
    return (<Service><void*>bounder).lower_level(prefix, length, prices, value, starts, subgradient)


cdef int get_prices(Bounder* bounder, const State* state, double* prices) noexcept nogil:
    return (<Service><void*>bounder).get_prices(<const capacity.State*>state, prices)


cdef int set_prices(Bounder* bounder, State* state, const double* prices) noexcept nogil:
    return (<Service><void*>bounder).set_prices(<capacity.State*>state, prices)


cdef int cheapest_paths(Pricer* pricer, const double* values, int count, Path* paths) noexcept nogil:
    return (<PathPricer><void*>pricer).cheapest(values, count, <PricedPath*>paths)


cdef twt_api api = twt_api(
    sizeof(twt_api), <void*>bounder_new, <void*>bounder_free, <void*>state_size, <void*>stretch_count,
    <void*>stretch_width, <void*>bound_prefix, <void*>bound_remaining, <void*>bound_children, <void*>lower_level,
    <void*>bounder_for, <void*>bounder_on, <void*>price_rows, <void*>bounder_of, <void*>has_network, <void*>bound_after,
    <void*>get_prices, <void*>set_prices, <void*>certify, <void*>pricer_of, <void*>pricer_free, <void*>cheapest_paths,
    <void*>solve
)
_api = PyCapsule_New(&api, "twt_bnb.embed._api", NULL)
