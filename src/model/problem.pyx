"""The problem's data, as whole numbers that the caller has validated."""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from .runtime cimport Memory, data_of, flip, has


cdef bint follows_its_lines(const Job* job, int64_t horizon) noexcept nogil:
    """Whether `job_cost` agrees, at both ends of each side, with what the kernels are told."""
    cdef int64_t due = min(max(job.due, 0), horizon), end
    cdef int64_t[4] ends = [0, due, min(due + 1, horizon), horizon]
    cdef int side
    for end in ends:
        side = end > job.due
        if job_cost(job, end) != job.lines[side].slope * (end - job.due) + job.lines[side].jump:
            return False
    return True


cdef void* copy_of(Memory memory, const void* source, int64_t count, int64_t size) except NULL:
    cdef void* copy = memory.allocate(count, size)
    if not copy:
        raise MemoryError
    if source:
        memcpy(copy, source, count * size)
    return copy


@cython.final
cdef class Problem:
    def __cinit__(self):
        self.memory = Memory()

    def __init__(self, bytes table, bytes extra=b"", bint idle=True, tuple setups=None, bytes pairs=b""):
        """All arrays are of 64 bits, except that `pairs` and the families have 32.

        `table` has rows of processing times, weights and due dates. `extra`, unless empty, has rows of earliness
        weights, late fees, release dates and deadlines. `setups` holds the arguments of `load_setups`.
        """
        cdef int n = len(table) // 24, job
        cdef const int64_t* values = <const int64_t*>data_of(table, n, 24)
        cdef const int64_t* more = <const int64_t*>data_of(extra, n, 32) if extra else NULL
        self.arguments, self.may_wait = (table, extra, idle, setups, pairs), idle
        self.open(n)
        for job in range(n):
            self.jobs[job] = job_of(values[job], values[n + job], values[2 * n + job],
                                    more[job] if more else 0, more[n + job] if more else 0)
            if more:
                self.jobs[job].earliest += max(more[2 * n + job], 0)
                self.jobs[job].latest = min(more[3 * n + job], unlimited())
        if setups is not None:
            self.load_setups(setups[0], setups[1], setups[2], setups[3], setups[4])
        self.summarise()
        self.order(<const Pair*><const char*>pairs, len(pairs) // sizeof(Pair))

    def __reduce__(self):
        return Problem, self.arguments

    cdef int open(self, int n) except -1:
        self.n = n
        self.jobs = <Job*>copy_of(self.memory, NULL, n + 1, sizeof(Job))
        self.jobs[n] = job_of(1, 0, -1, 0, 0)  # always past its due date, so that it has the highest rank
        return 0

    cdef int load_setups(self, bytes family, bytes changes, bytes lead, bytes opening, int64_t most) except -1:
        """Each job's least setup moves into its length, where every bound sees it. Those above `most` are forbidden."""
        cdef int n = self.n, size = <int>(sqrt(len(changes) // 8) + 0.5), job, one, other
        cdef int64_t least, time
        cdef bint varies = False
        self.family = <int*>copy_of(self.memory, data_of(family, n, sizeof(int)), n, sizeof(int))
        self.lead = <int64_t*>copy_of(self.memory, data_of(lead, n, 8), n, 8)
        self.opening = <int64_t*>copy_of(self.memory, data_of(opening, n, 8), n, 8)
        self.longest = <int64_t*>copy_of(self.memory, NULL, n, 8)
        find_families(self, <const int64_t*>data_of(changes, size * size, 8), size, most)
        list_members(self)
        cdef int64_t* highs = <int64_t*>copy_of(self.memory, NULL, self.families, 8)
        for one in range(self.families):
            for other in range(self.families):
                time = self.changeover(one, other)
                highs[other], varies = max(highs[other], time * (time <= most)), varies or time > most
        for job in range(n):
            # Some job comes before it with no changeover, unless it is the only one.
            time = self.opening[job] * (self.opening[job] <= most)
            least = min(self.opening[job], self.lead[job]) if n > 1 else time
            self.longest[job] = max(time, self.lead[job] + highs[self.family[job]]) - least if n > 1 else 0
            self.lead[job] -= least
            self.opening[job] -= least
            self.jobs[job].length += least
            self.jobs[job].earliest = max(self.jobs[job].earliest, self.jobs[job].length)
            varies |= self.longest[job] > 0 or self.opening[job] > 0
        if not varies:
            self.changes, self.families = NULL, 0
        return 0

    cdef int summarise(self) except -1:
        """Find the totals and the features, once the jobs stand."""
        cdef const Job* job
        cdef int index
        self.horizon = self.total_length = self.anchor = self.total_weight = self.total_fee = 0
        self.early = self.released = self.limited = False
        for index in range(self.n):
            job = &self.jobs[index]
            self.total_length += job.length
            self.horizon += self.most_time(index)
            self.total_weight += steepness_of(job)
            self.total_fee += fee_of(job)
            self.early |= earliness_of(job) > 0
            self.released |= job.earliest > job.length
            self.limited |= self.released | (job.latest < unlimited())
            if self.may_wait:
                self.anchor = max(self.anchor, settled_from(job) - job.length)
        # After the last idle time of some optimum comes a job that waited for its release or its due date.
        self.horizon += self.anchor
        self.waits, self.packed = self.anchor > 0, self.horizon == self.total_length and not self.changes
        self.sooner_is_better = self.may_wait or not (self.early or self.released)
        self.simple = self.packed and not (self.limited or self.before)
        self.plain = self.simple and not (self.early or self.total_fee)
        self.batched = self.changes != NULL and 2 * self.families <= self.n
        self.units = self.n + self.waits
        self.words = (self.n + 63 + (self.waits or self.before != NULL)) // 64
        self.ceiling = 1
        for index in range(self.n):
            job = &self.jobs[index]
            self.ceiling += max(job_cost(job, 0), job_cost(job, self.horizon))
            if not follows_its_lines(job, self.horizon):
                raise AssertionError("job_cost departs from the lines that the kernels and bounds use")
        return 0

    cdef int order(self, const Pair* pairs, int count) except -1:
        cdef int words = self.n // 64 + 1, index, word
        cdef uint64_t* into
        cdef const uint64_t* source
        if not count:
            return 0
        self.pairs, self.pair_count = <Pair*>copy_of(self.memory, pairs, count, sizeof(Pair)), count
        self.before = <uint64_t*>copy_of(self.memory, NULL, self.n + 1, 8 * words)
        for index in range(count):
            into, source = self.before + pairs[index].second * words, self.before + pairs[index].first * words
            for word in range(words):
                into[word] |= source[word]
            if not has(into, pairs[index].first):
                flip(into, pairs[index].first)
        return self.summarise()

    cdef Problem subset(self, list positions):
        """A copy for the caller to adjust and summarise. It must take each job with a setup or a precedence."""
        cdef Problem part = Problem.__new__(Problem)
        cdef int n = len(positions), index, job
        cdef Memory scratch = Memory()
        cdef int* places = <int*>copy_of(scratch, NULL, self.n, sizeof(int))
        cdef Pair* pairs = <Pair*>copy_of(scratch, self.pairs, self.pair_count, sizeof(Pair))
        part.may_wait, part.families = self.may_wait, max(self.families, 1)
        part.open(n)
        if self.changes:
            part.changes = <int64_t*>copy_of(part.memory, self.changes, self.families * self.families, 8)
        part.family = <int*>copy_of(part.memory, NULL, n, sizeof(int))
        part.lead = <int64_t*>copy_of(part.memory, NULL, 3 * n, 8)
        part.opening, part.longest = part.lead + n, part.lead + 2 * n
        for index in range(n):
            job = positions[index]
            part.jobs[index], places[job] = self.jobs[job], index
            if self.changes:
                part.family[index], part.lead[index] = self.family[job], self.lead[job]
                part.opening[index], part.longest[index] = self.opening[job], self.longest[job]
        list_members(part)
        for index in range(self.pair_count):
            pairs[index] = Pair(places[pairs[index].first], places[pairs[index].second])
        part.order(pairs, self.pair_count)
        return part

    def rows(self):
        """Each job's length, weight and due date."""
        return [(self.jobs[job].length, weight_of(&self.jobs[job]), self.jobs[job].due) for job in range(self.n)]

    def costs(self, list ends):
        """What each job costs at its end."""
        return [job_cost(&self.jobs[job], ends[job]) for job in range(self.n)]

    def pair_rule(self, int first, int second, int64_t time, int64_t limit):
        """Whether two jobs may be neighbours at a time, and the first time on the way to `limit` when that changes."""
        cdef bint stays = pair_stays(self, first, second, time)
        return stays, pair_turn(self, first, second, time, limit, stays)
