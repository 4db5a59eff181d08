"""Finds the families that a setup matrix really has, however it was given."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .runtime cimport Memory


cdef int find_families(Problem problem, const int64_t* given, int size, int64_t most) except -1:
    """Number the families anew: without those that no job has, and as one where no setup tells two apart."""
    cdef Memory scratch = Memory()
    cdef list present = sorted({problem.family[job] for job in range(problem.n)})
    cdef int count = len(present), one, other, job
    cdef int* names = <int*>copy_of(scratch, NULL, count, sizeof(int))
    cdef int* sizes = <int*>copy_of(scratch, NULL, size, sizeof(int))
    cdef int64_t* least = <int64_t*>copy_of(scratch, NULL, size, 8)
    cdef int64_t* line = <int64_t*>copy_of(scratch, NULL, 2 * count, 8)
    for one in range(count):
        names[one] = present[one]
    for job in range(problem.n):
        sizes[problem.family[job]] += 1
    # What every setup into a lone job has in common is the job's own. That may be all that parts it from its family.
    for other in range(count if count > 1 else 0):
        least[names[other]] = unlimited() if sizes[names[other]] == 1 else 0
        for one in range(count):
            if one != other:
                least[names[other]] = min(least[names[other]], given[names[one] * size + names[other]])
        least[names[other]] *= least[names[other]] <= most  # a forbidden one stays a changeover

    kinds, numbers, chosen = {}, {}, []
    for one in range(count):
        for other in range(count):
            line[other] = (given[names[one] * size + names[other]] - least[names[other]]) * (one != other)
            line[count + other] = (given[names[other] * size + names[one]] - least[names[one]]) * (one != other)
        numbers[names[one]] = kinds.setdefault((<char*>line)[:16 * count], len(kinds))
        if len(chosen) < len(kinds):
            chosen.append(names[one])

    problem.families = count = len(chosen)
    problem.changes = <int64_t*>copy_of(problem.memory, NULL, count * count, 8)
    for one in range(count):
        names[one] = chosen[one]
    for one in range(count):
        for other in range(count):
            line[other] = (given[names[one] * size + names[other]] - least[names[other]]) * (one != other)
        memcpy(problem.changes + one * count, line, 8 * count)
    for job in range(problem.n):
        problem.lead[job] += least[problem.family[job]]
        problem.family[job] = numbers[problem.family[job]]
    return 0


cdef int list_members(Problem problem) except -1:
    cdef int job, family
    problem.members = <int*>copy_of(problem.memory, NULL, problem.n, sizeof(int))
    problem.first_member = <int*>copy_of(problem.memory, NULL, problem.families + 1, sizeof(int))
    for job in range(problem.n):
        problem.first_member[problem.family[job]] += 1
    for family in range(problem.families):
        problem.first_member[family + 1] += problem.first_member[family]
    for job in range(problem.n - 1, -1, -1):
        problem.first_member[problem.family[job]] -= 1
        problem.members[problem.first_member[problem.family[job]]] = job
    return 0
