"""The loops of lemma 20: a graph's arcs, their labels, and their removal."""

from libc.stdint cimport int32_t, int64_t, uint8_t

import numpy as np


cdef struct Arc:
    int32_t start, end, setup


def label_nodes(own_rows, step_rows, family_row, time_row, int64_t rate, bint waits):
    """Where any node may follow any: the cheapest path. Turns each node's cost, or NEVER, into that through it."""
    cdef int64_t* own = <int64_t*>address(own_rows)
    cdef const int64_t* steps = <int64_t*>address(step_rows)
    cdef const int64_t* family = <int64_t*>address(family_row)
    cdef const int64_t* times = <int64_t*>address(time_row)
    cdef int n = own_rows.shape[1], families = len(step_rows), before, job
    cdef int64_t horizon = len(own_rows) - 1, time, end, least, step, onward
    # By time and family, for a machine that is free then: the cheapest way there, and the cheapest on.
    head_rows = np.full((horizon + 1, families), NEVER, np.int64)
    tail_rows = np.zeros((horizon + 2, families), np.int64)
    cdef int64_t* heads = <int64_t*>address(head_rows)
    cdef int64_t* tails = <int64_t*>address(tail_rows)
    for time in range(horizon, -1, -1):
        for before in range(families):
            least = tails[(time + 1) * families + before] * waits
            for job in range(n):
                step = steps[before * n + job]
                end = time + step
                if end <= horizon and own[end * n + job] < NEVER:
                    onward = tails[end * families + family[job]]
                    least = min(least, own[end * n + job] + rate * (step - times[job]) + onward)
            tails[time * families + before] = least
    heads[families - 1] = 0
    for time in range(1, horizon + 1):
        for before in range(families if waits else 0):
            heads[time * families + before] = heads[(time - 1) * families + before]
        for job in range(n):
            least = NEVER
            for before in range(families if own[time * n + job] < NEVER else 0):
                step = steps[before * n + job]
                if step <= time and heads[(time - step) * families + before] < NEVER:
                    least = min(least, heads[(time - step) * families + before] + rate * (step - times[job]))
            least = plus(least, own[time * n + job])
            heads[time * families + family[job]] = min(heads[time * families + family[job]], least)
            own[time * n + job] = plus(least, tails[time * families + family[job]])
    return tails[families - 1]


def list_arcs(Costs costs, place_rows, step_rows, family_row, rule_rows, settled_row, time_row, int sink,
              int64_t least_load, guard):
    """A pair's rule is 0 if it is always allowed, 1 if the two may swap, and more if the second must come first."""
    cdef const Job* jobs = costs.jobs
    cdef const int32_t* places = <int32_t*>address(place_rows)
    cdef const int64_t* steps = <int64_t*>address(step_rows)
    cdef const int64_t* family = <int64_t*>address(family_row)
    cdef const uint8_t* rules = <uint8_t*>address(rule_rows)
    cdef const int64_t* times = <int64_t*>address(time_row)
    cdef const int64_t* settled = <int64_t*>address(settled_row)
    cdef int n = costs.n, families = len(step_rows), units = n + 2 * families, unit, job, before, count, index
    cdef int64_t horizon = len(place_rows) - 1, time, end, total = 0
    cdef bint follows, idle
    cdef int32_t here
    cdef Arc* arcs
    scratch, found = np.empty((units * (n + 3), 3), np.int32), []
    for time in range(horizon + 1):
        arcs, count = <Arc*>address(scratch), 0
        for unit in range(units):
            here, idle = places[time * units + unit], unit >= n + families
            before = family[unit] if unit < n else (unit - n) % families
            for job in range(n if here >= 0 else 0):
                end = time + steps[before * n + job]
                if end > horizon or places[end * units + job] < 0:
                    continue
                if unit < n:
                    follows = family[job] == before and job != unit and (
                        not rules[unit * n + job]
                        or (rules[unit * n + job] == 1 and costs.is_canonical(unit, job, time))
                    )
                else:
                    follows = end <= settled[job] if idle else family[job] != before
                arcs[count] = Arc(here, places[end * units + job], end - time - times[job])
                count += follows
            if here < 0:
                continue
            index = count
            arcs[count] = Arc(here, places[time * units + n + before], 0)
            count += unit < n
            if time < horizon and (
                not (jobs[unit].e and time < min(jobs[unit].d, jobs[unit].last)) if unit < n else idle or not time
            ):
                arcs[count], count = Arc(here, places[(time + 1) * units + n + families + before], 0), count + 1
            if time >= least_load and (unit < n or not time):
                arcs[count], count = Arc(here, sink, 0), count + 1
            for job in range(index, count):  # some of those vertices may not exist
                arcs[index] = arcs[job]
                index += arcs[job].end >= 0
            count = index
        found.append(scratch[:count].copy())
        total += count
        guard(36 * total)
    return np.concatenate(found)


cdef object tails_of(arc_rows, own_row, int64_t rate, end_rows):
    """By vertex: the cheapest path from it, included, to its sink; or NEVER. Setup time costs `rate`."""
    tail_row = np.full(len(own_row), NEVER, np.int64)
    tail_row[end_rows[:, 1]] = 0
    cdef int64_t* tails = <int64_t*>address(tail_row)
    cdef const int64_t* own = <int64_t*>address(own_row)
    cdef const Arc* arcs = <Arc*>address(arc_rows)
    cdef int64_t index, cost
    for index in range(len(arc_rows) - 1, -1, -1):
        if tails[arcs[index].end] < NEVER:
            cost = own[arcs[index].start] + rate * arcs[index].setup + tails[arcs[index].end]
            tails[arcs[index].start] = min(tails[arcs[index].start], cost)
    return tail_row


def kept_arcs(arc_rows, own_row, int64_t rate, end_rows, counts, cutoff):
    tail_row = tails_of(arc_rows, own_row, rate, end_rows)
    cheapest = tail_row[end_rows[:, 0]]
    if cheapest.max() == NEVER or cheapest @ counts > cutoff:
        return None
    # A vertex's budget is the most that a path from it may cost, with each other machine on its cheapest.
    budget_row, kept_rows = np.full(len(own_row), -NEVER, np.int64), np.empty_like(arc_rows)
    budget_row[end_rows[:, 0]] = cheapest + (cutoff - cheapest @ counts)
    cdef int64_t* budgets = <int64_t*>address(budget_row)
    cdef const int64_t* tails = <int64_t*>address(tail_row)
    cdef const int64_t* own = <int64_t*>address(own_row)
    cdef const Arc* arcs = <Arc*>address(arc_rows)
    cdef Arc* kept = <Arc*>address(kept_rows)
    cdef int64_t index, count = 0, budget
    for index in range(len(arc_rows)):
        budget = budgets[arcs[index].start] - own[arcs[index].start] - rate * arcs[index].setup
        if tails[arcs[index].end] <= budget:
            budgets[arcs[index].end] = max(budgets[arcs[index].end], budget)
            kept[count], count = arcs[index], count + 1
    return kept_rows[:count]
