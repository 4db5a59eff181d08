"""``twt-bnb bound``, ``verify``, ``compare``, ``generate`` and ``template``."""

import json
import time
from argparse import Namespace
from collections.abc import Mapping
from contextlib import closing
from fractions import Fraction
from typing import Any

from ..bounds.methods import settings_of
from ..checker import claims
from ..checker.data import fingerprint
from ..errors import CertificateError, InputError, printable, quoted
from ..model.exact import bound_in_units, spelled
from ..model.instance import Instance
from ..output.files import instance_bytes, json_bytes
from ..output.saving import check_target, write_atomically
from ..output.tables import aligned, shown
from .arguments import GENERATING
from .common import INTERRUPTED, instances_of, save_figure
from .display import Display
from .signals import saving
from .streams import emit
from .targets import check_targets, numbered

REFRESH_SECONDS = 0.1


def run(arguments: Namespace) -> int:
    commands = {"bound": _bound, "verify": _verify, "compare": _compare, "generate": _generate, "template": _template}
    return commands[arguments.command](arguments)


def _bound(arguments: Namespace) -> int:
    from ..bounds.dual import lower_bound

    instances = instances_of(arguments, "certificate")
    for index, jobs in enumerate(instances):
        bound = lower_bound(jobs, arguments.method, arguments.iterations, arguments.time_limit, arguments.seed)
        if arguments.json:
            emit(json.dumps({"name": jobs.name, **bound.to_dict()}))
        else:
            met = "no schedule met" if bound.sequence is None else f"best schedule met {bound.upper_bound}"
            emit(
                f"{printable(jobs.name)}: lower bound {shown(bound.exact_value)}, {met} "
                f"({arguments.method}, {len(bound.history)} iterations)"
            )
        if arguments.certificate:
            with saving():
                write_atomically(numbered(arguments.certificate, index, len(instances)), json_bytes(bound.certificate))
        if bound.stop_reason == "interrupted":
            return INTERRUPTED
    return 0


def _is_about(jobs: Instance, document: Mapping[str, Any], prefix: list[list[int]] | None) -> bool:
    try:
        node = claims.node_of(jobs, document, prefix)
    except (InputError, CertificateError):
        return False
    return node is None or fingerprint(node) == document.get("instance")


def _verify(arguments: Namespace) -> int:
    instances = instances_of(arguments)
    if not arguments.certificate.exists():
        raise InputError(f"{arguments.certificate}: there is no such certificate file")
    document = claims.load(arguments.certificate)
    jobs = next((each for each in instances if _is_about(each, document, arguments.prefix)), instances[0])
    node = claims.node_of(jobs, document, arguments.prefix)
    display, started, shown_at = Display(1, arguments.verbose), time.monotonic(), -REFRESH_SECONDS

    def progress(done: float) -> None:
        nonlocal shown_at
        if display.wanted and (seconds := time.monotonic() - started) >= shown_at + REFRESH_SECONDS:
            display.tell(f"checking: {done:.0%} of the steps", shown_at := seconds)

    with closing(display):
        limits = arguments.time_limit, arguments.memory_limit
        cost = None if node is None else claims.proved_cost(node, document, *limits, progress)
    named = {"name": jobs.name} | ({"prefix": document["prefix"]} if "prefix" in document else {})
    verified = f"{printable(jobs.name)}: verified{' after the prefix' * ('prefix' in document)}:"
    if cost is None:
        document = {**named, "kind": document["kind"], "lower_bound": None, "exact_lower_bound": None}
        emit(json.dumps(document) if arguments.json else f"{verified} no schedule is feasible")
        return 0
    exact, optimal = Fraction(cost, jobs.cost_scale), document["kind"] == "optimality"
    if arguments.json:
        bound = {"lower_bound": bound_in_units(cost, jobs.cost_scale), "exact_lower_bound": spelled(exact)}
        emit(json.dumps({**named, "kind": document["kind"], **bound}))
    else:
        verdict = "its schedule is optimal, at" if optimal else "no schedule costs less than"
        emit(f"{verified} {verdict} {spelled(exact)}")
    return 0


def _compare(arguments: Namespace) -> int:
    from ..bounds.dual import lower_bound

    check_targets(arguments, "plot")
    methods = {name: settings_of(name) for name in arguments.methods.replace(",", " ").split() or [""]}
    jobs, *others = instances_of(arguments)
    if others:
        raise InputError(f"the file holds {len(others) + 1} instances; choose one with --instance")
    bounds, seconds = {}, {}
    for name, settings in methods.items():
        started = time.perf_counter()
        bounds[name] = lower_bound(jobs, settings, arguments.iterations, arguments.time_limit, arguments.seed)
        seconds[name] = time.perf_counter() - started
        if interrupted := bounds[name].stop_reason == "interrupted":
            break
    if arguments.json:
        for name, bound in bounds.items():
            emit(json.dumps({"name": jobs.name, "method": name, "seconds": seconds[name], **bound.to_dict()}))
    else:
        best = min(bound.upper_bound for bound in bounds.values())
        rows = [
            (
                name,
                b.exact_value,
                f"{b.value / best if best else 1:.2%}",
                b.upper_bound,
                len(b.history),
                f"{seconds[name]:.3f}",
            )
            for name, b in bounds.items()
        ]
        emit(aligned(("method", "lower_bound", "of_best_schedule", "upper_bound", "iterations", "seconds"), rows))
    if arguments.plot:
        from ..plot import comparison

        save_figure(lambda: comparison(bounds), arguments.plot)
    return INTERRUPTED if interrupted else 0


def _generate(arguments: Namespace) -> int:
    from ..model.generator import generate

    check_targets(arguments, "output")
    sizes = {name: getattr(arguments, name) for name in GENERATING}
    jobs = generate(arguments.n, arguments.tf, arguments.rdd, arguments.seed, **sizes)
    if arguments.output:
        write_atomically(arguments.output, instance_bytes(jobs, arguments.output.suffix.lower()))
    else:
        emit(instance_bytes(jobs, ".json" if arguments.json else ".csv").decode().rstrip())
    return 0


def _template(arguments: Namespace) -> int:
    from ..output.template import template_bytes

    check_target(path := arguments.output, (".xlsx", ".csv", ".tsv"))
    if path.is_file() and path.stat().st_size:
        raise InputError(f"{quoted(str(path))} exists, and may hold your orders; give a new name")
    write_atomically(path, template_bytes(path.suffix.lower()))
    emit(f"wrote {printable(str(path))}; type over it, then run twt-bnb check and twt-bnb solve on it")
    return 0
