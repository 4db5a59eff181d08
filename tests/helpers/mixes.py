"""Instances of every kind, each with an oracle for the best completion of a prefix."""

import functools
import random

import twt_bnb as twt

from helpers.list_oracle import ListModel, linked_arguments
from helpers.shop_oracle import (
    ShopModel,
    cramped_shop_arguments,
    identical_arguments,
    morning_arguments,
    shop_arguments,
    with_breaks,
    with_forbidden_setups,
)

UNLINKED = [shop_arguments, morning_arguments, with_breaks(morning_arguments), with_forbidden_setups(morning_arguments)]
UNLINKED += [cramped_shop_arguments, morning_arguments, identical_arguments]
LATEST_START = 12


@functools.cache
def unlinked(seed):
    """The arguments, the instance and its model."""
    arguments = UNLINKED[seed % len(UNLINKED)](seed // 2, 6)
    return arguments, twt.Instance(**arguments), ShopModel(arguments, LATEST_START)


def any_mix(seed):
    """An instance, and a function from a prefix to the cost of its best completion."""
    if seed % 5:
        _, jobs, model = unlinked(seed)
        return jobs, model.best_after
    arguments = linked_arguments(seed // 5, 5)
    return twt.Instance(**arguments), functools.partial(ListModel(arguments).best, whole=False)


def some_prefix(jobs, draw: random.Random):
    """Mostly short, and mostly after the frozen jobs."""
    heads = [jobs.frozen] if len(jobs.machines) == 1 else jobs.frozen
    prefix = [list(head[: draw.choice([0, 1, 9, 9])]) for head in heads]
    left = sorted(set(range(len(jobs))).difference(*prefix))
    for job in draw.sample(left, min(draw.choice([0, 1, 1, 2, 3, 9]), len(left))):
        draw.choice(prefix).append(job)
    return prefix
