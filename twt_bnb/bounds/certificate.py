"""What every certificate begins with."""

from fractions import Fraction
from typing import Any

from ..checker.data import fingerprint
from ..model import formats
from ..model.exact import spelled
from ..model.whole_numbers import WholeNumbers


def certificate_of(jobs: WholeNumbers, kind: str, cost: int, /, **evidence: Any) -> dict[str, Any]:
    """In the oldest version that has all its evidence, so that the most releases can check it."""
    steps = {step[0] for step in evidence.get("steps", ())}
    version = 1 if jobs.plain and "steps" not in evidence else 2
    if (
        jobs.machines
        or evidence.keys() & {"period", "merged"}
        or steps & {"buckets", "changeovers", "precedences"}
        or (kind == "bound" and "steps" in evidence)
    ):
        version = 3
    if (
        jobs.needs_version_4
        or evidence.keys() & {"part", "released_by", "prefix"}
        or (jobs.machines and "buckets" in steps)
    ):
        version = 4
    return {
        "format": formats.CERTIFICATE,
        "version": version,
        "kind": kind,
        "instance": fingerprint(jobs),
        "bound": spelled(Fraction(cost, jobs.cost_scale)),
        **evidence,
    }


def as_bound(certificate: dict[str, Any]) -> dict[str, Any]:
    """With the same evidence, but no schedule."""
    kept = {key: value for key, value in certificate.items() if key not in ("sequence", "sequences", "ends")}
    return kept | {"kind": "bound", "version": max(certificate["version"], 3)}
