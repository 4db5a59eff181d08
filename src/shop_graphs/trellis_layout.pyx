"""The arcs of each kind's trellis. They hold for a chunk of eight ticks, and most hold for many chunks."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from .kernels cimport (
    LANES, Change, Ending, Fork, Program, StoredTrellis, TrellisJob, endings_of, forks_of, lowest_bit, starts_of
)
from .model cimport Job, MachineKind, Part, Problem, earliest_within, last_end_within
from .runtime cimport divide_up

cdef int ALL_LANES = (1 << LANES) - 1


cdef inline int add_fork(Program* program, Fork fork) noexcept nogil:
    """Returns the count of forks."""
    forks_of(program)[program.forks] = fork
    program.forks += 1
    return program.forks


cdef inline Program* program_at(const StoredTrellis* stored, int chunk, int family) noexcept nogil:
    return <Program*>(stored.code + stored.programs[<int64_t>chunk * stored.families + family])


cdef inline int64_t size_of(const Program* program) noexcept nogil:
    return <int32_t*>(endings_of(program) + program.endings) - <int32_t*>program


cdef inline int64_t chunk_work(const StoredTrellis* stored, int64_t size) noexcept nogil:
    """Of one round, with programs of that size."""
    return size + stored.first_change[stored.families] + 10 * stored.families


@cython.final
cdef class TrellisLayout(Part):
    def __cinit__(self, Part _other):
        self.pairs, self.nesting = PairRule(self), Nesting(self)

    cdef bint build(self, int64_t tick, int64_t horizon, int64_t scale) noexcept nogil:
        """False if memory runs out or the run stops."""
        cdef int kind
        self.close()
        self.tick, self.horizon, self.scale, self.chunks = tick, horizon, scale, horizon // tick // LANES + 1
        self.work, self.margin = 0, LANES * (min(self.shop.longest, horizon) // tick // LANES + 3)
        cdef bint fits = self.run.reserve(&self.kinds, self.shop.kind_count, sizeof(StoredTrellis)) and (
            self.run.reserve(&self.members, self.shop.kind_count, sizeof(int*))
        )
        for kind in range(self.shop.kind_count):
            fits = fits and self.run.reserve(&self.members[kind], self.n, sizeof(int)) and (
                self.add_kind(&self.kinds[kind], &self.shop.kinds[kind], self.members[kind])
            )
        self.pairs.close()
        self.run.release(&self.lanes)
        return fits

    cdef void close(self) noexcept nogil:
        cdef int kind
        for kind in range(self.shop.kind_count if self.kinds else 0):
            self.run.release(&self.kinds[kind].changes)
            self.run.release(&self.kinds[kind].programs)
            self.run.release(&self.kinds[kind].code)

    cdef bint add_kind(self, StoredTrellis* stored, const MachineKind* kind, int* members) noexcept nogil:
        cdef int count = self.pairs.open(kind, members, self.tick), families = 0, shortest = LANES, place, chunk, family
        cdef int32_t* program
        cdef int64_t size
        if not (
            count >= 0 and self.nesting.open(self.pairs.widest)
            and self.run.reserve(&self.lanes, (self.pairs.widest * LANES + 2LL) * self.pairs.words, sizeof(uint64_t))
            and self.run.reserve(&stored.jobs, count, sizeof(TrellisJob))
            and self.run.reserve(&stored.borders, count + 1, sizeof(int32_t))
            and self.run.reserve(&stored.first_change, count + 1, sizeof(int32_t))
            and self.run.reserve(&self.partial, count, sizeof(int))
        ):
            return False
        for place in range(count):
            self.add_job(stored, kind, members[place], place)
            shortest = min(shortest, stored.jobs[place].back)
            family = (<Problem>kind.problem).family_of(members[place])
            if not place or family != (<Problem>kind.problem).family_of(members[place - 1]):
                stored.borders[families], self.partial[families], families = place, True, families + 1
        stored.borders[families], stored.families, stored.tick, self.used = count, families, self.tick, 0
        self.most_jobs, self.most_families = max(self.most_jobs, count), max(self.most_families, families)
        self.most_trees, stored.rounds = max(self.most_trees, count + 1), divide_up(LANES, shortest)
        if not (
            self.run.reserve(&stored.changes, <int64_t>families * families, sizeof(Change))
            and self.run.reserve(&stored.programs, <int64_t>self.chunks * families, sizeof(int32_t))
        ):
            return False
        self.add_changes(stored, <Problem>kind.problem, members)
        for chunk in range(self.chunks - 1, -1, -1):
            size = 0
            for family in range(families):
                program = &stored.programs[<int64_t>chunk * families + family]
                if self.partial[family] or self.has_changed(stored.borders[family], stored.borders[family + 1], chunk):
                    program[0] = self.used
                    if not self.add_forks(stored, family, chunk) or self.run.spend(0):
                        return False
                else:
                    program[0] = program[families]
                size += size_of(program_at(stored, chunk, family))
            self.work += stored.rounds * chunk_work(stored, size)
            self.run.work += count
        return True

    cdef void add_job(self, StoredTrellis* stored, const MachineKind* kind, int job, int place) noexcept nogil:
        """It has nodes in the chunks in which it alone can cost less than the incumbent."""
        cdef const Job* data = &kind.jobs[job]
        cdef TrellisJob* task = &stored.jobs[place]
        cdef int64_t span = data.length + (<Problem>kind.problem).setup(job, job), width = LANES * self.tick
        cdef int64_t first = max(kind.firsts[job], earliest_within(data, self.best.upper))
        cdef int64_t last = min(self.shop.last_end(kind, job), last_end_within(kind, job, self.best.upper))
        cdef int side
        task.first, task.last, last = 0, -1, min(last, self.horizon)
        if first <= last:
            task.first, task.last, task.soonest = first // width, last // width, first // self.tick
        task.released = min(data.earliest - span, self.horizon) // self.tick
        task.back, task.rest = min(span // self.tick, self.margin - LANES), span % self.tick
        task.spread = task.rest > 0
        for side in range(2):
            task.slope[side] = <double>self.scale * data.lines[side].slope

    cdef void add_changes(self, StoredTrellis* stored, Problem problem, const int* members) noexcept nogil:
        cdef int count = 0, family, other
        cdef int64_t time
        for family in range(stored.families):
            stored.first_change[family] = count
            for other in range(stored.families):
                time = problem.changeover(problem.family_of(members[stored.borders[family]]),
                                          problem.family_of(members[stored.borders[other]]))
                if other != family and time <= min(self.horizon, self.shop.longest):
                    stored.changes[count] = Change(
                        <double>self.shop.setup_weight * self.scale * time, time % self.tick, time // self.tick, other
                    )
                    count += 1
        stored.first_change[stored.families] = count

    cdef inline bint has_changed(self, int first, int last, int chunk) noexcept nogil:
        cdef int place
        for place in range(first, last):
            if chunk * LANES < self.pairs.all_steady[place]:
                return True
        return False

    cdef bint add_forks(self, StoredTrellis* stored, int family, int chunk) noexcept nogil:
        """A job's tree has the successors of all its lanes, which it shares, and then those of only some."""
        cdef int first = stored.borders[family], count = stored.borders[family + 1] - first, words = (count + 63) // 64
        cdef uint64_t* common = self.lanes + <int64_t>count * LANES * words
        cdef uint64_t* lanes
        cdef uint64_t extra
        cdef int root = stored.borders[stored.families], rank, job, base, word, lane, tree, mask
        cdef int64_t* tops = self.nesting.sizes  # once they are sorted
        cdef int64_t most = self.used + 3 * (1 + count + <int64_t>count * count)
        if most > INT32_MAX or not self.run.reserve(&stored.code, most, sizeof(int32_t)):
            return False
        cdef Program* program = <Program*>(stored.code + self.used)
        program[0] = Program(count, 0, count)
        self.nesting.begin(count)
        for job in range(count):
            lanes = self.lanes + <int64_t>job * LANES * words
            for lane in range(LANES - 1, -1, -1):
                memcpy(lanes + lane * words,
                       self.pairs.successors(first + job, first, first + count, chunk * LANES + lane), 8 * words)
            for word in range(words):
                common[word] = lanes[word]
                for lane in range(1, LANES):
                    common[word] &= lanes[lane * words + word]
            self.nesting.add(job, common, common)
        self.nesting.sort()
        self.partial[family] = False
        for rank in range(count):
            job, base = self.nesting.order[rank], self.nesting.base_of(rank)
            tree = tops[base] if base >= 0 else root
            for word in range(words):
                extra = self.nesting.beyond(job, base, word)
                while extra:
                    tree = root + add_fork(program, Fork(tree, first + 64 * word + lowest_bit(extra), ALL_LANES))
                    extra &= extra - 1
            tops[job] = tree
        for job in range(count):
            lanes = self.lanes + <int64_t>job * LANES * words
            for word in range(words):
                extra = 0
                for lane in range(LANES):
                    extra |= lanes[lane * words + word] & ~self.nesting.set_of(job)[word]
                while extra:
                    mask, self.partial[family] = 0, True
                    for lane in range(LANES):
                        mask |= (lanes[lane * words + word] >> lowest_bit(extra) & 1) << lane
                    tops[job] = root + add_fork(program, Fork(tops[job], first + 64 * word + lowest_bit(extra), mask))
                    extra &= extra - 1
        for job in range(count):
            starts_of(program)[job], endings_of(program)[job] = first + job, Ending(first + job, tops[job])
        self.used, self.most_trees = self.used + size_of(program), max(self.most_trees, root + 1 + program.forks)
        self.run.work += 60 * count + 5 * program.forks
        return True
