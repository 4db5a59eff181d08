"""`promise`, against enumeration under each deadline."""

import math
import random
from collections import Counter

import pytest

import twt_bnb as twt

from helpers.list_oracle import ListModel, linked_arguments
from helpers.shop_oracle import ShopModel, morning_arguments, shop_arguments

KINDS = {
    "linked": (lambda seed: linked_arguments(seed, 5), lambda arguments: ListModel(arguments).best()),
    "several": (lambda seed: shop_arguments(seed, 6), lambda arguments: ShopModel(arguments).best_after()),
    "morning": (lambda seed: morning_arguments(seed, 6), lambda arguments: ShopModel(arguments).best_after()),
}


def others_by(arguments, job, deadline):
    """The job costs nothing, but must end by then."""
    n = len(arguments["weights"])
    own = {key: list(arguments[key]) for key in ("weights", "late_fees", "earliness_weights") if arguments.get(key)}
    for values in own.values():
        values[job] = 0
    deadlines = list(arguments.get("deadlines") or [None] * n)
    deadlines[job] = min((each for each in (deadline, deadlines[job]) if each is not None), default=None)
    return arguments | own | {"deadlines": deadlines}


@pytest.mark.parametrize("kind", KINDS)
def test_each_promise_is_proved_and_agrees_with_enumeration(kind):
    (draw, best), kinds = KINDS[kind], Counter()
    for seed in range(0, 390, 3 if kind != "morning" else 2):
        jobs = twt.Instance(**(arguments := draw(seed)))
        if not (lasts := sorted(set(range(len(jobs))) - {first for first, _ in jobs.precedences})):
            continue
        job = random.Random(seed).choice(lasts)
        found, least = twt.promise(jobs, job, None), best(others_by(arguments, job, None))
        assert bool(found) == (least < math.inf), seed
        for each in found:
            assert each.proved and each.result.status == "optimal", seed
            assert each.cost == best(others_by(arguments, job, each.end)) == least + each.extra_cost, seed
            assert each.result.completion_times[job] <= each.end, seed
            assert each.result.instance.cost(each.result) == each.cost, seed
            kinds[each.kind] += 1
        if found:
            assert best(others_by(arguments, job, found[0].end - 1)) == math.inf, seed
            assert best(others_by(arguments, job, found[-1].end - 1)) > least == found[-1].cost, seed
    assert min(kinds.values()) > 2 and len(kinds) == 3


BOOK = """order,minutes,weight,due date
Gate,60,1,2026-03-16 09:00
Sign,60,2,2026-03-16 10:00
Rush,30,,
"""


def test_a_new_order_needs_no_due_date_but_the_others_do(write, cli):
    flags = "--start", "2026-03-16 08:00", "--columns", "p=minutes", "--unit", "minutes"
    ran = cli("promise", write(BOOK), "--order", "Rush", "--json", *flags)
    assert [(each["ends_at"], each["cost"], each["makes_late"]) for each in ran.objects] == [
        ("2026-03-16T08:30:00", 90, ["Sign", "Gate"]),
        ("2026-03-16T09:30:00", 60, ["Sign"]),
        ("2026-03-16T10:30:00", 0, []),
    ]
    assert "Mon 2026-03-16 10:30" in cli("promise", write(BOOK), "--order", "Rush", *flags).out
    refused = cli("promise", write(BOOK), "--order", "Gate", *flags)
    assert refused.code == 2 and "row 4" in refused.err


def test_an_order_of_several_steps_goes_by_its_name(write):
    text = "order,step,machine,p,d\nA,1,Saw,2,9\nA,2,Drill,3,9\nB,1,Saw,4,4\nB,2,Drill,1,5\nC,1,Saw,1,\nC,2,Drill,1,\n"
    jobs = twt.read(write(text), machines="auto", undated="C")
    assert [(each.end, each.cost) for each in twt.promise(jobs, "C")] == [(2, 2), (6, 1), (10, 0)]
    assert twt.promise(jobs, "C/1")[0].end == 2
    with pytest.raises(twt.InputError, match="no orders are called 'D'"):
        twt.promise(jobs, "D")


def test_with_no_time_the_answers_are_still_true():
    jobs = twt.generate(150, 0.6, 0.4, 1, machines=3, max_setup=30, families=6)
    found = twt.promise(jobs, 7, 0)
    assert found and not any(each.proved for each in found)
    assert all(each.result.instance.cost(each.result) == each.cost for each in found)
