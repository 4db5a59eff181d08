"""A Cython caller on two machines that differ, for test_examples.py."""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memset

from twt_bnb cimport embed


def bounds(list prefix):
    cdef int64_t[6] times = [4, 6, 2, embed.CANNOT_RUN, 5, 3]
    cdef int64_t[3] weights = [1, 2, 3]
    cdef int64_t[3] dates = [3, 1, 2]
    cdef int64_t[18] setups = [0] * 9 + [2] * 9
    cdef int64_t[6] children
    cdef int[5] jobs = (prefix + [0] * 5)[:5]
    cdef embed.Problem problem
    cdef embed.Machines machines = embed.Machines(2, &times[0], &setups[0], NULL)
    memset(&problem, 0, sizeof(problem))
    problem.n, problem.weights, problem.due_dates = 3, weights, dates
    cdef embed.Bounder* bounder = embed.bounder_on(&problem, &machines, 0)
    own = embed.bound_children(bounder, jobs, len(prefix), INT64_MAX, 20, NULL, children)
    rows = embed.price_rows(bounder)
    embed.bounder_free(bounder)
    return rows, own, children
