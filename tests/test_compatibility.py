"""What earlier releases offered, and what they wrote."""

import pickle
from pathlib import Path

import pytest
from surface import surface

import twt_bnb as twt

STORED = Path(__file__).parent / "stored"


def test_every_released_name_argument_flag_and_key_is_still_there():
    released = {line for path in STORED.glob("surface-*.txt") for line in path.read_text().splitlines()}
    assert len(released) > 400
    assert released - surface() == set()


def test_released_reading_options_are_still_taken(write):
    options = {"jobs": 1, "sheet": None, "start": "2026-03-02", "unit": "hours", "date_order": "dmy", "decimal": "."}
    jobs = twt.read(write("p,w,d\n2,3,03/03/2026\n"), encoding="utf-8", **options)
    assert jobs.due_dates.tolist() == [24]


def test_released_pickles_load():
    objects = pickle.loads((STORED / "objects-v1.pickle").read_bytes())
    jobs, result = twt.read(STORED / "instance-v1.json"), objects["result"]
    fresh = twt.solve(objects["instance"])
    assert objects["instance"] == result.instance == jobs
    assert hash(objects["instance"]) == hash(jobs)
    assert (result.status, result.objective) == ("optimal", fresh.objective)
    assert result.to_dict()["completion_times"] == fresh.completion_times.tolist()
    assert 0 < objects["bounder"].bound([0, 1], state=objects["state"]) <= jobs.cost(range(len(jobs)))


@pytest.mark.parametrize("name", ["schedule-v1.csv", "schedule-v1.xlsx"])
def test_released_schedules_read_back(name):
    jobs = twt.read(STORED / name)
    assert jobs.cost(range(len(jobs))) == twt.solve(twt.read(STORED / "instance-v1.json")).objective
