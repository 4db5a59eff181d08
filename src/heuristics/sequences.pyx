"""A schedule, timed; and what it would cost to put a machine together from other segments."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .kernels cimport COLUMNS, EARLINESS, END, FEE, LANES, LATENESS, LOST, WEIGHT
from .model cimport (
    NEXT_MACHINE, Job, MachineKind, Part, Problem, Timing, breaks_before, cost_of, cost_slope, earliness_of, elapsed,
    fee_of, next_end, run_length, unlimited, weight_of
)


cdef inline int* append(int* to, const int* jobs, int count) noexcept nogil:
    memcpy(to, jobs, count * sizeof(int))
    return to + count


@cython.final
cdef class Sequences(Part):
    def __cinit__(self, Part _other):
        cdef Problem problem
        self.overrun = self.shop.total_weight + self.shop.total_fee + <double>self.shop.setup_weight * self.n + 1
        self.rates, self.stride, self.irregular = Energy(1, 0, 0, 0), self.n + LANES, self.shop.total_fee > 0
        self.ramp = INFINITY
        self.shifts = self.rises = self.is_local = True
        if self.shop.links is not None:
            self.jobs, self.shifts, self.is_local = JobList(self), False, False
        for kind in range(self.shop.kind_count):
            problem = <Problem>self.shop.kinds[kind].problem
            self.shifts &= not (problem.limited or problem.waits)
            self.irregular |= problem.early
            self.rises &= problem.sooner_is_better and not problem.early
            self.slides |= problem.waits and problem.early
            self.is_local &= not (self.slides or problem.before)

    cdef bint open(self) noexcept nogil:
        cdef Sequence* line
        cdef int machine, columns = <int>COLUMNS if self.shop.has_breaks else 2 + 2 * self.irregular
        if not (
            (self.jobs is None or self.jobs.open()) and self.run.reserve(&self.lines, self.m, sizeof(Sequence))
            and self.run.reserve(&self.places, self.n, sizeof(Place))
        ):
            return False
        for machine in range(self.m):
            line = &self.lines[machine]
            line.kind, line.machine = &self.shop.kinds[self.shop.kind_of[machine]], machine
            if (<Problem>line.kind.problem).changes:
                line.family = (<Problem>line.kind.problem).family
            if not (
                self.run.reserve(&line.jobs, self.n, sizeof(int))
                and self.run.reserve(&line.after, self.n + 1, sizeof(Progress))
                and (not self.shifts or self.run.reserve(&line.columns, columns * self.stride, sizeof(float)))
            ):
                return False
        return True

    cdef void load(self, const int* schedule) noexcept nogil:
        """Time the machines' jobs: as they stand, or as in a schedule."""
        cdef int first = 0, machine
        cdef Sequence* line
        if self.jobs is not None:
            self.jobs.load(schedule)
        for machine in range(self.m if self.jobs is None else 0):
            line = &self.lines[machine]
            if schedule:
                line.count = run_length(schedule, first, self.best.size)
                append(line.jobs, schedule + first, line.count)
                first += line.count + 1
            line.fixed, line.trailing = min(line.kind.head_count, line.count), 0
            self.retime(line, 0)
        self.run.work += 6 * self.n

    cdef void write(self, int* schedule) noexcept nogil:
        cdef int machine
        if self.jobs is not None:
            self.jobs.write(schedule)
        for machine in range(self.m if self.jobs is None else 0):
            if machine:
                schedule[0], schedule = NEXT_MACHINE, schedule + 1
            schedule = append(schedule, self.lines[machine].jobs, self.lines[machine].count)

    cdef double weigh(self, Energy rates) noexcept nogil:
        """Go on at these rates. Returns the energy."""
        cdef Progress total
        cdef double energy = 0
        cdef int machine
        self.rates = rates
        if self.jobs is not None:
            self.jobs.pressure = rates.end * self.m / self.n  # a machine's last end stands for those of all its jobs
            return self.jobs.energy()
        for machine in range(self.m):
            total = self.lines[machine].after[self.lines[machine].count]
            total.cost = self.lines[machine].cost
            self.lines[machine].energy = self.energy(self.lines[machine].kind, &total)
            energy += self.lines[machine].energy
        return energy

    cdef void set_ramp(self, double ramp) noexcept nogil:
        cdef int machine
        if ramp != self.ramp:
            self.ramp = ramp
            for machine in range(self.m):
                self.retime(&self.lines[machine], 0)

    cdef double cost(self) noexcept nogil:
        cdef const Sequence* line
        cdef double total = 0 if self.jobs is None else self.jobs.cost
        cdef int machine
        for machine in range(self.m):
            line = &self.lines[machine]
            total += self.cost_with(line.kind, &line.after[line.count], line.cost)
        return total

    cdef int64_t makespan(self) noexcept nogil:
        """On the clock that all machines share."""
        cdef int64_t end = 0 if self.jobs is None else self.jobs.makespan()
        cdef int machine
        for machine in range(self.m):
            end = max(end, time_at(&self.lines[machine], self.lines[machine].count))
        return end

    cdef inline void advance(self, Progress* progress, const MachineKind* kind, int previous, int job) noexcept nogil:
        """The one place where the local search times a job."""
        cdef const Job* data = &kind.jobs[job]
        cdef int64_t setup = (<Problem>kind.problem).setup(previous, job), lateness
        progress.setups += setup + kind.least_setups[job]
        if self.shifts:
            progress.end += setup + data.length
            progress.cost += cost_of(kind, job, progress.end)
        else:
            progress.end = next_end(<Problem>kind.problem, previous, job, progress.end)
            progress.cost += cost_of(kind, job, max(progress.end, data.due) if self.slides else progress.end)
            progress.cost += self.overrun * (max(progress.end - data.latest, 0) + max(data.earliest - progress.end, 0))
        if self.ramp < INFINITY and progress.end > data.due:
            lateness = elapsed(&kind.breaks, progress.end) - kind.dated[job].due
            progress.cost -= max(fee_of(data) - self.ramp * lateness, 0)

    cdef void retime(self, Sequence* line, int first) noexcept nogil:
        """The machine's jobs have changed from that place on."""
        cdef const MachineKind* kind = line.kind
        cdef Progress progress = line.after[first]
        cdef float* columns
        cdef int64_t end
        cdef int previous = line.jobs[first - 1] if first else -1, place, job
        for place in range(first, line.count):
            job = line.jobs[place]
            self.advance(&progress, kind, previous, job)
            progress.slope += cost_slope(&kind.jobs[job], progress.end)
            if self.irregular:
                progress.fees += fee_of(&kind.jobs[job]) * (progress.end > kind.jobs[job].due)
            line.after[place + 1], self.places[job], previous = progress, Place(line.machine, place), job
            if self.shifts:
                columns, end = line.columns + place, elapsed(&kind.breaks, progress.end)
                columns[LATENESS * self.stride] = end - kind.dated[job].due
                columns[WEIGHT * self.stride] = weight_of(&kind.jobs[job])
                if self.irregular:
                    columns[EARLINESS * self.stride] = earliness_of(&kind.jobs[job])
                    columns[FEE * self.stride] = fee_of(&kind.jobs[job])
                if kind.breaks.count:
                    columns[END * self.stride], columns[LOST * self.stride] = progress.end, end - progress.end
        if self.slides:
            progress.cost = self.best_timing(line.machine, line.jobs, line.count, progress.cost)
        line.cost, line.energy = progress.cost, self.energy(kind, &progress)

    cdef inline double estimate(self, Proposal* proposal, double most, int64_t* work) noexcept nogil:
        """A lower bound on its energy; or infinity, if that passes `most` or the machine cannot run a job."""
        cdef const MachineKind* kind = proposal.line.kind
        cdef const Sequence* source
        cdef const Progress* old
        cdef const Progress* final
        cdef Piece* piece
        cdef double rest  # the least that the rest of a piece costs
        cdef Progress total = proposal.line.after[proposal.kept]
        cdef int previous = proposal.line.jobs[proposal.kept - 1] if proposal.kept else -1, index, place, job
        for index in range(proposal.count):
            piece = &proposal.pieces[index]
            source, piece.delay = piece.source, 0
            for place in range(piece.first, piece.last):
                job = source.jobs[place]
                if not kind.eligible[job]:
                    return INFINITY
                self.advance(&total, kind, previous, job)
                previous = job
                work[0] += 7
                rest = 0
                if source.kind == kind:
                    old, final = &source.after[place + 1], &source.after[piece.last]
                    if self.shifts or total.end == old.end:  # the rest keep their distances
                        piece.delay = total.end - old.end
                        piece.estimate = <double>piece.delay * (final.slope - old.slope)
                        if kind.breaks.count and piece.delay < 0:  # no slope bounds what jobs gain before a break
                            piece.estimate = self.shifted(source, place + 1, piece.last - place - 1, piece.delay)
                            work[0] += 12 + (piece.last - place) // 3
                        elif self.irregular and piece.delay < 0:
                            piece.estimate -= final.fees - old.fees
                        total.cost += final.cost - old.cost + piece.estimate
                        total.setups += final.setups - old.setups
                        total.end, previous = final.end + piece.delay, source.jobs[piece.last - 1]
                        break
                    rest = final.cost - old.cost if self.rises and total.end > old.end else 0
                if not self.shifts and self.rates.cost * (total.cost + rest) > most:
                    return INFINITY
        proposal.total = total
        return self.energy(kind, &total)

    cdef inline double correct(self, const Proposal* proposal, double most, int64_t* work) noexcept nogil:
        """What its estimate lacks, or anything above `most`."""
        cdef const Piece* piece
        cdef double lack = 0
        cdef int index, count
        for index in range(proposal.count):
            piece = &proposal.pieces[index]
            count = piece.last - piece.first - 1  # the first was timed
            if piece.delay and count and lack <= most and not (piece.source.kind.breaks.count and piece.delay < 0):
                lack += self.rates.cost * (
                    self.shifted(piece.source, piece.first + 1, count, piece.delay) - piece.estimate
                )
                work[0] += 8 + count // 6
        return lack

    cdef inline double shifted(self, const Sequence* source, int first, int count, int64_t delay) noexcept nogil:
        """What a delay adds to the cost of so many of a machine's jobs."""
        cdef const int64_t* begins = NULL
        cdef const int64_t* lost = NULL
        cdef int passed
        if source.kind.breaks.count and count:
            passed = breaks_before(&source.kind.breaks, source.after[first + 1].end + delay)
            begins, lost = source.kind.breaks.begins + passed, source.kind.breaks.lost + passed
        return self.kernels.shifted(
            source.columns + first, self.stride, count, delay, self.irregular, self.ramp, begins, lost
        )

    cdef double best_timing(self, int machine, const int* jobs, int count, double otherwise) noexcept nogil:
        """The jobs' cost where they slide. If they have no feasible timing, more than `otherwise` and any schedule."""
        cdef int kind = self.shop.kind_of[machine]
        cdef int64_t cost = (<Timing>self.best.timings[kind]).cost(jobs, count, 0)
        self.run.work += (<Timing>self.best.timings[kind]).work
        return cost if cost < unlimited() else otherwise + self.shop.ceiling
