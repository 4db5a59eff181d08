"""The base of every part of the solver."""

from .kernels cimport chosen_kernels
from .runtime cimport Run, Trail


RULE_NAMES = ("pairs", "emmons", "smith", "windows", "rearrangement", "arrivals", "waiting")


cdef class Part:
    def __cinit__(self, Part other, *_arguments, **_options):
        if other is not None:
            self.problem, self.shop = other.problem, other.shop
            self.n, self.m, self.packed = other.n, other.m, other.packed
            self.run, self.best, self.trail = other.run, other.best, other.trail
            self.rules, self.kernels = other.rules, other.kernels


cpdef Part first_part(data, dict limits=None, without=()):
    """Begin a run, on a `Problem` or a `Shop`. `without` names the dominance rules of one machine to leave out."""
    cdef Part part = Part(None)
    part.run, part.trail, part.kernels = Run(), Trail(), chosen_kernels()
    if isinstance(data, Shop):
        part.shop = data
        part.n, part.m = part.shop.n, part.shop.m
    else:
        part.problem = data
        part.n, part.m, part.packed = part.problem.n, 1, part.problem.packed
        part.rules = rules_for(part.problem, without)
    part.best = Incumbent(part.run, part.problem, part.shop)
    part.best.limit(limits)
    return part


cdef Rules rules_for(Problem problem, without):
    cdef Rules rules = {name: name not in without for name in RULE_NAMES}
    # With setups, any move but a swap of jobs that are alike shifts the jobs after it.
    # Moves past other jobs also mind neither fees nor precedences.
    rules.waiting &= not problem.changes
    rules.emmons &= not (problem.total_fee or problem.before) and problem.families < problem.n
    rules.smith &= not (problem.changes or problem.total_fee or problem.before)
    return rules
