"""Which jobs of its family may follow a job, tick by tick from the last. Answers seldom change, so they are kept."""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t, uint64_t

from .model cimport Job, MachineKind, Part, Problem, is_ordered, last_break_before, may_follow, precedes
from .runtime cimport divide_up, flip, has, sort_by


cdef enum:
    KINKS = 6  # apart from those at breaks


cdef inline int64_t last_kink(const MachineKind* kind, int first, int second, int64_t time) noexcept nogil:
    """Before that time, or -1. Between two, a swap's gain is linear, so the rule turns once at most."""
    cdef const Job* a = &kind.jobs[first]
    cdef const Job* b = &kind.jobs[second]
    cdef int64_t[<int>KINKS] kinks = [
        a.due, a.due - b.length, b.due - b.length, b.due - b.length + a.length,
        a.latest - b.length, b.earliest - b.length + a.length - 1
    ]
    cdef int64_t[3] leads = [0, b.length, b.length - a.length]  # of the ends that the rule compares, on the first
    cdef int64_t last = -1, begin
    cdef int index
    for index in range(<int>KINKS):
        last = max(last, kinks[index] if kinks[index] < time else -1)
    for index in range(3 if kind.breaks.count else 0):
        begin = last_break_before(&kind.breaks, time + leads[index])
        last = max(last, begin - leads[index] if begin >= min(a.due, b.due) else -1)
    return last


@cython.final
cdef class PairRule(Part):
    cdef int open(self, const MachineKind* kind, int* members, int64_t tick) noexcept nogil:
        """List the kind's jobs by family. Returns their count, or -1 when out of memory."""
        cdef int count = 0, widest = 1, first = 0, job
        cdef int64_t index
        self.close()
        if not self.run.reserve(&self.keys, self.n, sizeof(int64_t)):
            return -1
        for job in range(self.n):
            members[count], self.keys[job] = job, (<Problem>kind.problem).family_of(job)
            count += kind.eligible[job]
        sort_by(members, count, self.keys)
        for job in range(count):
            first = first if self.keys[members[job]] == self.keys[members[first]] else job
            widest = max(widest, job + 1 - first)
        self.kind, self.members, self.tick, self.widest, self.words = kind, members, tick, widest, (widest + 63) // 64
        if not (
            self.run.reserve(&self.allowed, <int64_t>count * self.words, sizeof(uint64_t))
            and self.run.reserve(&self.steady, <int64_t>count * widest, sizeof(int))
            and self.run.reserve(&self.word_steady, <int64_t>count * self.words, sizeof(int))
            and self.run.reserve(&self.all_steady, count, sizeof(int))
        ):
            return -1
        for index in range(<int64_t>count * widest):
            self.steady[index] = INT32_MAX
        for index in range(<int64_t>count * self.words):
            self.word_steady[index] = INT32_MAX
        for index in range(count):
            self.all_steady[index] = INT32_MAX
        return count

    cdef void close(self) noexcept nogil:
        self.run.release(&self.allowed)
        self.run.release(&self.steady)
        self.run.release(&self.word_steady)
        self.run.release(&self.all_steady)

    cdef inline const uint64_t* successors(self, int place, int first, int last, int tick) noexcept nogil:
        """Among the members from `first` to before `last`: those that may follow it, at some end in this tick."""
        cdef uint64_t* allowed = self.allowed + <int64_t>place * self.words
        cdef int* steady = self.steady + <int64_t>place * self.widest
        cdef int* words = self.word_steady + <int64_t>place * self.words
        cdef int word, other, latest
        if tick < self.all_steady[place]:
            self.all_steady[place] = 0
            for word in range((last - first + 63) // 64):
                if tick < words[word]:
                    latest = 0
                    for other in range(64 * word, min(64 * word + 64, last - first)):
                        if tick < steady[other] and has(allowed, other) != self.decide(
                            self.members[place], self.members[first + other], tick, &steady[other]
                        ):
                            flip(allowed, other)
                        latest = max(latest, steady[other])
                    words[word] = latest
                    self.run.work += 2 * min(last - first, 64)
                self.all_steady[place] = max(self.all_steady[place], words[word])
        return allowed

    cdef bint decide(self, int job, int other, int tick, int* steady) noexcept nogil:
        steady[0] = 0
        if is_ordered(self.kind) and (precedes(self.kind, job, other) or precedes(self.kind, other, job)):
            return precedes(self.kind, job, other)
        if job == other or not (<Problem>self.kind.problem).alike(job, other):
            return job != other
        cdef int64_t first = tick * self.tick, kink = last_kink(self.kind, job, other, first + self.tick - 1)
        cdef int64_t low = min(divide_up(max(kink + 1, 0), self.tick), tick), high = tick, middle
        cdef bint answer = self.at_either_end(job, other, tick)
        while kink >= first and not answer:
            answer = may_follow(self.kind, job, other, kink) or may_follow(self.kind, job, other, kink + 1)
            kink = last_kink(self.kind, job, other, kink)
        middle = low
        while low < high:
            if self.at_either_end(job, other, middle) == answer:
                high = middle
            else:
                low = middle + 1
            middle = (low + high) // 2
        steady[0] = low
        self.run.work += 60
        return answer

    cdef inline bint at_either_end(self, int job, int other, int64_t tick) noexcept nogil:
        return may_follow(self.kind, job, other, tick * self.tick) or (
            self.tick > 1 and may_follow(self.kind, job, other, (tick + 1) * self.tick - 1)
        )
