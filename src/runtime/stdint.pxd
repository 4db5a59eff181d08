# The build puts this in place of Cython's libc.stdint, which ranks int64_t as `long`. A literal is a `long` too, so
# Cython would keep results such as max(0, cost) in one, which has 32 bits on Windows.

cdef extern from "<stdint.h>" nogil:
    ctypedef signed char int8_t
    ctypedef signed short int16_t
    ctypedef signed int int32_t
    ctypedef signed long long int64_t
    ctypedef unsigned char uint8_t
    ctypedef unsigned short uint16_t
    ctypedef unsigned int uint32_t
    ctypedef unsigned long long uint64_t
    ctypedef size_t uintptr_t

    int32_t INT32_MIN, INT32_MAX
    int64_t INT64_MIN, INT64_MAX
    uint64_t UINT64_MAX
