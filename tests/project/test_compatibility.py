"""What earlier releases offered, and what they wrote. Versions 1, 2 and 3 are from a258e2f, a061e4c and 00eac2f."""

import importlib
import json
import pickle

import pytest

import twt_bnb as twt

from helpers.paths import STORED
from helpers.surface import keys, surface


def stored(name):
    return json.loads((STORED / name).read_text("utf-8"))


def test_every_released_name_argument_flag_and_key_is_still_there():
    released = {line for path in STORED.glob("surface-*.txt") for line in path.read_text("utf-8").splitlines()}
    assert len(released) > 400
    assert released - surface() == set()


@pytest.mark.parametrize(
    "path",
    [
        *("instance.Instance", "result.Result", "solving.solve", "loading.read", "generator.generate", "plot.gantt"),
        *("dual.lower_bound", "bounder.Bounder", "methods.Annealing", "errors.InputError", "proofs.checker.verify"),
        "parallel.batch.solve_many",
    ],
)
def test_public_names_import_from_their_released_modules(path):
    module, _, name = path.rpartition(".")
    home = twt.plot if module == "plot" else twt
    assert getattr(importlib.import_module(f"twt_bnb.{module}"), name) is getattr(home, name)


def test_released_reading_options_are_still_taken(write):
    options = {"jobs": 1, "sheet": None, "start": "2026-03-02", "unit": "hours", "date_order": "dmy", "decimal": "."}
    jobs = twt.read(write("p,w,d\n2,3,03/03/2026\n"), encoding="utf-8", **options)
    assert jobs.due_dates.tolist() == [24]


@pytest.mark.parametrize("version", [1, 2])
def test_released_pickles_load(version):
    objects = pickle.loads((STORED / f"objects-v{version}.pickle").read_bytes())
    jobs, result = twt.read(STORED / f"instance-v{version}.json"), objects["result"]
    fresh = twt.solve(objects["instance"])
    assert objects["instance"] == result.instance == jobs
    assert hash(objects["instance"]) == hash(jobs)
    assert (result.status, result.objective) == ("optimal", fresh.objective)
    assert result.to_dict()["completion_times"] == fresh.completion_times.tolist()
    assert 0 < objects["bounder"].bound(fresh.sequence[:2], state=objects["state"]) <= fresh.objective


def test_pickled_calendars_bounds_and_settings_still_work():
    objects = pickle.loads((STORED / "objects-v2.pickle").read_bytes())
    assert objects["dated"].table()["ends_at"][-1] == "2026-03-17 14:00:00"
    assert twt.verify(objects["instance"], objects["bound"].certificate) == objects["bound"].value
    assert twt.verify(objects["instance"], objects["result"].certificate) == 1016
    assert [twt.solve(objects["instance"], method=method).objective for method in objects["methods"]] == [1016] * 6
    assert [type(thing) for thing in objects["others"]] == [twt.Progress, twt.Failure, twt.LowerLevel]


def test_pickles_of_several_machines_load():
    objects, jobs = pickle.loads((STORED / "objects-v3.pickle").read_bytes()), twt.read(STORED / "instance-v3.json")
    result = objects["result"]
    assert objects["instance"] == result.instance == jobs
    assert result.objective == jobs.cost(result.sequences) == twt.solve(objects["instance"]).objective == 2130
    assert 0 < objects["bounder"].bound([[3], []], state=objects["state"]) <= 2130
    assert [twt.verify(jobs, objects[name].certificate) for name in ("result", "bound", "steps")] == [2130, 687, 2130]
    assert twt.verify(objects["one"].instance, objects["one"].certificate) == 3241870
    assert objects["dated"].table()["ends_at"][-1] == "2026-03-17 12:55:00"
    assert "Garden gate" in objects["dated"]._repr_html_()


def test_files_of_several_machines_open():
    jobs, result, bound = twt.read(STORED / "instance-v3.json"), stored("result-v3.json"), stored("bound-v3.json")
    assert jobs.cost(result["sequences"]) == result["objective"] == twt.verify(jobs, STORED / "optimality-v3.json")
    assert twt.verify(jobs, bound["certificate"]) == bound["value"]
    assert set(keys("", result)) <= set(keys("", twt.solve(jobs).to_dict()))
    assert set(bound) <= set(twt.lower_bound(jobs).to_dict())
    for name in "schedule-v3.csv", "schedule-v3.xlsx":
        again = twt.read(STORED / name)
        assert (again.machines, again.setup_weight, twt.solve(again).objective) == (("East", "West"), 2, 2130)
    for name in "schedule-v3.csv", "schedule-v3.xlsx", "result-v3.json":
        assert "0 of the earlier plan's 14" in twt.solve(jobs, initial=STORED / name).notes[0]


@pytest.mark.parametrize("name", ["schedule-v1.csv", "schedule-v1.xlsx", "schedule-v2.csv", "schedule-v2.xlsx"])
def test_released_schedules_read_back(name):
    jobs = twt.read(STORED / name)
    assert jobs.cost(range(len(jobs))) == twt.solve(twt.read(STORED / f"instance-{name[9:11]}.json")).objective


def test_released_results_and_bounds_keep_their_keys_and_their_meaning():
    jobs, result, bound = twt.read(STORED / "instance-v2.json"), stored("result-v2.json"), stored("bound-v2.json")
    assert jobs.cost(result["sequence"]) == result["objective"] == twt.solve(jobs).objective
    assert twt.verify(jobs, bound["certificate"]) == bound["value"]
    assert set(keys("", result)) <= set(keys("", twt.solve(jobs).to_dict()))
    assert set(bound) - {"name"} <= set(twt.lower_bound(jobs).to_dict())
