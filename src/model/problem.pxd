cimport cython
from libc.stdint cimport int64_t, uint64_t

from .runtime cimport Memory, has


cdef struct Pair:
    int first, second


@cython.final
cdef class Problem:
    # Nothing here changes once it is made, so threads share it freely.
    cdef Memory memory
    cdef tuple arguments  # to pickle it
    cdef Job* jobs        # and then, as job n, a unit of idle time
    cdef readonly int n
    cdef int units        # what a path is made of: the jobs, and idle time if the machine waits
    cdef int words        # 64-bit words in a set of those
    cdef readonly int64_t horizon  # some optimum has ended by then
    cdef int64_t total_length
    cdef int64_t anchor   # the latest start that any job can be worth waiting for
    cdef int64_t total_weight, total_fee  # of each job's steeper side, and of its jump
    cdef int64_t ceiling  # more than any schedule costs

    # Setups, less the part that is in each job's length. Without them `changes` is NULL, and a subset has one family.
    # A forbidden one is longer than the horizon.
    cdef int families
    cdef int* family
    cdef int* members      # the jobs, family by family,
    cdef int* first_member  # and where each family begins
    cdef int64_t* changes  # from one family to another
    cdef int64_t* lead     # by job: added to those
    cdef int64_t* opening  # by job: its setup if it comes first
    cdef int64_t* longest  # by job: its longest that is allowed

    cdef Pair* pairs       # precedences. Those into a job come before those out of it
    cdef int pair_count
    cdef uint64_t* before  # for each job, all that they put before it. NULL without them

    cdef readonly bint batched  # it has setups, and its families have two jobs or more on average
    cdef bint may_wait     # the machine is allowed to
    cdef readonly bint waits  # and may need to
    cdef bint early, released, limited  # some job has an earliness weight; a release date; that or a deadline
    cdef bint sooner_is_better  # the same jobs can always follow a prefix that ends sooner, at no more cost
    cdef bint packed       # every schedule fills the horizon
    cdef bint simple       # and every order is one
    cdef readonly bint plain  # tardiness alone

    cdef int open(self, int n) except -1
    cdef int load_setups(self, bytes family, bytes changes, bytes lead, bytes opening, int64_t most) except -1
    cdef int summarise(self) except -1
    cdef int order(self, const Pair* pairs, int count) except -1
    cdef Problem subset(self, list positions)

    cdef inline int64_t setup(self, int previous, int job) noexcept nogil:
        """`previous` is -1 for the first job."""
        if not self.changes:
            return 0
        if previous < 0:
            return self.opening[job]
        return self.changeover(self.family[previous], self.family[job]) + self.lead[job]

    cdef inline bint forbids(self, int previous, int job) noexcept nogil:
        return self.setup(previous, job) > self.horizon

    cdef inline int64_t changeover(self, int family, int following) noexcept nogil:
        return self.changes[family * self.families + following] if self.changes else 0

    cdef inline int64_t time_in_batch(self, int job) noexcept nogil:
        """What a job takes once the machine is set up for its family."""
        return self.lead[job] + self.jobs[job].length

    cdef inline const int* members_of(self, int family, int* count) noexcept nogil:
        count[0] = self.first_member[family + 1] - self.first_member[family]
        return self.members + self.first_member[family]

    cdef inline bint alike(self, int one, int other) noexcept nogil:
        """Whether two jobs can change places, wherever they stand, and leave every setup as it is."""
        return not self.changes or (
            self.family[one] == self.family[other] and self.opening[one] == self.opening[other]
            and not (self.lead[one] or self.lead[other])
        )

    cdef inline int family_of(self, int job) noexcept nogil:
        return self.family[job] if self.changes else 0

    cdef inline int64_t longest_setup(self, int job) noexcept nogil:
        return self.longest[job] if self.changes else 0

    cdef inline int64_t most_time(self, int job) noexcept nogil:
        return self.jobs[job].length + self.longest_setup(job)

    cdef inline bint precedes(self, int first, int second) noexcept nogil:
        return self.before != NULL and has(self.before + <int64_t>second * self.words, first)


cdef void* copy_of(Memory memory, const void* source, int64_t count, int64_t size) except NULL
