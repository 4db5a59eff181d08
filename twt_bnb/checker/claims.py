"""`verify`: checks what a certificate claims, in exact integers. docs/certificates.md gives the format."""

import json
import math
import os
import re
import time
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

from ..errors import CertificateError, quoted
from ..model import formats
from ..model.exact import Number, bound_in_units, spelled
from ..model.instance import Instance, checked, whole_numbers
from ..model.limits import real, whole
from ..model.machines import CANNOT
from ..model.schedules import prefix_of
from ..model.whole_numbers import WholeNumbers
from . import steps
from .data import Data, fingerprint, integers, listed, need, positions
from .machines import steps as shop_steps
from .machines.calendar import Calendar
from .operations import steps as list_steps
from .operations.centre import centre_alone
from .part import part_of, released_by
from .prefix import after_prefix

MAX_BYTES = 64 * 2**20


def verify(
    jobs: Instance,
    certificate: Any,
    *,
    time_limit: float = 600,
    memory_limit: int = 2 * 10**9,
    prefix: Iterable[Any] | None = None,
) -> Number:
    """The lower bound that a certificate proves for these jobs. Raises CertificateError with the reason.

    It is infinity for a proof of infeasibility. The certificate is a dictionary, JSON text, or the path of a file.
    One from `Bounder.certificate` needs its `prefix`, and speaks only of the schedules that begin with that.
    """
    document = load(certificate)
    node = node_of(jobs, document, prefix)
    cost = None if node is None else proved_cost(node, document, time_limit, memory_limit)
    return math.inf if cost is None else bound_in_units(cost, jobs.cost_scale)


def node_of(jobs: Instance, document: Mapping[str, Any], prefix: Iterable[Any] | None) -> WholeNumbers | None:
    """The instance that a certificate must be about. None if the prefix plainly has no completion."""
    if prefix is None or "prefix" not in document:  # what holds for all schedules holds after any prefix
        need("prefix" not in document, f"it holds only after the prefix {quoted(document.get('prefix'))}; give that")
        return whole_numbers(jobs)
    heads = prefix_of(prefix, len(checked(jobs)), len(jobs.machines))
    need(document["prefix"] == (heads if len(heads) > 1 else heads[0]), "it was made for another prefix")
    if (node := after_prefix(jobs, heads)) is None:
        need(document.get("instance") == fingerprint(whole_numbers(jobs)), "it was made for other data")
    return node


def proved_cost(
    jobs: WholeNumbers,
    document: Mapping[str, Any],
    time_limit: float,
    memory_limit: int,
    progress: Callable[[float], object] = lambda _: None,
) -> int | None:
    """Scaled. None if no schedule is feasible. `progress` often gets the share of the proof's steps that are done."""
    done = 0.0
    deadline = time.monotonic() + real(time_limit, "time_limit")
    most_bytes = whole(memory_limit, "memory_limit")

    def guard(used: int) -> None:
        if time.monotonic() > deadline or used > most_bytes:
            need(
                used <= most_bytes,
                f"checking it takes {used:,} bytes, which exceeds the memory limit of {most_bytes:,}",
            )
            need(False, f"checking it exceeds the time limit of {time_limit} s")
        progress(done)

    def tell(share: float) -> None:
        nonlocal done
        done = share

    need(document.get("instance") == fingerprint(jobs), "it was made for other data")
    need(jobs.plain or document["version"] > 1, "version 1 is for tardiness alone")
    claim, kind = document.get("bound"), document.get("kind")
    need(
        isinstance(claim, str) and re.fullmatch(r"[0-9]{1,60}(\.[0-9]{1,200}|/[1-9][0-9]{0,60})?", claim),
        '"bound" must be a decimal or fraction, as text',
    )
    need(kind in ("bound", "optimality", "infeasibility"), f"its kind, {quoted(kind)}, is unknown")
    need(not jobs.needs_version_4 or document["version"] > 3, "breaks, links and forbidden setups need version 4")
    data = Data(jobs)
    need(not jobs.machines or document["version"] > 2, "several machines need version 3")
    part, offset = jobs, 0
    if "centre" in document:
        need(jobs.linked, '"centre" is for machines that wait for each other')
        part = centre_alone(jobs, positions(document["centre"], "centre", len(jobs.machines)))
    if "part" in document:
        need(document["version"] > 3, "a part of the jobs needs version 4")
        part = part_of(part, positions(document["part"], "part", len(part)), guard)
    if "released_by" in document:
        need(document["version"] > 3, "earlier releases need version 4")
        part, offset = released_by(part, *integers([document["released_by"]], "released_by", 0))
    checks: Any = list_steps if part.linked else shop_steps if part.machines else steps
    own = part if part.machines else data if part is jobs else Data(part)

    def check_steps(document: Mapping[str, Any], cost: int | None) -> None:
        checks.check_steps(own, document, None if cost is None else cost - offset, guard, tell)

    def price_bound() -> int:
        return int(checks.price_bound(own, document, guard) + offset)

    if kind == "infeasibility":
        if "overloaded" in document:
            _check_overload(data, document, max(len(jobs.machines), 1))
        else:
            check_steps(document, None)
        return None
    if kind == "bound" and "steps" in document:
        cost = math.ceil(Fraction(str(claim)) * jobs.cost_scale)
        check_steps(document, cost)
        return cost
    cost = price_bound() if kind == "bound" else _schedule_cost(jobs, document)
    if kind == "optimality" and "prices" in document:
        need(price_bound() >= cost, "its prices do not prove its schedule optimal")
    elif kind == "optimality":
        check_steps(steps.upgraded(data, document) if document["version"] == 1 else document, cost)
    proved = Fraction(cost, jobs.cost_scale)
    need(proved >= Fraction(str(claim)), f"it claims {claim} but proves only {spelled(proved)}")
    return cost


