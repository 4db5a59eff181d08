"""An ejection chain, for a setup between each pair of jobs.

It cuts a machine's sequence, and joins the loose end to a likely successor, which cuts it again; and so on, while the
setups gain.
"""

from libc.stdint cimport int64_t, uint64_t

from .model cimport Problem

cdef int CHOICES = 5            # among the successors
cdef double CHAIN_SLACK = 0.07  # of a mean changeover: how far a chain may lose before it must gain


cdef void follow_chain(Group group, double most, double delay) noexcept nogil:
    """It may add `most` to the energy, where a unit of setup time typically costs `delay`."""
    cdef uint64_t bits = group.random_bits()
    cdef int first = group.members[below(bits, group.count)], count, index, job
    cdef Sequence* line = group.line_of(first)
    cdef void* problem = line.kind.problem
    cdef int[<int>MOST_PIECES] cuts
    cdef int kind = group.shop.kind_of[line.machine], cut = group.place_of(first)
    cdef int loose = line.jobs[cut - 1] if cut else -1
    cdef int64_t loss = 0, opened = (<Problem>problem).setup(loose, first)
    cdef double allowed = most / delay
    cuts[0], bits = cut, bits >> 20
    group.work += 45
    for count in range(1, <int>MOST_PIECES):
        job, bits = group.successors.after(kind, loose)[(bits & 31) * CHOICES >> 5], bits >> 5
        if group.owners[job] != group.number or group.line_of(job) != line:
            return
        cuts[count] = cut = group.place_of(job)
        loss += (<Problem>problem).setup(loose, job)
        loose = line.jobs[cut - 1] if cut else -1
        loss -= (<Problem>problem).setup(loose, job)
        if loss > allowed + CHAIN_SLACK * group.changeover:
            return
        for index in range(count):
            if cuts[index] == cut:
                return
        # Only an odd number of cuts can close into one sequence.
        if count % 2 == 0 and loss + (<Problem>problem).setup(loose, first) - opened <= allowed:
            if reconnect(group, line, cuts, count + 1, most):
                return


cdef bint reconnect(Group group, Sequence* line, const int* cuts, int count, double most) noexcept nogil:
    """Let what comes before each cut go on at the next one, if that leaves no loop and costs little enough."""
    cdef Proposal proposal
    cdef int at = 0, last = 0, start, end, index, _piece
    for index in range(count):
        at, last = index if cuts[index] < cuts[at] else at, max(last, cuts[index])
    propose(&proposal, line, cuts[at])
    for _piece in range(count - 1):
        start, end = cuts[at + 1 if at + 1 < count else 0], last + 1
        if start == last:
            return False
        for index in range(count):
            if start < cuts[index] < end:
                at, end = index, cuts[index]
        add_piece(&proposal, line, start, end)
    add_piece(&proposal, line, last, line.count)
    return group.attempt(&proposal, 1, most)
