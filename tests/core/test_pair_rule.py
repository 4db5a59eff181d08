"""The times at which the rule for two neighbours changes its answer, against a walk over all times."""

import random

import twt_bnb as twt
from twt_bnb.model.instance import whole_numbers

HORIZON = 40


def test_each_turn_is_found_from_either_side():
    turns = 0
    for seed in range(300):
        draw = random.Random(seed)

        def pair(least, most, draw=draw):
            return [draw.randint(least, most) for _ in range(2)]

        choices = {"earliness_weights": pair(0, 3), "late_fees": pair(0, 6), "release_dates": pair(0, 15)}
        choices["deadlines"] = pair(20, HORIZON)
        features = {name: values for name, values in choices.items() if draw.random() < 0.5}
        problem = whole_numbers(twt.Instance(pair(1, 5), pair(0, 3), pair(0, 25), **features)).problem
        answers = [problem.pair_rule(0, 1, time, time)[0] for time in range(HORIZON + 1)]
        for time in range(HORIZON + 1):
            limit = draw.randint(0, HORIZON)
            way = range(time, limit + 1) if limit > time else range(time, limit - 1, -1)
            turn = next((other for other in way if answers[other] != answers[time]), -1)
            assert problem.pair_rule(0, 1, time, limit) == (answers[time], turn), seed
            turns += turn >= 0
    assert turns > 1000
