"""A dynamic programme over sets and times for the whole model, and awkward instances in every mix of its features."""

import functools
import random

import numpy as np

import twt_bnb as twt

FEATURES = ("release", "deadline", "early", "fee", "no idle", "precedence", "setup")


def awkward_arguments(seed, most=7):
    """The seed's low bits choose the features. Few distinct values, zeros, and setups that reward a detour."""
    draw = random.Random(seed)
    has = {feature: seed >> bit & 1 for bit, feature in enumerate(FEATURES)}
    n = draw.randint(max(most - 3, 1), most) if draw.random() < 0.9 else draw.randint(0, 3)

    def each(*pools):
        pool = draw.choice(pools)
        return [draw.choice(pool) for _ in range(n)]

    p = each([1, 2], [0, 1, 2, 3], [3], [2, 4, 6], range(1, 9), range(1, 9), [7, 9, 33, 35])
    total = sum(p)

    def dates(*spans):
        low, high = draw.choice(spans)
        pool = [round(total * draw.uniform(low, high)) for _ in range(draw.choice([1, 2, 3, 30, 30]))]
        return each(pool)

    arguments = {
        "processing_times": p,
        "weights": each([1], [0, 1, 2], [1, 2, 3], range(1, 11), [0] if has["fee"] else [0, 0, 5]),
        "due_dates": dates((-0.2, 0.3), (0, 1), (0.2, 0.7), (0.5, 1.3), (1, 2.5)),
        "idle": not has["no idle"],
    }
    if has["release"]:
        spans = [(-0.3, 0.4), (-0.6, 0.7)] if has["no idle"] else [(-0.2, 0.5), (0, 1), (0, 2), (1, 1.5)]
        arguments["release_dates"] = dates(*spans)
    if has["deadline"]:
        starts = [max(start, 0) for start in arguments.get("release_dates", [0] * n)]
        room = dates((0, 0.8), (0.2, 1.2), (0.5, 2))
        arguments["deadlines"] = [
            None if draw.random() < 0.3 else sum(row) for row in zip(starts, p, room, strict=True)
        ]
    if has["early"]:
        arguments["earliness_weights"] = each([1], [0, 1, 2], range(1, 11), [0, 0, 7])
    if has["fee"]:
        arguments["late_fees"] = each([1], [0, 2, 4], range(1, 40), [0, 0, 100])
    if has["precedence"]:
        order, density = draw.sample(range(n), n), draw.choice([0.05, 0.15, 0.4])
        arguments["precedences"] = [(i, j) for at, j in enumerate(order) for i in order[:at] if draw.random() < density]
    if has["setup"]:
        pool, kind = draw.choice([[0, 1], [0, 0, 9], [2, 4], range(8)]), draw.choice(["job", "job", "family", "own"])
        size = draw.randint(1, 3) if kind == "family" else n
        row = functools.partial(draw.choices, pool, k=size)
        arguments["setups"] = row() if kind == "own" else [row() for _ in range(size)]
        arguments["first_setups"] = draw.choice([None, row()])
        arguments["families"] = each(range(size)) if kind == "family" else None
    return arguments


def cramped_arguments(seed, most=5):
    """So few jobs and values that dates, ends and costs coincide all the time. Most features are off."""
    draw = random.Random(seed)
    n = draw.randint(2, most)

    def each(*pool):
        return draw.choices(pool, k=n)

    extras = {
        "release_dates": each(0, 1, 2, 3),
        "deadlines": each(None, None, 3, 4, 5, 7),
        "earliness_weights": each(0, 0, 1, 2),
        "late_fees": each(0, 1, 2),
        "idle": False,
        "precedences": [tuple(draw.sample(range(n), 2))],
        "setups": [each(0, 0, 1, 2) for _ in range(n)],
    }
    return {
        "processing_times": draw.choice([each(0, 0, 1, 2, 2), each(1, 1, 2, 3)]),
        "weights": draw.choice([each(1, 2, 3), each(0, 1, 2)]),
        "due_dates": each(-1, *range(7)),
    } | {key: extras[key] for key in draw.choices([*extras, "release_dates", "earliness_weights"], k=seed % 3 + 1)}


def with_forbidden(arguments, seed):
    """With some setups of a matrix forbidden, first ones too."""
    draw, n = random.Random(seed), len(arguments["weights"])
    if not n:
        return arguments
    share = draw.choice([0.1, 0.3, 0.5, 0.7])
    if not (isinstance(setups := arguments.get("setups"), list) and setups and isinstance(setups[0], list)):
        size = draw.choice([n, 2, 3])
        setups = [draw.choices(draw.choice([[0], [0, 1, 4]]), k=size) for _ in range(size)]
        arguments = arguments | {
            "families": draw.choices(range(size), k=n) if size != n else None,
            "first_setups": None,
        }

    def thinned(row):
        return [None if draw.random() < share else time for time in row]

    first = arguments.get("first_setups") or [0] * len(setups)
    first = thinned(first) if isinstance(first, list) and seed % 3 == 0 else arguments.get("first_setups")
    return arguments | {"setups": [thinned(row) for row in setups], "first_setups": first}


