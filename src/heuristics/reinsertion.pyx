"""Ruin and recreate: a few blocks near one time are taken out, and their jobs put back where each costs least.

Full machines have room for a job only if another leaves, and that one's best place is seldom the first one's.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from .model cimport Job, cost_of, fee_of, steepness_of, weight_of
from .runtime cimport scramble, sort_by


cdef enum:  # orders in which jobs go back
    AS_BLOCKS, AT_RANDOM, BY_DUE, BY_SIZE

cdef int MOST_RUINED = 9   # jobs, after which no further block goes
cdef int RUIN_DRAWS = 10   # of blocks, at most
cdef int OF_RELATIVES = 5  # of 16 blocks; the others stand near the first in time
cdef int MARGIN = 4        # a job is tried between that time and its due date, and so many places beyond,
cdef int FARTHEST = 40     # but no further from the time than this


cdef inline bint is_rejected(const Job* job, int64_t time) noexcept nogil:
    """Late, at a fee that is all its cost. Its place is then last, far from the jobs that it competes with."""
    return fee_of(job) and not weight_of(job) and time >= job.due


cdef void ruin_and_recreate(Group group) noexcept nogil:
    cdef uint64_t bits = group.random_bits()
    cdef int at = below(bits, group.count), job = group.members[at], first = 0, last
    cdef Block own = block_at(group.line_of(job), group.place_of(job), bits >> 20 & 15)
    cdef int64_t time = time_at(own.line, own.first)
    if is_rejected(&group.shop.jobs[job], time):  # make room before its due date, and mostly near that
        time = <int64_t>(group.shop.jobs[job].due * (1 - (bits >> 40 & 255) * (bits >> 48 & 255) / 65536.0))
    cdef double most = group.allowance(bits) + energy_of(group)
    cdef const int* jobs = group.removed.jobs
    group.removed.count = 0
    take_out(group, own)
    ruin(group, at, time, 2 + below(bits >> 24, MOST_RUINED - 1))
    cdef bint as_blocks = sort_removed(group, own.line)
    most -= energy_of(group)
    while first < group.removed.count and most >= 0:
        last = first + 1
        while as_blocks and last < group.removed.count and are_relatives(own.line, jobs[first], jobs[last]):
            last += 1
        most, first = most - put_back(group, first, last, time, most), last
    group.settle(most < 0)
    group.work += 800


cdef inline double energy_of(Group group) noexcept nogil:
    cdef double energy = 0
    cdef int index
    for index in range(group.machine_count):
        energy += group.plan.lines[group.machines[index]].energy
    return energy


cdef void take_out(Group group, Block block) noexcept nogil:
    cdef int place
    for place in range(block.first, block.last):
        group.removed.jobs[group.removed.count] = block.line.jobs[place]
        group.plan.places[block.line.jobs[place]].machine = -1
        group.removed.count += 1
    group.splice(block.line, block.first, block.last, group.removed.jobs, 0)


cdef inline void ruin(Group group, int at, int64_t time, int wanted) noexcept nogil:
    """After the block of the member at that place."""
    cdef uint64_t bits
    cdef Sequence* line
    cdef int other, _draw
    for _draw in range(RUIN_DRAWS):
        if group.removed.count >= wanted:
            return
        bits = group.random_bits()
        if <int>(bits >> 60) < OF_RELATIVES:
            other = group.members[min(max(at + <int>(bits >> 8 & 7) - 3, 0), group.count - 1)]
            if group.plan.places[other].machine >= 0:
                take_out(group, block_at(group.line_of(other), group.place_of(other), bits & 15))
        else:
            line = group.any_line(bits >> 20)
            if line.kind.eligible[group.removed.jobs[below(bits >> 40, group.removed.count)]]:
                take_out(group, block_at(line, free_place_near(line, time, bits >> 8, 1), bits & 15))


cdef inline bint sort_removed(Group group, const Sequence* line) noexcept nogil:
    """In some order, and perhaps family by family. Says whether relatives are to stay together."""
    cdef uint64_t bits = group.random_bits()
    cdef int order = bits & 3, index, job
    cdef const Job* data
    cdef int64_t key
    for index in range(group.removed.count):
        job = group.removed.jobs[index]
        data, key = &line.kind.jobs[job], index
        if order == AT_RANDOM:
            key = scramble(bits + job) >> 24
        elif order == BY_DUE:
            key = group.shop.jobs[job].due
        elif order == BY_SIZE:
            key = -(group.shop.lengths[job] if bits & 4 else steepness_of(data))
        key = min(max(key, -(1LL << 48)), 1LL << 48)
        group.keys[job] = key + (scramble(bits - line.family[job]) >> 52 << 50 if bits & 8 and line.family else 0)
    sort_by(group.removed.jobs, group.removed.count, group.keys)
    return order == AS_BLOCKS


cdef double put_back(Group group, int first, int last, int64_t time, double most) noexcept nogil:
    """Some removed jobs, as one block. Returns what that adds to the energy, or more than `most`."""
    cdef int job = group.removed.jobs[first], index, place, near, due, soonest, latest, turn, chosen = 0
    cdef Sequence* best = NULL
    cdef Sequence* line
    cdef const Job* data
    cdef bint screens = group.plan.shifts and group.plan.rises, may_go_last
    cdef Proposal proposal
    cdef double added
    for index in range(group.machine_count):
        line = &group.plan.lines[group.machines[index]]
        if not line.kind.eligible[job]:
            continue
        data, near = &line.kind.jobs[job], place_at(line, time)
        due = min(max(place_at(line, group.shop.jobs[job].due), near - FARTHEST), near + FARTHEST)
        group.work += 150
        soonest, latest = max(min(near, due) - MARGIN, line.fixed), min(max(near, due) + MARGIN, last_free(line))
        may_go_last = latest < last_free(line) and is_rejected(&group.shop.jobs[job], time_at(line, last_free(line)))
        for turn in range(latest + may_go_last, soonest - 1, -1):
            place = turn if turn <= latest else last_free(line)
            if in_one_batch(line, place) and not are_relatives(line, job, line.jobs[place]):
                continue
            if screens:  # by what its own lateness and its length alone would add
                added = group.plan.rates.cost * data.length * (line.after[line.count].slope - line.after[place].slope)
                if added >= most:
                    break
                added += group.plan.rates.cost * cost_of(line.kind, job, line.after[place].end + data.length)
                if added >= most:
                    continue
            propose(&proposal, line, place)
            add_piece(&proposal, &group.removed, first, last)
            add_piece(&proposal, line, place, line.count)
            added = group.plan.estimate(&proposal, line.energy + most, &group.work) - line.energy
            if added < most:
                added += group.plan.correct(&proposal, most - added, &group.work)
            if added < most:
                most, best, chosen = added, line, place
    if not best:
        return INFINITY
    added = best.energy
    group.splice(best, chosen, chosen, group.removed.jobs + first, last - first)
    return best.energy - added
