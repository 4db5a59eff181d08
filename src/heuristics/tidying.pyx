"""Among schedules of equal cost, seeks less setup time, and then evener loads. It proves nothing."""

from libc.math cimport INFINITY

from .model cimport Problem, first_part
from .runtime cimport INTERRUPTED, RUNNING, TIME_LIMIT, Stop, data_of

cdef double TIDY_WORK = 20_000      # for each job, in the first cooling
cdef double MOST_TIDY_WORK = 1e9
cdef double PARTING_WORK = 1e7      # once a time limit has passed
cdef double TIDY_GAIN = 0.01        # that earns a longer cooling
cdef double TIDY_COLD = 0.05        # its last temperature, against its first


def tidied(Problem problem, bytes sequence, dict limits):
    """The outcome of a run that only tidies a schedule of one machine."""
    cdef Cooler cooler = Cooler(first_part(problem, limits))
    cooler.best.takes_ties = True
    cooler.best.offer(<const int*>data_of(sequence, problem.n, sizeof(int)))
    if problem.changes and cooler.open():
        with nogil:
            cooler.run.poll()
            tidy(cooler)
    return cooler.best.outcome()


cdef void tidy(Cooler cooler) noexcept nogil:
    """The best schedule, once the run is over."""
    cdef Stop stop = cooler.run.stop
    cdef int n = cooler.n, m = cooler.m, machine
    cdef double length = (cooler.shop.total_length + 1.0) / n, wall = 8.0 * cooler.shop.longest * n
    cdef double most = PARTING_WORK if stop == TIME_LIMIT else MOST_TIDY_WORK, setup = 0
    cooler.plan.load(cooler.best.sequence)
    for machine in range(m):
        setup += <double>cooler.plan.lines[machine].after[cooler.plan.lines[machine].count].setups / n
    cooler.run.stop, cooler.run.uninterruptible = RUNNING, stop == TIME_LIMIT
    if lower(cooler, Energy(wall, 1, 0, 0), setup, most) and m > 1:
        lower(cooler, Energy(1e4 * wall, wall, 0, m / (2 * length * n)), length / 20, most / 4)
    cooler.run.uninterruptible = False
    cooler.plan.write(cooler.schedule)
    if cooler.run.stop != INTERRUPTED:
        cooler.run.stop = stop
    cooler.best.takes_ties = True
    cooler.best.offer(cooler.schedule)


cdef bint lower(Cooler cooler, Energy rates, double heat, double most) noexcept nogil:
    """Leave in the plan the best that ever longer coolings find, while they gain. False if the run stops."""
    cdef double work = min(TIDY_WORK * cooler.n, most), cost = cooler.plan.cost(), before, after
    cdef Energy aim = Energy(0, rates.setups, 0, rates.square)
    while heat and work <= most and cooler.run.stop == RUNNING:
        cooler.plan.write(cooler.schedule)
        before = cooler.plan.weigh(aim)
        cooler.anneal(Cooling(work, 0, heat, TIDY_COLD * heat), rates)
        after = cooler.plan.weigh(aim) if cooler.plan.cost() <= cost else INFINITY
        if after >= before and cooler.plan.cost() >= cost:
            cooler.plan.load(cooler.schedule)
        if after > (1 - TIDY_GAIN) * before:
            break
        work, most, cost = GROWTH * work, most - work, cooler.plan.cost()
    return cooler.run.stop == RUNNING
