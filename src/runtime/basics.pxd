from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memmove


cdef inline uint64_t scramble(uint64_t bits) noexcept nogil:
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline int64_t divide_up(int64_t value, int64_t divisor) noexcept nogil:
    return (value + divisor - 1) // divisor if value > 0 else -(-value // divisor)


cdef inline void reverse(int* items, int count) noexcept nogil:
    cdef int index
    for index in range(count // 2):
        items[index], items[count - 1 - index] = items[count - 1 - index], items[index]


cdef inline void shift(int* sequence, int source, int target) noexcept nogil:
    cdef int job = sequence[source]
    if source < target:
        memmove(sequence + source, sequence + source + 1, (target - source) * sizeof(int))
    else:
        memmove(sequence + target + 1, sequence + target, (source - target) * sizeof(int))
    sequence[target] = job


cdef inline bint has(const uint64_t* members, int index) noexcept nogil:
    return (members[index >> 6] >> (index & 63)) & 1


cdef inline void flip(uint64_t* members, int index) noexcept nogil:
    members[index >> 6] ^= (<uint64_t>1) << (index & 63)


cdef double kth_least(double* values, int64_t count, int64_t rank) noexcept nogil
cdef void sort_by(int* items, int count, const int64_t* keys) noexcept nogil
cdef const void* data_of(bytes data, Py_ssize_t count, Py_ssize_t size) except NULL
cdef bint transpose_word(uint64_t* to, const uint64_t* source, int rows, int words, int word) noexcept nogil
