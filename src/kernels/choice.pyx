"""Run-time choice among the portable and vector kernels."""

cdef extern from "kernels.h" nogil:
    const Kernels* twt_kernels_at(int level)

NAMES = ("portable", "neon", "avx2", "avx512")

cdef int level = 0


cdef const Kernels* chosen_kernels() noexcept nogil:
    return twt_kernels_at(level)


def available():
    """Names of the kernel sets that this processor runs, slowest first."""
    return [name for index, name in enumerate(NAMES) if twt_kernels_at(index) != NULL]


def current():
    return NAMES[level]


def use(name):
    """Choose the kernel set for runs that start from now on."""
    global level
    if name not in available():
        raise ValueError(f"no kernels named {name!r} on this processor; it has {', '.join(available())}")
    level = NAMES.index(name)


use(available().pop())
