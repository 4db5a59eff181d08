from libc.stdint cimport int64_t


cdef int find_families(Problem problem, const int64_t* given, int size, int64_t most) except -1
cdef int list_members(Problem problem) except -1
