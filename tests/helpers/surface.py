"""Everything that a program can rely on, as a set of lines. stored/surface-*.txt hold those of each release."""

import contextlib
import dataclasses
import inspect
import io
import json
import re
from pathlib import Path

import twt_bnb as twt
from twt_bnb import embed
from twt_bnb.cli import main

from helpers.paths import STORED


def arguments(name, function):
    yield name
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        place = position if argument.kind == argument.POSITIONAL_OR_KEYWORD else argument.kind.name.lower()
        plain = argument.default is None or isinstance(argument.default, int | float | str | tuple)
        yield f"{name} argument {place} {argument.name}" + (f" = {argument.default!r}" if plain else "")


def python_names():
    plots = {f"plot.{name}": getattr(twt.plot, name) for name in ("gantt", "progress", "overview", "comparison")}
    for name, thing in ({name: getattr(twt, name) for name in twt.__all__} | plots).items():
        if inspect.ismodule(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
            yield from (f"{name} is {base.__name__}" for base in getattr(thing, "__bases__", [type(thing)]))
            continue
        yield from arguments(name, thing)
        if dataclasses.is_dataclass(thing):
            yield from (f"{name}.{field.name}" for field in dataclasses.fields(thing))
        for member, value in inspect.getmembers(thing) if inspect.isclass(thing) else ():
            if not member.startswith("_"):
                yield from arguments(f"{name}.{member}", value) if callable(value) else [f"{name}.{member}"]
    jobs = twt.generate(3)
    for thing in (jobs, twt.Bounder(jobs)):
        yield from (f"{type(thing).__name__}.{name}" for name in vars(thing) if not name.startswith("_"))


def printed(*command):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([str(word) for word in command])
    return text.getvalue()


def keys(prefix, document):
    for key, value in document.items():
        yield f"{prefix}.{key}"
        if isinstance(value, dict):
            yield from keys(f"{prefix}.{key}", value)


def command_line():
    jobs = STORED / "instance-v1.json"
    extras = {"solve": [jobs], "bound": [jobs], "verify": [jobs, STORED / "bound-v1.json"], "compare": [jobs]}
    for command, extra in (extras | {"generate": [3], "check": [jobs], "template": []}).items():
        flags = re.findall(r"^  (-[-\w]+)(?: \S+)?(?:, (-[-\w]+))?", printed(command, "--help"), re.MULTILINE)
        yield from (f"{command} {flag}" for pair in flags for flag in pair if flag)
        if extra:
            yield from keys(f"{command} key", json.loads(printed(command, *extra, "--json").splitlines()[0]))


def embedding():
    header = (Path(twt.get_include()) / "twt_bnb.h").read_text("utf-8")
    for included in re.findall(r'#include "(.*)"', header):
        header += (Path(twt.get_include()) / included).read_text("utf-8")
    for position, call in enumerate(re.findall(r"^    (\w+ \*?\(\*\w+\)\(.*?\));", header, re.MULTILINE | re.DOTALL)):
        yield f"twt_api {position} {' '.join(call.split())}"
    yield from re.findall(r"TWT_\w+ = -\d+", header)
    yield from (f"embed.{name}" for name in embed.__pyx_capi__)


def surface():
    return {*python_names(), *command_line(), *embedding()}
