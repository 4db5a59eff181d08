"""Several machines: each one's cheapest way to run each set of jobs, and the cheapest way to deal the sets out."""

import functools
import math
import random

import numpy as np

import twt_bnb as twt

from helpers.feature_oracle import Model, awkward_arguments, cramped_arguments, with_forbidden

# Releases, deadlines, earliness, fees, no idle time, setups; and whether the machines differ.
MIXES = 128


def shop_arguments(seed, most=7):
    """The seed's low bits choose the features. Dates are drawn for one machine, and then shared among them all."""
    mix, draw = seed % MIXES, random.Random(seed)
    arguments = awkward_arguments(mix % 32 + 64 * (mix // 32 % 2) + MIXES * seed, most)
    m = draw.choice([2, 2, 3])
    for key in "due_dates", "release_dates", "deadlines":
        if key in arguments and draw.random() < 0.85:
            arguments[key] = [date and -(-date // (m - (key == "deadlines") / 2)) // 1 for date in arguments[key]]
            arguments[key] = [date if date is None else int(date) for date in arguments[key]]
    if draw.random() < 0.8:
        arguments["processing_times"] = [max(time, 1) for time in arguments["processing_times"]]
    return _on_machines(arguments, m, mix >= 64, draw)


def cramped_shop_arguments(seed, most=6):
    arguments, draw = cramped_arguments(seed, most), random.Random(seed)
    arguments.pop("precedences", None)
    arguments["due_dates"] = [date // 2 for date in arguments["due_dates"]]
    return _on_machines(arguments, draw.choice([2, 2, 3]), draw.random() < 0.4, draw)


def identical_arguments(seed, most=10):
    """Tardiness alone, or with fees and deadlines, so that list scheduling holds."""
    draw = random.Random(seed)
    n, m = draw.randint(most - 2, most), draw.choice([2, 3, 3, 4])
    p = draw.choices(draw.choice([[1, 2], [2, 3, 5], range(1, 10)]), k=n)
    dates = [round(sum(p) / m * draw.uniform(0.1, 1.1)) for _ in range(draw.choice([1, 2, 3, 30]))]
    arguments = {"processing_times": p, "due_dates": draw.choices(dates, k=n), "machines": m}
    arguments["weights"] = draw.choices(draw.choice([[1], [0, 1, 2], range(1, 6)]), k=n)
    more = {"late_fees": draw.choices([0, 2, 5], k=n), "deadlines": draw.choices([None, sum(p) // m + 2], k=n)}
    return arguments | (more if seed % 4 == 0 else {})


def morning_arguments(seed, most=7):
    """With frozen jobs, a setup weight or both, on 1 to 3 machines. One machine may have precedences too."""
    draw = random.Random(seed)
    arguments = shop_arguments(seed, most) if seed % 3 else awkward_arguments(seed // 3, most) | {"machines": 1}
    n, m = len(arguments["weights"]), arguments["machines"]
    if draw.random() < 0.7:
        arguments["processing_times"] = [row or 1 for row in arguments["processing_times"]]
    heads, pairs = [[] for _ in range(m)], arguments.get("precedences", ())
    for job in draw.sample(range(n), min(n, draw.choice([0, 1, 2, 4]))):
        machine, row = draw.randrange(m), arguments["processing_times"][job]
        if not (isinstance(row, list) and row[machine] is None) and all(i in heads[0] for i, j in pairs if j == job):
            heads[machine].append(job)
    return arguments | {"setup_weight": draw.choice([0, 1, 1, 4]), "frozen": heads if m > 1 else heads[0]}


def with_breaks(arguments_of):
    """Breaks that touch, overlap, begin at 0, or begin just as some jobs and setups end. Machines may share them."""

    def arguments(seed, most):
        given, draw = arguments_of(seed, most) | {"idle": True, "earliness_weights": None}, random.Random(seed)
        times = [time for row in given["processing_times"] for time in np.ravel(row).tolist() if time] or [1]

        def spans():
            found, time = [], draw.choice([0, 0, 1, 2, *times])
            for _ in range(draw.choice([0, 1, 2, 3, 8])):
                found.append((time, time := time + draw.choice([0, 1, 1, 2, 3, 5, 12])))
                time += draw.choice([0, 1, 2, -1, *draw.choices(times, k=4), sum(draw.choices(times, k=2))])
            return draw.sample(found, len(found))

        shared = spans()
        own = {machine: shared if draw.random() < 0.3 else spans() for machine in range(given["machines"])}
        return given | {"breaks": shared if draw.random() < 0.25 else own}

    return arguments


def with_forbidden_setups(arguments_of):
    return lambda seed, most: with_forbidden(arguments_of(seed, most), seed)


def _on_machines(arguments, m, differ, draw):
    if differ:
        columns = []
        for _ in range(m):
            changes = draw.choice([[0], [0, 1], [0, 0, 2, None], [0, None]])
            drawn = [(time, draw.choice(changes)) for time in arguments["processing_times"]]
            columns.append([None if change is None else time + change for time, change in drawn])
        columns[-1] = draw.choice([columns[-1], columns[0]])
        rows = zip(zip(*columns, strict=True), arguments["processing_times"], strict=True)
        arguments["processing_times"] = [list(row) if set(row) != {None} else [time] * m for row, time in rows]
    if differ and arguments.get("setups") and draw.random() < 0.6:
        setups, first = np.array(arguments["setups"]), arguments.get("first_setups")
        arguments["setups"] = {0: setups.tolist(), m - 1: draw.choice([setups.T, setups[::-1], setups + 1]).tolist()}
        arguments["first_setups"] = first and {0: first}
    return arguments | {"machines": m}


class ShopModel:
    def __init__(self, arguments, latest_start=0):
        self.n, self.m = len(arguments["weights"]), arguments["machines"]
        self.times = [row if isinstance(row, list) else [row] * self.m for row in arguments["processing_times"]]
        self.setup_weight, frozen = arguments.get("setup_weight", 0), arguments.get("frozen") or []
        self.heads = (frozen if self.m > 1 else [frozen]) or [[]] * self.m
        self.models = []
        for machine in range(self.m):
            own = {key: value.get(machine) if isinstance(value, dict) else value for key, value in arguments.items()}
            own["processing_times"] = [row[machine] or 0 for row in self.times]
            self.models.append(Model(own, latest_start))

    def may_take(self, machine, job, done):
        head = self.heads[machine]
        in_turn = job == head[len(done)] if len(done) < len(head) else all(job not in other for other in self.heads)
        ready = all(first in done for first, second in self.models[machine].pairs if second == job)
        return in_turn and ready and self.times[job][machine] is not None

    def then(self, model, costs, last, job):
        return model.then(costs, last, job) + self.setup_weight * (model.setups[last][job] or 0)

    def by_set(self, machine, prefix, jobs, start=0, last=None):
        """The least cost of the prefix, and then each subset of the jobs."""
        model, last = self.models[machine], -1 if last is None else last
        costs = model.free_at(start)
        for job in prefix:
            allowed = self.may_take(machine, job, set(prefix[: prefix.index(job)]))
            costs, last = self.then(model, costs, last, job) + (0 if allowed else math.inf), job
        level, least = {(frozenset(), last): costs}, {}
        while level:
            deeper = {}
            for (done, last), before in level.items():
                least[done] = min(least.get(done, math.inf), before.min())
                for job in (job for job in jobs - done if self.may_take(machine, job, {*prefix, *done})):
                    key = done | {job}, job if model.varies else -1
                    deeper[key] = np.minimum(deeper.get(key, np.inf), self.then(model, before, last, job))
            level = deeper
        return least

    def best_after(self, prefixes=None, jobs=None, start=0, lasts=None):
        """`start` may be a list, with one for each machine."""
        starts, lasts = np.broadcast_to(start, self.m).tolist(), lasts or [None] * self.m
        prefixes = prefixes or [[]] * self.m
        jobs = frozenset(range(self.n) if jobs is None else jobs).difference(*prefixes)
        masks = {job: 1 << place for place, job in enumerate(jobs)}
        sets, best = np.arange(2 ** len(jobs)), np.where(np.arange(2 ** len(jobs)), np.inf, 0)
        for machine, prefix in enumerate(prefixes):
            more = np.full(len(sets), np.inf)
            for chosen, cost in self.by_set(machine, prefix, jobs, starts[machine], lasts[machine]).items():
                mask = sum(masks[job] for job in chosen)
                free = sets[sets & mask == 0]
                more[free | mask] = np.minimum(more[free | mask], best[free] + cost)
            best = more
        return best[-1]

    def cost_of_timing(self, sequences, ends):
        total = 0
        assert sorted(job for sequence in sequences for job in sequence) == list(range(self.n))
        for machine, (model, sequence) in enumerate(zip(self.models, sequences, strict=True)):
            assert sequence[: len(self.heads[machine])] == self.heads[machine]
            time, previous = 0, -1
            for job in sequence:
                soonest = model.soonest(time, previous, job)
                assert ends[job] >= soonest if model.idle else ends[job] == soonest
                total += self.setup_weight * model.setups[previous][job]
                time, previous, total = ends[job], job, total + model.costs[job][ends[job]]
        return total


@functools.cache
def solved_shop(seed, most=7, arguments_of=shop_arguments):
    """An instance, its model, and its optimum or infinity."""
    arguments = arguments_of(seed, most)
    model = ShopModel(arguments)
    return twt.Instance(**arguments), model, model.best_after()
