"""The *core* of a trellis: each job only at the times at which its multiplier about pays for its cost and its time.

Paths seldom take any other node, so a core serves for the ascent's steps. It gives no bound, so it may also let
short jobs take a whole chunk, which saves the rounds.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from .kernels cimport LANES, Ending, Fork, Program, StoredTrellis, TrellisJob, endings_of, forks_of, starts_of
from .model cimport Part, elapsed


cdef inline double reduced_cost(const TrellisJob* task, double tick, const double* borders,
                                double rate) noexcept nogil:
    """At about its cheapest end between two times."""
    cdef double late = min(max(borders[0] - task.due, 0), borders[1] - task.due)
    return task.slope[late > 0] * late + task.base[late > 0] + (task.back * tick + task.rest) * rate


@cython.final
cdef class TrellisCore(Part):
    def __cinit__(self, TrellisLayout layout, Buckets clock):
        self.layout, self.clock = layout, clock

    cdef bint select(self, double margin) noexcept nogil:
        """At the multipliers of the last pass, were each so much higher. False if memory runs out or the run stops."""
        cdef int kinds = self.shop.kind_count, kind, job
        if not (
            self.run.reserve(&self.programs, kinds, sizeof(int32_t*))
            and self.run.reserve(&self.code, kinds, sizeof(int32_t*))
            and self.run.reserve(&self.borders, self.clock.stretches + 1, sizeof(double))
            and self.run.reserve(&self.limits, self.n, sizeof(double))
            and self.run.reserve(&self.windows, <int64_t>kinds * self.n, sizeof(Window))
            and self.run.reserve(&self.trees, self.layout.most_trees, sizeof(int32_t))
        ):
            return False
        self.work = 0
        for job in range(self.n):
            self.limits[job] = INFINITY
        for kind in range(kinds):
            self.find_least(kind)
        for job in range(self.n):
            self.limits[job] = max(self.limits[job], 0) + margin
        for kind in range(kinds):
            self.find_windows(kind)
            if not self.copy_kind(kind):
                return False
        return True

    cdef void close(self) noexcept nogil:
        cdef int kind
        for kind in range(self.shop.kind_count if self.programs and self.code else 0):
            self.run.release(&self.programs[kind])
            self.run.release(&self.code[kind])

    cdef void find_borders(self, int kind) noexcept nogil:
        cdef int stretch
        for stretch in range(self.clock.stretches + 1):
            self.borders[stretch] = elapsed(&self.shop.kinds[kind].breaks, stretch * self.clock.width)

    cdef void find_least(self, int kind) noexcept nogil:
        cdef const StoredTrellis* stored = &self.layout.kinds[kind]
        cdef const int64_t* rates = self.clock.rates(kind)
        cdef double least
        cdef int job, stretch
        self.find_borders(kind)
        for job in range(stored.borders[stored.families]):
            least = self.limits[self.layout.members[kind][job]]
            for stretch in range(self.first_stretch(&stored.jobs[job]), self.clock.stretches):
                least = min(least, reduced_cost(&stored.jobs[job], stored.tick, self.borders + stretch, rates[stretch]))
            self.limits[self.layout.members[kind][job]] = least

    cdef void find_windows(self, int kind) noexcept nogil:
        cdef const StoredTrellis* stored = &self.layout.kinds[kind]
        cdef const int64_t* rates = self.clock.rates(kind)
        cdef const TrellisJob* task
        cdef int64_t width = self.clock.width, chunk = LANES * self.layout.tick
        cdef double limit
        cdef int job, stretch, first, last
        self.find_borders(kind)
        for job in range(stored.borders[stored.families]):
            task, first, last = &stored.jobs[job], self.clock.stretches, -1
            limit = self.limits[self.layout.members[kind][job]]
            for stretch in range(self.first_stretch(task), self.clock.stretches):
                if reduced_cost(task, stored.tick, self.borders + stretch, rates[stretch]) <= limit:
                    first, last = min(first, stretch), stretch
            self.windows[<int64_t>kind * self.n + job] = Window(
                max(first * width // chunk - 1, task.first), min((last + 1) * width // chunk + 1, task.last)
            ) if first <= last else Window(0, -1)
        self.run.work += 4LL * stored.borders[stored.families] * self.clock.stretches

    cdef bint copy_kind(self, int kind) noexcept nogil:
        cdef const StoredTrellis* stored = &self.layout.kinds[kind]
        cdef Program* program
        cdef int64_t used = 0, before, size
        cdef int chunk, family
        if not self.run.reserve(&self.programs[kind], <int64_t>self.layout.chunks * stored.families, sizeof(int32_t)):
            return False
        for chunk in range(self.layout.chunks - 1, -1, -1):
            before = used
            for family in range(stored.families):
                size = size_of(program_at(stored, chunk, family))
                if used + size > INT32_MAX or not self.run.reserve(&self.code[kind], used + size, sizeof(int32_t)):
                    return False
                self.programs[kind][<int64_t>chunk * stored.families + family] = used
                program = <Program*>(self.code[kind] + used)
                self.copy(program, stored, self.windows + <int64_t>kind * self.n, chunk, family)
                used += size_of(program)
                self.run.work += size
            self.work += chunk_work(stored, used - before)
            if self.run.spend(0):
                return False
        return True

    cdef inline void copy(self, Program* to, const StoredTrellis* stored, const Window* windows, int chunk,
                          int family) noexcept nogil:
        """A job may start where both chunks in which it could then end are labelled, or lie past all labels."""
        cdef const Program* source = program_at(stored, chunk, family)
        cdef const Fork* forks = forks_of(source)
        cdef const Ending* endings = endings_of(source)
        cdef Fork fork
        cdef int32_t* trees = self.trees  # and for the jobs, whether each starts
        cdef int root = stored.borders[stored.families], ends = 0, index, job, end
        to[0] = Program(0, 0, 0)
        for job in range(stored.borders[family], stored.borders[family + 1]):
            end = chunk + max(stored.jobs[job].back // LANES, 1)
            trees[job] = (windows[job].first <= end) & (min(end + 1, self.layout.chunks - 1) <= windows[job].last)
            starts_of(to)[to.starts], to.starts = job, to.starts + trees[job]
            ends += (windows[job].first <= chunk) & (chunk <= windows[job].last)
        trees[root] = root
        for index in range(source.forks if ends else 0):
            fork = Fork(trees[forks[index].tree], forks[index].job, forks[index].lanes)
            trees[root + 1 + index] = root + add_fork(to, fork) if trees[fork.job] else fork.tree
        for index in range(source.endings if ends else 0):
            job = endings[index].job
            if windows[job].first <= chunk <= windows[job].last:
                endings_of(to)[to.endings] = Ending(job, trees[endings[index].tree])
                to.endings += 1
