"""The pair network's first labels, found without building it: most of its nodes are too dear to keep.

Two sides sweep the junctions, which are the times at which one job hands over to the next. For the side
that goes backward, the lanes are the jobs that end at the junction, and the rows those that start at it.
Going forward it is the reverse. Once the sides have met, each drops the nodes that the other rules out.
"""

cimport cython
from libc.math cimport INFINITY, floor
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset

from .kernels cimport LANES, lowest_bit, prefetch
from .model cimport Job, Part, step_cost, step_of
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
        cdef int64_t places = 0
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
            self.origin[job] = AHEAD + places - self.earliest[job]
            places += self.latest[job] - self.earliest[job] + 1
        for border in range(4 * n):
            job = border >> 2
            self.by_time[border] = border
            self.borders[border] = self.latest[job] + 1 if border & 1 else self.earliest[job]
            self.borders[border] -= 0 if border & 2 else self.clock.lengths[job]
        sort_by(self.by_time, 4 * n, self.borders)
        if not (self.open_side(False, places + 2 * AHEAD) and self.open_side(True, places + 2 * AHEAD)):
            return False
        self.cutoff, self.middle, self.met = self.multipliers.cutoff(), self.find_middle(), False
        if self.run.divide(<Task>FirstLabels.sweep, <void*>self, 2, 10 * places):
            return False
        self.met = True
        if self.run.divide(<Task>FirstLabels.sweep, <void*>self, 2, 10 * places):
            return False
        for job in range(n):
            if self.latest[job] == self.clock.horizon:
                cheapest = min(cheapest, self.through(job, self.clock.horizon))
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
            and self.run.reserve(&side.lane, n, sizeof(Lane))
            and self.run.reserve(&side.row_place, n, sizeof(int64_t))
            and self.run.reserve(&side.row_job, n, sizeof(int32_t))
            and self.run.reserve(&side.slots, 2 * n, sizeof(int32_t))
            and self.run.reserve(&side.in_play, 2 * words, sizeof(uint64_t))
            and self.run.reserve(&side.packed, n + 2, 8 * words)
            and self.run.reserve(&side.live, n, sizeof(int32_t))
            and self.run.reserve(&side.onward, n, sizeof(double))
            and self.run.reserve(&side.best, n + LANES, sizeof(double))
        ):
            return False
        memset(side.in_play, 0, 16 * words)
        memcpy(side.allowed, self.pairs.opening if forward else self.pairs.closing, <int64_t>n * 8 * words)
        return True

    cdef void sweep(self, int forward) noexcept nogil:
        """Go on to the middle or, once the sides have met, to the far end."""
        cdef Side side = self.sides[forward]
        cdef double* labels = side.labels
        cdef const double* opposite = self.sides[1 - forward].labels
        cdef const Change* change
        cdef const Lane* lane
        cdef int64_t horizon = self.clock.horizon, review = side.time, until = self.middle + forward
        cdef int64_t time, place, cells = 0
        cdef int n = self.problem.units, step = 1 if forward else -1, index, count, stride, row_job, lane_job, row, slot
        cdef double cutoff = self.cutoff, best, now
        cdef bint met = self.met, lines = not (self.clock.coarse() or self.multipliers.timed.count)
        if met:
            until = horizon if forward else 0
        while (until - side.time) * step > 0:
            now = time = side.time
            if time == review:
                review = self.gather(&side, forward)
            stride = (side.lanes + 7) >> 3
            count = 0
            for row in range(side.rows):
                best = labels[side.row_place[row] + time]
                side.onward[count], side.live[count] = best, row * stride
                count += best < INFINITY
            self.kernels.minima(side.best, side.packed, side.live, side.onward, count, stride)
            if time == (0 if forward else horizon):
                memset(side.best, 0, side.lanes * sizeof(double))
            for index in range(time & 7, side.lanes, 8):
                place = side.lane[index].place + time + AHEAD * step
                prefetch(labels + place)
                prefetch(opposite + place if met else labels + place)
            for index in range(side.lanes):
                lane, best = &side.lane[index], side.best[index]
                place = lane.place + time
                if met:
                    best += BARRIER[best + opposite[place] > cutoff]
                if lines:
                    best += step_cost(&lane.step, now)
                elif best < INFINITY:
                    best += self.own(lane.job, place - self.origin[lane.job])
                labels[place] = best

            side.time += step
            index = self.pairs.changes_at[min(time, side.time)]
            while index:
                change = &self.pairs.changes[index]
                row_job = change.first if forward else change.second
                lane_job = change.second if forward else change.first
                flip(side.allowed + <int64_t>row_job * self.problem.words, lane_job)
                row, slot = side.slots[n + row_job], side.slots[lane_job]
                if row >= 0 and slot >= 0:
                    side.packed[row * stride + (slot >> 3)] ^= 1 << (slot & 7)
                index = change.following
            cells += 4 + side.lanes
            if cells > CELLS_A_LOOK:
                cells = 0
                if self.run.cancelled():
                    return
        self.sides[forward].time, self.sides[forward].passed = side.time, side.passed

    cdef int64_t gather(self, Side* side, bint forward) noexcept nogil:
        """Find the lanes and rows at the side's junction. Returns the junction at which they next change."""
        cdef const Job* data
        cdef int n = self.problem.units, words = self.problem.words, border, word, job
        cdef const uint64_t* lane_jobs = side.in_play + (0 if forward else words)
        cdef const uint64_t* row_jobs = side.in_play + (words if forward else 0)
        cdef int64_t review = -1, shift
        cdef uint64_t left
        while side.passed < 4 * n:
            border = self.by_time[side.passed if forward else 4 * n - 1 - side.passed]
            if (self.borders[border] > side.time) == forward:
                review = self.borders[border] - 1 + forward
                break
            flip(side.in_play + (words if border & 2 else 0), border >> 2)
            side.passed += 1
        side.lanes = side.rows = 0
        memset(side.slots, -1, 2 * n * sizeof(int32_t))
        for word in range(words):
            left = lane_jobs[word]
            while left:
                job = 64 * word + lowest_bit(left)
                left &= left - 1
                data = &self.multipliers.jobs[job]
                shift = self.clock.lengths[job] if forward else 0  # from the junction to the job's end
                side.lane[side.lanes] = Lane(
                    self.origin[job] + shift, step_of(data, self.multipliers.values[job], shift, True), job
                )
                side.slots[job] = side.lanes
                side.lanes += 1
            left = row_jobs[word]
            while left:
                job = 64 * word + lowest_bit(left)
                left &= left - 1
                side.row_place[side.rows] = self.origin[job] + (0 if forward else self.clock.lengths[job])
                side.row_job[side.rows], side.slots[n + job] = job, side.rows
                side.rows += 1
        self.kernels.extract(side.packed, (side.lanes + 7) >> 3, <uint8_t*>side.allowed, side.row_job, side.rows,
                             8 * words, lane_jobs, words)
        return review

    cdef void trim(self, int job) noexcept nogil:
        trim_window(<Test>FirstLabels.too_dear, <void*>self, job, self.earliest, self.latest)

    cdef bint too_dear(self, int job, int64_t end) noexcept nogil:
        cdef int64_t place = self.origin[job] + end
        return self.sides[0].labels[place] + self.sides[1].labels[place] == INFINITY or (
            self.through(job, end) > self.cutoff
        )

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
