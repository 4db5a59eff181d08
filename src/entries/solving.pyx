"""The part of a solve's interface that does not depend on the machines."""

from libc.stdint cimport int64_t

from .model cimport Part
from .runtime cimport data_of


cdef class SolveEntry(Part):
    cdef dict shared_by_branches(self):
        return {}

    def start_from(self, bytes schedule):
        self.best.offer(<const int*>data_of(schedule, self.best.size, sizeof(int)))

    def cut_off(self, int64_t cost):
        """Seek only schedules cheaper than `cost`."""
        self.best.upper = min(self.best.upper, cost)

    def branches(self):
        """Of a divided run: each one's bound, and all that `resume` needs to go on with it."""
        cdef const int64_t* record
        cdef int place
        shared, found = self.shared_by_branches(), []
        for place in range(1, self.queue.count + 1):
            record = self.queue.record(place)
            found.append((record[0], shared | {"record": (<const char*>record)[:8 * self.queue.words()]}))
        return found

    def evidence(self):
        """The trail, and what its numbers mean."""
        return {
            "trail": self.trail.entries(),
            "searched_capacity": self.searched_capacity,
            "width": self.pricing.width,
            "price_scale": self.pricing.scale,
            "scale": self.queue.ascent.scale,
        }
