"""A move that exchanges two blocks of jobs, of which one may be empty.

A block goes beside a job of its family with a like due date, or to a border between batches: near its present time,
near its due date, or anywhere. Where jobs form no batches, a job fetches a block that begins with a likely successor.
"""

from libc.stdint cimport int64_t, uint64_t

# Of 64 moves, those below each of these aim at a relative, at the job's present time, at its due date, and anywhere.
# The rest exchange two machines' tails.
cdef int AT_RELATIVE = 18, AT_TIME = 38, AT_DUE_DATE = 50, ANYWHERE = 63
cdef int FETCHING = 38       # of 64 moves, where jobs form no batches
cdef int SWAPPING = 8        # of 16 moves
cdef int NEAR_RELATIVES = 4  # how far along its family's due dates a job looks for another
cdef int LONGEST_FETCH = 60  # jobs, on one machine


cdef void exchange_blocks(Group group) noexcept nogil:
    cdef uint64_t bits = group.random_bits(), more = group.random_bits()
    cdef int at = below(bits, group.count), job = group.members[at], aim = bits >> 20 & 63, place, other
    cdef bint swaps = <int>(bits >> 26 & 15) < SWAPPING, later = bits >> 30 & 1
    cdef Sequence* line = group.line_of(job)
    cdef int64_t time
    group.work += 110
    if group.successors.jobs and <int>(bits >> 44 & 63) < FETCHING:
        fetch_successor(group, line, group.place_of(job), swaps, more)
        return
    cdef Block own = block_at(line, group.place_of(job), bits >> 32 & 15), target
    if aim < AT_RELATIVE:
        other = 1 + below(more, NEAR_RELATIVES if bits >> 36 & 3 else 4 * NEAR_RELATIVES)
        at += other if bits >> 31 & 1 else -other
        if not 0 <= at < group.count:
            return
        line, place = group.line_of(group.members[at]), group.place_of(group.members[at])
        if not line.kind.eligible[job]:
            return
        target = block_at(line, place, bits >> 32 & 15) if swaps else Block(line, place + later, place + later)
    else:
        time = group.shop.jobs[job].due if AT_TIME <= aim < AT_DUE_DATE else time_at(line, own.first)
        line = group.any_line(more) if group.any_line(more).kind.eligible[job] else line
        if AT_DUE_DATE <= aim < ANYWHERE:
            place = line.fixed + below(more >> 20, last_free(line) - line.fixed + 1)
        else:
            place = free_place_near(line, time, more >> 20, 3 if line == own.line and bits >> 36 & 1 else 1)
        if aim >= ANYWHERE and line != own.line:
            own.last, target = last_free(own.line), Block(line, place, last_free(line))
        elif swaps:
            target = block_at(line, place, (bits >> 40 & 7) + 8 if own.last - own.first > 1 else bits >> 40 & 15)
        else:
            while bits >> 40 & 7 and in_one_batch(line, place):
                place += 2 * later - 1
            target = Block(line, place, place)
    exchange(group, own, target, group.allowance(more))


cdef inline void fetch_successor(Group group, Sequence* line, int place, bint swaps, uint64_t bits) noexcept nogil:
    cdef int kind = group.shop.kind_of[line.machine], size = bits >> 4 & 0x3FF
    cdef int job = group.successors.after(kind, line.jobs[place - 1] if place else -1)[bits % SUCCESSORS]
    if group.owners[job] != group.number:
        return
    cdef Block own = block_at(group.line_of(job), group.place_of(job), bits >> 16 & 15)
    if own.line == line:  # short blocks are far likelier to fit
        own.last = min(place if own.first < place else last_free(line), own.first + LONGEST_FETCH)
        own.last = own.first + 1 + ((size * size >> 10) * size * (own.last - own.first) >> 20 if bits >> 14 & 3 else 0)
        swaps &= bits >> 20 & 3 == 0
    exchange(group, own, block_at(line, place, bits >> 24 & 15) if swaps else Block(line, place, place),
             group.allowance(bits))


cdef inline void exchange(Group group, Block one, Block other, double most) noexcept nogil:
    """If that adds no more than `most` to the energy."""
    cdef Proposal[2] proposals
    cdef Sequence* line = one.line
    if line != other.line:
        propose(&proposals[0], other.line, other.first)
        add_piece(&proposals[0], line, one.first, one.last)
        add_piece(&proposals[0], other.line, other.last, other.line.count)
        propose(&proposals[1], line, one.first)
        add_piece(&proposals[1], other.line, other.first, other.last)
        add_piece(&proposals[1], line, one.last, line.count)
    else:
        if other.first + other.last < one.first + one.last:
            one, other = other, one
        if one.last + (one.first == one.last or other.first == other.last) > other.first:
            return
        propose(&proposals[0], line, one.first)
        add_piece(&proposals[0], line, other.first, other.last)
        add_piece(&proposals[0], line, one.last, other.first)
        add_piece(&proposals[0], line, one.first, one.last)
        add_piece(&proposals[0], line, other.last, line.count)
    group.attempt(proposals, 1 + (line != other.line), most)
