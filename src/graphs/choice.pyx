"""Chooses a problem's graph, and its clock."""

from libc.stdint cimport int64_t

from .clock cimport bucket_for, tick_for
from .families cimport FamilyGraph, SpanGraph
from .kernels cimport TAGS
from .lattice cimport LatticeGraph
from .model cimport Precedence, Problem
from .pairs cimport PairGraph
from .paths cimport Graph, Multipliers

cdef int TAGGED_HEADROOM = 4 * TAGS  # the lattice's labels carry a tag, and must stay below 2^51
cdef int CHARGED_HEADROOM = 4        # buckets halve the steps of short jobs, and charge for every arc


cdef Graph graph_for(Precedence precedence, rule, str wanted, int64_t tick):
    """With setups, tests may want "lattice" or "families". A tick of 0 is chosen here."""
    cdef Problem problem = precedence.problem
    cdef Graph graph
    # Of the coarse clocks, only buckets can hold idle time.
    cdef bint long_jobs = tick or problem.total_length > <int64_t>LONG_JOBS * problem.n
    if not (problem.changes or (problem.waits and long_jobs and bucket_for(problem, tick) > 1)):
        tick = tick if tick and problem.packed else tick_for(problem)
        return PairGraph(Multipliers(precedence, rule, tick), precedence)
    tick = bucket_for(problem, tick)
    # Where most jobs are alone in their family, the lattice gains more by forbidding i-j-i than it loses in arcs.
    if wanted == "lattice" or (not wanted and tick == 1 and not problem.batched):
        graph = LatticeGraph(Multipliers(precedence, rule, 1, TAGGED_HEADROOM), precedence)
        if graph.may_fit():
            return graph
    kind = SpanGraph if problem.waits and problem.early and tick > 1 else FamilyGraph
    return kind(Multipliers(precedence, rule, tick, CHARGED_HEADROOM), precedence)
