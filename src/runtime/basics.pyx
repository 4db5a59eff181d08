"""Sorting, and arrays from Python."""

from libc.stdint cimport int64_t


cdef void sort_by(int* items, int count, const int64_t* keys) noexcept nogil:
    """Shell sort by keys[item], then by item. Unlike qsort, it never allocates."""
    cdef int stride = 1, index, place, item, other
    while stride < count // 4:
        stride = stride * 9 // 4 + 2
    while stride:
        for index in range(stride, count):
            item = items[index]
            place = index
            while place >= stride:
                other = items[place - stride]
                if keys[other] < keys[item] or (keys[other] == keys[item] and other < item):
                    break
                items[place] = other
                place -= stride
            items[place] = item
        stride = (stride - 1) * 4 // 9 if stride > 3 else stride > 1


cdef const void* data_of(bytes data, Py_ssize_t count, Py_ssize_t size) except NULL:
    """Arrays reach the core as bytes: immutable, so safe to read without the GIL."""
    if len(data) != count * size:
        raise ValueError(f"expected {count} items of {size} bytes, got {len(data)} bytes")
    return <const char*>data
