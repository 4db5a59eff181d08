import contextlib
import copy
import json
import random
import subprocess
import sys

import pytest

import twt_bnb as twt
from twt_bnb.solving import trail

from helpers.claims import ODD_VALUES
from helpers.oracle import hard_instance, rows_of, solved
from helpers.paths import STORED

JOBS = hard_instance(45)


@pytest.fixture(scope="module")
def proof():
    return twt.solve(JOBS, certify=True).certificate


def test_altered_certificates_are_rejected_or_true():
    accepted = 0
    for seed in range(150):
        (jobs, best), draw = solved(seed), random.Random(seed)
        original = twt.lower_bound(jobs).certificate if seed % 2 else twt.solve(jobs, certify=True).certificate
        for _ in range(8):
            altered = copy.deepcopy(original) | draw.choice([{}, {"bound": "0"}])
            holder, key = altered, draw.choice(list(altered))
            while isinstance(holder[key], list) and holder[key] and draw.random() < 0.8:
                holder, key = holder[key], draw.randrange(len(holder[key]))
            holder[key] = draw.choice([*ODD_VALUES, draw.randint(-(10**9), 10**9), "bound", "optimality"])
            with contextlib.suppress(twt.CertificateError):
                assert twt.verify(jobs, altered) <= best, seed
                accepted += 1
    assert accepted > 20


def test_damaged_text_gives_our_error_or_the_truth(proof):
    text, draw, rejected = json.dumps(proof).encode(), random.Random(0), 0
    for _ in range(150):
        at = draw.randrange(len(text))
        damaged = draw.choice([text[:at], text[:at] + draw.randbytes(2) + text[at + 1 :], text[:at] + b"[" * 5000])
        try:
            assert twt.verify(JOBS, damaged) == int(proof["bound"])
        except twt.CertificateError:
            rejected += 1
    assert rejected > 100


def test_huge_prices_cannot_overflow():
    jobs, best = solved(4)
    certificate = twt.lower_bound(jobs).certificate | {"bound": "0", "scale": 1}
    for seed in range(20):
        prices = [random.Random(seed * k).choice([2**63 - 1, -(2**63), 2**62]) for k in range(jobs.horizon)]
        assert 0 <= twt.verify(jobs, certificate | {"prices": prices}) <= best


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"bound": "99999999"}, "proves only"),
        ({"version": 5}, "version"),
        ({"format": "x"}, "not a twt-bnb certificate"),
        ({"sequence": [0] * 45}, "each job once"),
        ({"scale": 2**62}, "too large"),
        ({"multipliers": [[1]]}, "45 entries"),
        ({"steps": []}, "leave a gap"),
        ({"steps": [["guess", 1]]}, "unknown"),
        ({"steps": [["search", []]]}, "out of place"),
        ({"steps": [["prices", 99]]}, "out of range"),
        ({"steps": [["split", 0, 10**6], ["resume", 0]]}, "before that is closed"),
        ({"steps": [["tree", [["xyz", 0, 0, 0, 0]]]]}, "hexadecimal"),
        ({"kept": [0, 0]}, "out of range"),
        ({"unit": 2}, "does not divide"),
        ({"origin": 1}, "starts too late"),
        ({"mirrored": True}, "cannot be mirrored"),
        ({"width": 10**9}, "do not cover"),
        ({"prices": [0], "width": 10**6}, "do not prove"),
    ],
)
def test_rejections_give_their_reason(proof, change, reason):
    with pytest.raises(twt.CertificateError, match=reason):
        twt.verify(JOBS, proof | change)


def test_other_data_is_rejected(proof):
    with pytest.raises(twt.CertificateError, match="other data"):
        twt.verify(twt.Instance(JOBS.processing_times, JOBS.weights / 10, JOBS.due_dates), proof)


def test_the_checker_has_limits(proof):
    with pytest.raises(twt.CertificateError, match="time limit"):
        twt.verify(JOBS, proof, time_limit=0)
    with pytest.raises(twt.CertificateError, match="memory limit"):
        twt.verify(JOBS, proof, memory_limit=500_000)


@pytest.mark.parametrize(
    ("jobs", "options", "reason"),
    [
        (hard_instance(60), {"node_limit": 0, "bound": "capacity"}, "stopped early"),
        (twt.generate(60, max_time=10**7, seed=2), {"gap": 0.01}, "stopped early"),
    ],
)
def test_without_a_proof_the_certificate_holds_a_bound(jobs, options, reason):
    result = twt.solve(jobs, certify=True, **options)
    assert result.certificate["kind"] == "bound"
    assert reason in result.notes[0]
    assert 0.9 * result.objective < twt.verify(jobs, result.certificate) <= result.lower_bound


def test_stored_version_1_files_verify_without_the_core():
    program = """
import sys, twt_bnb as twt
jobs = twt.read(sys.argv[1] + "/instance-v1.json")
print(*(twt.verify(jobs, f"{sys.argv[1]}/{kind}-v1.json") for kind in ("optimality", "bound")))
print(any(name.startswith(("twt_bnb._core", "twt_bnb.solving", "twt_bnb.bounds")) for name in sys.modules))
"""
    proved, bound, core = subprocess.check_output(
        [sys.executable, "-c", program, STORED], text=True, cwd=STORED
    ).split()
    assert (int(proved), core) == (solved_stored(), "False")
    assert 0.9 * int(proved) < int(bound) <= int(proved)


def solved_stored():
    return twt.solve(twt.read(STORED / "instance-v1.json")).objective


def test_version_1_proofs_need_no_steps():
    """Their multipliers may be of any quality, and the search then decides."""
    for seed in range(100):
        jobs, best = solved(seed)
        proof = twt.solve(jobs, certify=True).certificate
        old = {key: proof[key] for key in ("format", "kind", "instance", "bound", "sequence")}
        n = sum(p > 0 and w > 0 for p, w, _ in rows_of(jobs))
        assert twt.verify(jobs, old | {"version": 1, "scale": 1, "multipliers": [[seed] * n]}) == best, seed


def test_a_proof_too_large_for_a_file_leaves_a_bound(monkeypatch):
    monkeypatch.setattr(trail, "MAX_BYTES", 100)
    result = twt.solve(JOBS, certify=True)
    assert (result.status, result.certificate["kind"]) == ("optimal", "bound")
    assert "beyond the proof format" in result.notes[0]


@pytest.mark.parametrize("due", [0, 10**6])
def test_thousands_of_easy_jobs_get_a_certificate_that_can_be_checked(due):
    jobs = twt.Instance([1] * 6000, range(1, 6001), [due] * 6000)
    result = twt.solve(jobs, certify=True, time_limit=1)
    assert twt.verify(jobs, result.certificate, memory_limit=10**8) <= result.objective
    if due:
        old = {key: result.certificate[key] for key in ("format", "kind", "instance", "bound", "sequence")}
        assert twt.verify(jobs, old | {"version": 1, "scale": 1, "multipliers": []}, memory_limit=10**8) == 0


def test_stored_version_2_files_verify():
    jobs = twt.read(STORED / "instance-v2.json")
    assert twt.verify(jobs, STORED / "optimality-v2.json") == twt.solve(jobs, bound="capacity").objective


def test_the_time_of_a_proof_is_reported_though_it_needs_no_second_search():
    assert twt.solve(JOBS, certify=True).stats.seconds["proof"] >= 0