def forbidden_arguments(seed, most=7):
    return with_forbidden(awkward_arguments(seed, most), seed)


class Model:
    """Costs by end time, as arrays with infinity where a job may not end. Its horizon is far too long on purpose."""

    def __init__(self, arguments, latest_start=0):
        self.p, self.idle = arguments["processing_times"], arguments.get("idle", True)
        self.n = n = len(self.p)
        self.pairs = arguments.get("precedences") or []
        setups, first, families = (arguments.get(key) for key in ("setups", "first_setups", "families"))
        own = setups is not None and families is None and not (setups and isinstance(setups[0], list))
        family = families or range(n)
        self.setups = [
            [
                setups[j] if own else setups[family[i]][family[j]] if setups and family[i] != family[j] else 0
                for j in range(n)
            ]
            for i in range(n)
        ]
        self.setups.append([first[family[j]] if first else setups[j] if own else 0 for j in range(n)])
        d, w = arguments["due_dates"], arguments["weights"]
        r, e, fee = (arguments.get(key) or [0] * n for key in ("release_dates", "earliness_weights", "late_fees"))
        deadlines = arguments.get("deadlines") or [None] * n
        longest = max(max(filter(None, row), default=0) for row in self.setups)
        self.varies = any(time != 0 for row in self.setups for time in row)
        self.releases, self.breaks = r, arguments.get("breaks") or []
        self.off = {slot for first, last in self.breaks for slot in range(first, last)}
        t = np.arange(max(latest_start, 0, *r, *d) + sum(self.p) + n * longest + len(self.off) + 5)
        self.costs = [
            np.where(
                (t - self.p[j] >= r[j]) & (t <= (np.inf if deadlines[j] is None else deadlines[j])),
                w[j] * np.maximum(t - d[j], 0) + e[j] * np.maximum(d[j] - t, 0) + fee[j] * (t > d[j]),
                np.inf,
            )
            for j in range(n)
        ]
        self.times = len(t)

    def free_at(self, start):
        return np.where(np.arange(self.times) == start, 0, np.inf)

    def done(self, time, work):
        """Slot by slot: when work that may begin then is over."""
        while work:
            time, work = time + 1, work - (time not in self.off)
        return time

    def soonest(self, time, previous, job):
        return self.done(max(self.done(time, self.setups[previous][job]), self.releases[job] * self.idle), self.p[job])

    def then(self, before, previous, job):
        if self.setups[previous][job] is None:
            return before + np.inf
        if self.off:
            after = np.full(self.times, np.inf)
            for time in np.flatnonzero(before < np.inf):
                if (end := self.soonest(time, previous, job)) < self.times:
                    after[end] = min(after[end], before[time])
            return after + self.costs[job]
        before = np.minimum.accumulate(before) if self.idle else before
        return np.r_[np.full(self.setups[previous][job] + self.p[job], np.inf), before][: self.times] + self.costs[job]

    def finish(self, costs, previous, jobs):
        """The cheapest way to run these jobs after arrivals with the given costs by time."""
        level = {(frozenset(jobs), previous): costs}
        for _ in jobs:
            deeper = {}
            for (left, last), before in level.items():
                for job in left - {j for i, j in self.pairs if i in left}:
                    key = left - {job}, job if self.varies else -1
                    deeper[key] = np.minimum(deeper.get(key, np.inf), self.then(before, last, job))
            level = deeper
        return min(costs.min() for costs in level.values())

    def best_after(self, prefix=()):
        """The optimum among schedules that start with the prefix, or infinity."""
        costs, previous = self.free_at(0), -1
        for place, job in enumerate(prefix):
            if any(j == job and i not in prefix[:place] for i, j in self.pairs):
                return np.inf
            costs, previous = self.then(costs, previous, job), job
        return self.finish(costs, previous, set(range(self.n)) - set(prefix))

    def cost_of_timing(self, sequence, ends):
        time, previous = 0, -1
        for job in sequence:
            soonest = self.soonest(time, previous, job)
            assert ends[job] >= soonest if self.idle else ends[job] == soonest
            time, previous = ends[job], job
        assert all(sequence.index(i) < sequence.index(j) for i, j in self.pairs)
        return sum(self.costs[job][ends[job]] for job in range(self.n))


@functools.cache
def solved(seed, most=7, arguments_of=awkward_arguments):
    """An instance, its model, and its optimum or infinity."""
    arguments = arguments_of(seed, most)
    model = Model(arguments)
    return twt.Instance(**arguments), model, model.best_after()
