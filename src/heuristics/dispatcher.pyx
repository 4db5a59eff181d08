"""First schedules: jobs are taken in some order, and dealt out."""

cimport cython
from libc.math cimport log
from libc.stdint cimport INT64_MAX, int64_t

from .model cimport (
    Job, Link, MachineKind, Pair, Part, Problem, elapsed, fee_of, is_free, next_end, steepness_of, unlimited
)
from .runtime cimport sort_by

cdef double MOST_PATIENCE = 0.6  # in a list: the share of a job's time that a machine may wait for another


@cython.final
cdef class Dispatcher(Part):
    def __cinit__(self, Sequences plan):
        self.plan = plan

    cdef bint open(self) noexcept nogil:
        return self.run.reserve(&self.order, self.n, sizeof(int)) and (
            self.run.reserve(&self.keys, self.n, sizeof(int64_t))
        )

    cdef void follow(self, int rule) noexcept nogil:
        cdef const Job* job
        cdef int index
        for index in range(self.n):
            job = &self.shop.jobs[index]
            self.keys[index] = min(job.due, job.latest) - (rule == BY_LAST_START) * job.length
            if rule == BY_RATIO:
                self.keys[index] = <int64_t>(1024 * log((job.length + 1) / (steepness_of(job) + fee_of(job) + 1.0)))
        if self.plan.jobs is not None:
            self.look_ahead(rule)
        self.dispatch(NULL)

    cdef void look_ahead(self, int rule) noexcept nogil:
        """A job that others wait for is as urgent as the first of those, less its own time if the rule counts that."""
        cdef const Link* link
        cdef int index, job
        for index in range(self.n - 1, -1, -1):
            job = self.shop.links.order[index]
            link = self.shop.links.out_of(job)
            if is_free(&self.shop.jobs[job]) and link < self.shop.links.out_of(job + 1):
                self.keys[job] = self.shop.jobs[job].latest
            while link < self.shop.links.out_of(job + 1):
                self.keys[job] = min(self.keys[job], self.keys[link.job] - (
                    link.lag + self.shop.lengths[job] if rule == BY_LAST_START else 1
                ))
                link += 1

    cdef void form_batches(self, int width) noexcept nogil:
        """Of each family's jobs among so many by due date, which is the order of the ranks."""
        cdef int job
        for job in range(self.n):
            self.keys[job] = <int64_t>(job // width) * self.n + self.shop.batches[job]
        self.sort()
        self.deal(NULL, -1, True)

    cdef void bridge_releases(self, int bridge) noexcept nogil:
        """Where no machine may wait: by release date, and with one machine kept busy until the last release."""
        cdef const MachineKind* kind = &self.shop.kinds[self.shop.kind_of[bridge]]
        cdef int index, job
        cdef int64_t needed = 0
        for job in range(self.n):
            self.keys[job] = kind.jobs[job].earliest - kind.jobs[job].length
        self.sort()
        for index in range(self.n - 1, -1, -1):
            job = self.order[index]
            self.keys[job] = needed  # the end from which the machine can run all later jobs by itself
            if kind.eligible[job]:
                needed = max(needed, kind.jobs[job].earliest) - kind.jobs[job].length
        self.deal(NULL, bridge, False)

    cdef void dispatch(self, const int* machines) noexcept nogil:
        """In the order of `keys`, give each job to its machine or, with NULL or -1, to where it ends soonest."""
        self.sort()
        if self.plan.jobs is None:
            self.deal(machines, -1, False)
        else:
            self.plan.jobs.work = 0
            self.plan.jobs.dispatch(
                self.order, machines, self.m << (self.run.random_bits() & 3), MOST_PATIENCE * self.run.uniform()
            )
            self.run.work += self.plan.jobs.work + 50 * self.n

    cdef void sort(self) noexcept nogil:
        """Fill `order` by `keys`, as nearly as the precedences and the frozen jobs allow."""
        cdef const MachineKind* kind
        cdef int index, machine
        cdef Pair pair
        for index in range(self.n):
            self.order[index] = index
        for machine in range(self.shop.kind_count):
            kind = &self.shop.kinds[machine]
            for index in range((<Problem>kind.problem).pair_count - 1, -1, -1):
                pair = (<Problem>kind.problem).pairs[index]
                self.keys[pair.first] = min(self.keys[pair.first], self.keys[pair.second] - 1)
            for index in range(kind.head_count):
                self.keys[kind.head[index]] = index - 2 * unlimited()
        sort_by(self.order, self.n, self.keys)

    cdef void deal(self, const int* machines, int bridge, bint batches) noexcept nogil:
        """The machine `bridge`, unless that is -1, takes each job whose key it has not reached, or no other can.

        With `batches`, a job with the key of the one before follows that, if it can.
        """
        cdef const MachineKind* kind
        cdef Sequence* line
        cdef int index, job, machine, follows, chosen = 0
        cdef int64_t end, score, least, chosen_end = 0
        for machine in range(self.m):
            self.plan.lines[machine].count = 0
        for index in range(self.n):
            job, least = self.order[index], INT64_MAX
            follows = chosen if batches and index and self.keys[job] == self.keys[self.order[index - 1]] else -1
            for machine in range(self.m):
                line, kind = &self.plan.lines[machine], &self.shop.kinds[self.shop.kind_of[machine]]
                if kind.eligible[job] and not (machines and machines[job] not in (-1, machine)):
                    end = next_end(<Problem>kind.problem, line.jobs[line.count - 1] if line.count else -1, job,
                                   line.after[line.count].end)
                    score = elapsed(&kind.breaks, end) + unlimited() * (bridge >= 0 and end < kind.jobs[job].earliest)
                    if machine == follows or (machine == bridge and line.after[line.count].end < self.keys[job]):
                        score = -1
                    if score < least:
                        least, chosen, chosen_end = score, machine, end
            line = &self.plan.lines[chosen]
            line.jobs[line.count], line.after[line.count + 1].end = job, chosen_end
            line.count += 1
        self.plan.load(NULL)
