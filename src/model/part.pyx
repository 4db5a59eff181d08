"""The base of every part of the solver."""

from .kernels cimport chosen_kernels
from .runtime cimport Run, Trail


RULE_NAMES = ("pairs", "emmons", "smith", "windows", "rearrangement", "arrivals", "waiting")


cdef class Part:
    def __cinit__(self, Part other, *_arguments, **_options):
        if other is not None:
            self.problem, self.run, self.best = other.problem, other.run, other.best
            self.trail, self.rules, self.kernels = other.trail, other.rules, other.kernels


cpdef Part first_part(Problem problem, dict limits=None, without=()):
    """Begin a run. `without` names the dominance rules to leave out."""
    cdef Part part = Part(None)
    part.problem, part.run, part.trail, part.kernels = problem, Run(), Trail(), chosen_kernels()
    part.best = Incumbent(part.run, problem)
    part.rules = {name: name not in without for name in RULE_NAMES}
    # With setups, any move but a swap of jobs that are alike shifts the jobs after it.
    # Moves past other jobs also mind neither fees nor precedences.
    part.rules.waiting &= not problem.changes
    part.rules.emmons &= not (problem.total_fee or problem.before) and problem.families < problem.n
    part.rules.smith &= not (problem.changes or problem.total_fee or problem.before)
    part.best.limit(limits)
    return part
