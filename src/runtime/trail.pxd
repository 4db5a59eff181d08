cimport cython
from libc.stdint cimport int64_t


cdef enum StepKind:
    # What follows each in the trail.
    PRICED   # the root's prices, which trimmed the windows or gave a bound
    CHANGED_OVER  # the length of a period, and prices at which changeovers were paid for
    CLOCKED  # the tick of a coarse clock, and its rates
    BUCKETED  # the tick of a clock of buckets, how many share a rate, and the rates; see `Buckets.note` too
    LABELLED  # multipliers, then those of the precedences, at which nodes were removed or that gave a bound
    TIMED    # the ticks in a period. The precedences' multipliers by period are now those that follow:
    ORDERED  # two jobs, a first period, and their multipliers from there on
    SEARCHED  # the bound that a search of the network proved, the span of an epoch, and the tracked jobs
    SPLIT    # a job and a time
    RESUMED  # the place of an open branch, which the last one then takes
    GAVE_UP  # the bound that the branches proved. No later step builds on them
    REPRICED  # a prefix's prices, where they differ from its parent's, from the first stretch that it can use
    VISITED  # a prefix's last job, first and last end, the number of its prices among the repriced, and its set
    SWEPT    # on several machines: the bound that a beam proved, whether it ran backward, and whether at the root
    ENTERED  # and of the capacity search: a node's parent, the job that led to it, and its prices


@cython.final
cdef class Trail(Memory):
    cdef int detail  # 0 for no trail, 1 for all but the capacity search's, and 2 for all
    cdef int64_t* words
    cdef int64_t count
    cdef bint lost   # it outgrew its memory

    cdef int64_t* add(self, StepKind kind, int64_t size) noexcept nogil
    cdef void copy(self, StepKind kind, const int64_t* values, int64_t size) noexcept nogil
    cdef object entries(self)
