"""Sorting, squares of bits, and arrays from Python."""

from libc.stdint cimport int64_t, uint64_t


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


cdef void transpose(uint64_t* square) noexcept nogil:
    """Of 64 by 64 bits, by swapping the corners of ever smaller squares."""
    cdef uint64_t low = 0xFFFFFFFFULL, swapped
    cdef int size = 32, row
    while size:
        row = 0
        while row < 64:
            swapped = ((square[row] >> size) ^ square[row + size]) & low
            square[row] ^= swapped << size
            square[row + size] ^= swapped
            row = (row + size + 1) & ~size
        size >>= 1
        low ^= low << size


cdef bint transpose_word(uint64_t* to, const uint64_t* source, int rows, int words, int word) noexcept nogil:
    """Set 64 rows of a square of bits from one word of each row of another. Says whether any changed."""
    cdef uint64_t[64] square
    cdef uint64_t changed = 0
    cdef uint64_t* target
    cdef int64_t block, row
    for block in range(words):
        for row in range(64):
            square[row] = source[(64 * block + row) * words + word] if 64 * block + row < rows else 0
        transpose(square)
        for row in range(min(64, rows - 64 * word)):
            target = to + (64 * word + row) * words + block
            changed, target[0] = changed | (target[0] ^ square[row]), square[row]
    return changed != 0


cdef double kth_least(double* values, int64_t count, int64_t rank) noexcept nogil:
    """By Hoare's selection, which reorders the values."""
    cdef int64_t first = 0, last = count - 1, low, high
    cdef double pivot
    while first < last:
        low, high, pivot = first, last, values[rank]
        while low <= high:
            while values[low] < pivot:
                low += 1
            while values[high] > pivot:
                high -= 1
            if low <= high:
                values[low], values[high] = values[high], values[low]
                low, high = low + 1, high - 1
        first, last = low if high < rank else first, high if rank < low else last
    return values[rank]