def load(source: Any) -> Mapping[str, Any]:
    try:
        if isinstance(source, os.PathLike) or (isinstance(source, str) and not source.lstrip().startswith("{")):
            with open(source, "rb") as file:
                source = file.read(MAX_BYTES + 1)
        if isinstance(source, str | bytes):
            need(len(source) <= MAX_BYTES, f"it is larger than {MAX_BYTES >> 20} MB")
            source = json.loads(source)
    except CertificateError:
        raise
    except (OSError, ValueError, RecursionError) as error:
        raise CertificateError(f"the certificate cannot be read as JSON: {error}") from None
    need(isinstance(source, Mapping) and source.get("format") == formats.CERTIFICATE, "it is not a twt-bnb certificate")
    need(
        source.get("version") in formats.VERSIONS,
        f"its version, {quoted(source.get('version'))}, is unknown",
    )
    return dict(source)


def _check_overload(data: Data, document: Mapping[str, Any], machines: int) -> None:
    """Lemma 13."""
    chosen = set(integers(document.get("overloaded"), "overloaded", 0))
    need(chosen and max(chosen) < len(data.jobs), '"overloaded" must list some of the jobs')
    need(1 in (machines, len(chosen)), 'on several machines, "overloaded" lists one job')
    group = [data.jobs[job] for job in chosen]
    need(
        min(job.release for job in group) + sum(job.p for job in group) > max(job.deadline for job in group),
        "its jobs have room between their release dates and deadlines",
    )


def _schedule_cost(jobs: WholeNumbers, document: Mapping[str, Any]) -> int:
    given = listed(document, "sequences") if jobs.machines else [document.get("sequence")]
    sequences = [integers(sequence, "sequence", 0) for sequence in given]
    need(len(sequences) == max(len(jobs.machines), 1), "it needs a sequence for each machine")
    need(sorted(chain(*sequences)) == list(range(len(jobs))), "its sequence does not list each job once")
    for machine, sequence in zip(jobs.machines, sequences, strict=False):
        need(CANNOT not in machine.times[sequence], "it gives a job to a machine that cannot run it")
    if jobs.linked:
        need(len(ends := integers(document.get("ends"), "ends", 0)) == len(jobs), '"ends" must have one for each job')
        list_steps.check_links(jobs, sequences, ends)
    views = [jobs.on(machine) for machine in jobs.machines] or [jobs]
    calendars = [Calendar(machine.breaks) for machine in jobs.machines] or [Calendar(None)]
    return sum(
        _sequence_cost(Data(view), calendar, sequence, document) + jobs.setup_weight * sum(view.setups_along(sequence))
        for view, calendar, sequence in zip(views, calendars, sequences, strict=True)
    )


def _sequence_cost(data: Data, calendar: Calendar, sequence: list[int], document: Mapping[str, Any]) -> int:
    """Without "ends", the jobs run back to back."""
    ends = integers(document["ends"], "ends", 0) if "ends" in document else None
    need(ends is None or len(ends) == len(data.jobs), '"ends" must have one entry for each job')
    place = {job: index for index, job in enumerate(sequence)}
    need(
        all(place.get(first, math.inf) < place[second] for first, second in data.pairs if second in place),
        "its sequence breaks a precedence",
    )
    cost, end, previous = 0, 0, None
    for index in sequence:
        job, setup = data.jobs[index], data.setup(previous, index)
        need(not data.setups or data.setups.allows(setup), "its schedule has a forbidden setup")
        soonest = calendar.end_of(end, setup + job.p)
        end, previous = soonest if ends is None else ends[index], index
        need(end >= soonest if data.idle else end == soonest, "its jobs overlap, or wait where they may not")
        need(
            calendar.end_of(job.release, job.p) <= end <= job.deadline,
            "its schedule breaks a release date or a deadline",
        )
        cost += job.cost(end)
    return cost
