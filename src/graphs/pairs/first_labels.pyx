"""The pair network's first labels, found without building it: most of its nodes are too dear to keep.

Two sides sweep the junctions, which are the times at which one job hands over to the next. For the side
that goes backward, the lanes are the jobs that end at the junction, and the rows those that start at it.
Going forward it is the reverse. Once the sides have met, each drops the nodes that the other rules out.
"""

cimport cython
from libc.math cimport INFINITY, floor
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset

from .kernels cimport LANES, Octet, Step, highest_bit, lowest_bit, prefetch
from .model cimport Part, step_of
from .runtime cimport RUNNING, Task, flip, sort_by

cdef int64_t CELLS_A_LOOK = 20_000  # keeps a long sweep interruptible
cdef int AHEAD = 16                 # junctions by which labels are fetched early
cdef double[2] BARRIER = [0, INFINITY]  # spares a branch that cannot be predicted


@cython.final
cdef class FirstLabels(Part):
    def __cinit__(self, AllowedPairs pairs):
        self.multipliers, self.clock, self.pairs = pairs.clock.multipliers, pairs.clock, pairs

    cdef bint label(self, int64_t large, double share) noexcept nogil:
        """Label both ways, record the bound, and trim the windows. False if memory runs out or the run stops.

        Past `large` nodes, leave a cutoff that is only this share of the way up from the cheapest path.
        """
        cdef int n = self.problem.units, job, border
        cdef int64_t places = AHEAD, place
        cdef double cheapest = INFINITY
        if not (
            self.run.reserve(&self.earliest, n, sizeof(int64_t))
            and self.run.reserve(&self.latest, n, sizeof(int64_t))
            and self.run.reserve(&self.origin, n, sizeof(int64_t))
            and self.run.reserve(&self.borders, 4 * n, sizeof(int64_t))
            and self.run.reserve(&self.by_time, 4 * n, sizeof(int))
        ):
            return False
        memcpy(self.earliest, self.clock.earliest, n * sizeof(int64_t))
        memcpy(self.latest, self.clock.latest, n * sizeof(int64_t))
        for job in range(n):
            self.origin[job] = places - self.earliest[job]
            places += self.latest[job] - self.earliest[job] + 1
        for border in range(4 * n):
            job = border >> 2
            self.by_time[border] = border
            self.borders[border] = self.latest[job] + 1 if border & 1 else self.earliest[job]
            self.borders[border] -= 0 if border & 2 else self.clock.lengths[job]
        sort_by(self.by_time, 4 * n, self.borders)
        if not (self.open_side(False, places + 64) and self.open_side(True, places + 64)):  # as `within` reads on
            return False
        places -= AHEAD
        self.cutoff, self.middle, self.met = self.multipliers.cutoff(), self.find_middle(), False
        if self.run.divide(<Task>FirstLabels.sweep, <void*>self, 2, 10 * places):
            return False
        self.met = True
        if self.run.divide(<Task>FirstLabels.sweep, <void*>self, 2, 10 * places):
            return False
        for job in range(n):
            if self.latest[job] == self.clock.horizon:
                place = self.origin[job] + self.clock.horizon
                cheapest = min(cheapest, self.sides[0].labels[place] + self.sides[1].labels[place])
        self.multipliers.record(cheapest)
        if self.run.stop != RUNNING or self.run.share(<Task>FirstLabels.trim, <void*>self, n, 1 + places // n):
            return False
        self.clock.precedence.check_windows(self.earliest, self.latest)
        self.partial = self.nodes_until(self.clock.horizon) > large
        if self.partial:
            self.cutoff = cheapest + floor(share * (self.cutoff - cheapest))
        return self.run.stop == RUNNING

    cdef void close(self) noexcept nogil:
        cdef int side
        for side in range(2):
            self.run.release(&self.sides[side].labels)
            self.run.release(&self.sides[side].allowed)
            self.run.release(&self.sides[side].packed)

    cdef bint open_side(self, bint forward, int64_t places) noexcept nogil:
        cdef Side* side = &self.sides[forward]
        cdef int n = self.problem.units, words = self.problem.words
        side.time, side.passed = 0 if forward else self.clock.horizon, 0
        if not (
            self.run.reserve_raw(&side.labels, places, sizeof(double))
            and self.run.reserve_raw(&side.allowed, n, 8 * words)
            and self.open_nodes(&side.lanes) and self.open_nodes(&side.rows)
            and self.run.reserve(&side.steps, n // LANES + 1, sizeof(Octet))
            and self.run.reserve(&side.in_play, 2 * words, sizeof(uint64_t))
            and self.run.reserve(&side.packed, n + 2, 8 * words)
        ):
            return False
        memset(side.in_play, 0, 16 * words)
        memcpy(side.allowed, self.pairs.opening if forward else self.pairs.closing, <int64_t>n * 8 * words)
        return True

    cdef bint open_nodes(self, Nodes* nodes) noexcept nogil:
        cdef int n = self.problem.units
        return (
            self.run.reserve(&nodes.job, n, sizeof(int32_t)) and self.run.reserve(&nodes.place, n, sizeof(int64_t))
            and self.run.reserve(&nodes.label, n + LANES, sizeof(double))
            and self.run.reserve(&nodes.index, n, sizeof(int32_t))
        )

    cdef void sweep(self, int forward) noexcept nogil:
        """Go on to the middle or, once the sides have met, to the far end."""
        cdef Side side = self.sides[forward]
        cdef Nodes lanes = side.lanes, rows = side.rows
        cdef double* labels = side.labels
        cdef const double* opposite = self.sides[1 - forward].labels
        cdef const Change* change
        cdef int64_t horizon = self.clock.horizon, review = side.time, until = self.middle + forward
        cdef int64_t time, place, cells = 0
        cdef int step = 1 if forward else -1, index, stride, row_job, lane_job, row, lane
        cdef double cutoff = self.cutoff
        cdef bint met = self.met
        if met:
            until = horizon if forward else 0
        while (until - side.time) * step > 0:
            time = side.time
            if time == review:
                review = self.gather(&side, forward)
                lanes, rows = side.lanes, side.rows
            stride = (lanes.count + 7) >> 3
            for row in range(rows.count):
                rows.label[row] = labels[rows.place[row] + time]
            for lane in range(time & 7, lanes.count, 8):
                place = lanes.place[lane] + time + AHEAD * step
                prefetch(labels + place)
                prefetch(opposite + place if met else labels + place)
            if forward:
                self.charge(&side.rows, side.steps, time)
            self.kernels.minima(lanes.label, side.packed, rows.label, rows.count, stride)
            if time == (0 if forward else horizon):
                memset(lanes.label, 0, lanes.count * sizeof(double))
            if not forward:
                self.charge(&side.lanes, side.steps, time)
            if met:
                for lane in range(lanes.count):
                    place = lanes.place[lane] + time
                    labels[place] = lanes.label[lane] + BARRIER[lanes.label[lane] + opposite[place] > cutoff]
            else:
                for lane in range(lanes.count):
                    labels[lanes.place[lane] + time] = lanes.label[lane]

            side.time += step
            index = self.pairs.changes_at[min(time, side.time)]
            while index:
                change = &self.pairs.changes[index]
                row_job = change.first if forward else change.second
                lane_job = change.second if forward else change.first
                flip(side.allowed + <int64_t>row_job * self.problem.words, lane_job)
                row, lane = rows.index[row_job], lanes.index[lane_job]
                if row >= 0 and lane >= 0:
                    side.packed[row * stride + (lane >> 3)] ^= 1 << (lane & 7)
                index = change.following
            cells += 4 + lanes.count
            if cells > CELLS_A_LOOK:
                cells = 0
                if self.run.cancelled():
                    return
        self.sides[forward].time, self.sides[forward].passed = side.time, side.passed

    cdef inline void charge(self, Nodes* nodes, const Octet* steps, int64_t time) noexcept nogil:
        """Add their own costs to the labels of the nodes that end at a junction."""
        cdef int index, job
        if not (self.clock.coarse() or self.multipliers.timed.count):
            self.kernels.charge(nodes.label, steps, nodes.count, time)
            return
        for index in range(nodes.count):
            if nodes.label[index] < INFINITY:
                job = nodes.job[index]
                nodes.label[index] += self.clock.cost(job, time) - self.multipliers.values[job]

    cdef int64_t gather(self, Side* side, bint forward) noexcept nogil:
        """Find the lanes and rows at the side's junction. Returns the junction at which they next change."""
        cdef int n = self.problem.units, words = self.problem.words, border, index, job, line
        cdef const Nodes* ending = &side.rows if forward else &side.lanes
        cdef const uint64_t* lane_jobs = side.in_play + (0 if forward else words)
        cdef const uint64_t* row_jobs = side.in_play + (words if forward else 0)
        cdef int64_t review = -1
        cdef Octet* steps
        cdef Step step
        while side.passed < 4 * n:
            border = self.by_time[side.passed if forward else 4 * n - 1 - side.passed]
            if (self.borders[border] > side.time) == forward:
                review = self.borders[border] - 1 + forward
                break
            flip(side.in_play + (words if border & 2 else 0), border >> 2)
            side.passed += 1
        self.list_nodes(&side.lanes, lane_jobs, forward)
        self.list_nodes(&side.rows, row_jobs, not forward)
        for index in range(ending.count):
            job, steps = ending.job[index], &side.steps[index >> 3]
            step = step_of(&self.multipliers.jobs[job], self.multipliers.values[job], 0, True)
            steps.turn[index & 7] = step.turn
            for line in range(2):
                steps.slope[line][index & 7], steps.base[line][index & 7] = step.slope[line], step.base[line]
        self.kernels.extract(side.packed, (side.lanes.count + 7) >> 3, <uint8_t*>side.allowed, side.rows.job,
                             side.rows.count, 8 * words, lane_jobs, words)
        return review

    cdef void list_nodes(self, Nodes* nodes, const uint64_t* jobs, bint starting) noexcept nogil:
        """For a set of jobs that start at the junction, or else end at it."""
        cdef int count = 0, word, job
        cdef uint64_t left
        memset(nodes.index, -1, self.problem.units * sizeof(int32_t))
        for word in range(self.problem.words):
            left = jobs[word]
            while left:
                job = 64 * word + lowest_bit(left)
                left &= left - 1
                nodes.job[count], nodes.index[job] = job, count
                nodes.place[count] = self.origin[job] + (self.clock.lengths[job] if starting else 0)
                count += 1
        nodes.count = count

    cdef void trim(self, int job) noexcept nogil:
        """Close a job's window in from both sides, to the first nodes that are within the cutoff."""
        cdef int64_t first = self.earliest[job], last = self.latest[job], start
        cdef uint64_t ends = 0
        while first <= last and not ends:
            ends = self.within(job, first, last)
            first = first + lowest_bit(ends) if ends else min(first + 64, last + 1)
        ends = 0
        while first <= last and not ends:
            start = max(last - 63, first)
            ends = self.within(job, start, last)
            last = start + highest_bit(ends) if ends else start - 1
        self.earliest[job], self.latest[job] = first, last

    cdef int64_t nodes_until(self, int64_t time) noexcept nogil:
        cdef int64_t nodes = 0
        cdef int job
        for job in range(self.problem.units):
            nodes += max(min(time, self.latest[job]) - self.earliest[job] + 1, 0)
        return nodes

    cdef int64_t find_middle(self) noexcept nogil:
        """The last time before the horizon by which at most half of the windows' nodes have ended."""
        cdef int64_t low = 0, high = self.clock.horizon, most = self.nodes_until(high) // 2, middle
        while high - low > 1:
            middle = (low + high) // 2
            if self.nodes_until(middle) <= most:
                low = middle
            else:
                high = middle
        return low
