"""Machines that wait for each other: every order of the jobs, on every choice of machines, timed slot by slot."""

import functools
import math
import random

import twt_bnb as twt

from helpers.shop_oracle import ShopModel, morning_arguments, shop_arguments, with_breaks, with_forbidden_setups

_BASES = shop_arguments, with_breaks(shop_arguments), morning_arguments, with_breaks(morning_arguments)
_BASES += (with_forbidden_setups(shop_arguments),)


def linked_arguments(seed, most=6):
    """Any mix of the other features, with precedences that fork and join, lags, tools, or all three."""
    draw = random.Random(seed)
    arguments = _BASES[seed % len(_BASES)](seed // len(_BASES), most) | {"idle": True, "earliness_weights": None}
    n, heads = len(arguments["weights"]), arguments.get("frozen") or []
    frozen = [job for head in (heads if arguments["machines"] > 1 else [heads]) for job in head]
    order = frozen + draw.sample([job for job in range(n) if job not in frozen], n - len(frozen))
    density = draw.choice([0, 0.2, 0.4, 0.8])
    pairs = [(i, j) for at, j in enumerate(order) for i in order[:at] if draw.random() < density]
    if draw.random() < 0.4:  # as orders have them
        pairs = [(order[at - 1], order[at]) for at in range(1, n) if draw.random() < 0.6]
        arguments["weights"] = [0 if job in dict(pairs) else w + 1 for job, w in enumerate(arguments["weights"])]
    if "deadlines" in arguments:
        arguments["deadlines"] = [date and 2 * date + 3 for date in arguments["deadlines"]]
    lags = draw.choices(draw.choice([[0], [0, 1], [0, 2, 7]]), k=len(pairs))
    tools = draw.choices(draw.choice([[None], [None, 0], [0, 3, None], [1]]), k=n)
    return arguments | {"precedences": pairs, "lags": lags, "tools": tools}


def workshop_arguments(seed):
    """Three or four orders of up to three short steps, on few machines: enough for windows and the memo to act."""
    draw = random.Random(seed)
    m, pairs, weights, dues = draw.randint(2, 3), [], [], []
    while len(weights) < 7:
        first, steps = len(weights), draw.randint(1, 3)
        pairs += [(job, draw.choice([job + 1] * 3 + [first + steps - 1])) for job in range(first, first + steps - 1)]
        weights += [0] * (steps - 1) + [draw.randint(1, 3)]
        dues += [draw.randint(1, 8)] * steps
    n, centres = (
        len(weights),
        draw.choice([[[at] for at in range(m)]] * 2 + [[[0], list(range(1, m))], [[0], [1], [0, 1]]]),
    )
    choices = [(draw.choice([1, 2, 2, 3, 5] + [0] * (seed % 7 == 0)), draw.choice(centres)) for _ in range(n)]
    arguments = {
        "processing_times": [[time if at in centre else None for at in range(m)] for time, centre in choices],
        "weights": weights,
        "due_dates": dues,
        "machines": m,
        "idle": True,
        "precedences": pairs,
        "lags": draw.choices(draw.choice([[0], [0, 2]]), k=len(pairs)),
        "tools": draw.choices(draw.choice([[None], [None], [None, 0]]), k=n),
    }
    if seed % 3 == 0:
        setups = [[0, draw.randint(0, 3)], [draw.randint(1, 3), 0]]
        arguments |= {"families": draw.choices([0, 1], k=n), "setups": {at: setups for at in centres[-1]}}
    return arguments | ({"breaks": {0: [(2, 4), (7, 8)], 1: [(5, 9)]}} if seed % 4 == 0 else {})


class ListModel:
    def __init__(self, arguments):
        self.shop, self.n = ShopModel(arguments | {"precedences": []}), len(arguments["weights"])
        self.arcs, self.tools = list(zip(arguments["precedences"], arguments["lags"], strict=True)), arguments["tools"]
        fees, deadlines = (arguments.get(key) or [None] * self.n for key in ("late_fees", "deadlines"))
        self.jobs = list(zip(arguments["weights"], arguments["due_dates"], fees, deadlines, strict=True))

    def cost(self, job, end):
        weight, due, fee, deadline = self.jobs[job]
        return (
            math.inf if deadline is not None and end > deadline else (weight * (end - due) + (fee or 0)) * (end > due)
        )

    def then(self, sequences, ends, machine, job):
        """The job's end, and its cost with its setup."""
        model, sequence = self.shop.models[machine], sequences[machine]
        if (setup := model.setups[sequence[-1] if sequence else -1][job]) is None:
            return 0, math.inf
        held = [
            end for other, end in ends.items() if self.tools[job] is not None and self.tools[other] == self.tools[job]
        ]
        free = max([ends[sequence[-1]] if sequence else 0, *held])
        ready = [ends[first] + lag for (first, second), lag in self.arcs if second == job]
        end = model.done(max(model.done(free, setup), model.releases[job], *ready), model.p[job])
        return end, self.cost(job, end) + self.shop.setup_weight * setup

    def best(self, sequences=None, whole=True):
        """Among the schedules with these sequences, if any are given; or that begin with them."""
        level = {(((),) * self.shop.m, ()): 0}
        for _ in range(self.n):
            deeper = {}
            for (begun, timed), cost in level.items():
                ends = dict(timed)
                for job in set(range(self.n)) - set(ends) - {j for (i, j), _ in self.arcs if i not in ends}:
                    for machine, own in enumerate(begun):
                        wanted = sequences is None or sequences[machine][len(own) :][:1] == [job]
                        if not (wanted or whole):
                            wanted = len(own) >= len(sequences[machine]) and all(job not in each for each in sequences)
                        if wanted and self.shop.may_take(machine, job, own):
                            end, more = self.then(begun, ends, machine, job)
                            key = (
                                (*begun[:machine], (*own, job), *begun[machine + 1 :]),
                                tuple(sorted([*timed, (job, end)])),
                            )
                            deeper |= {key: cost + more} if more < math.inf else {}
            level = deeper
        return min(level.values(), default=math.inf)


@functools.cache
def solved_list(seed, most=5):
    """An instance, its model, and its optimum or infinity."""
    arguments = linked_arguments(seed, most)
    model = ListModel(arguments)
    return twt.Instance(**arguments), model, model.best()
