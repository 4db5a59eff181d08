"""The tables beside the jobs: other sheets of their workbook, files of their own, or data frames."""

import re
import shlex
from dataclasses import replace
from typing import NamedTuple

from ...errors import InputError, quoted
from ..cells.labels import parse, plain
from ..cells.rows import Row
from ..formats.frames import frame_rows
from ..formats.source import decode, is_workbook, load
from ..options.hints import Hints
from ..options.sources import SetupTable, Source, is_frame
from ..tables.table import has_header
from .workbook import Workbook, opened

# What a sheet is called, if it is read with no flag; and what hints at it in a workbook that a flag names.
_TITLES = {
    "machines": ("machines machine", "machine|line|resource"),
    "downtime": ("downtime downtimes", "down|stop|maint|outage"),
    "routings": ("routings routing routes", "rout|operation|step"),
    "setups": ("changeovers changeover", "set.?up|change.?over"),
}


class Sheet(NamedTuple):
    rows: list[Row]
    title: str = ""
    text: str | None = None  # of a text file, which its reader splits into rows
    notes: tuple[str, ...] = ()


def _is_called(title: str, kind: str) -> bool:
    return "".join(parse(title).words) in _TITLES[kind][0].split()


def _attribute_in(title: str) -> str:
    """As in "changeovers by mould" or "Colour changeovers"."""
    label = parse(title)
    words = label.words + label.remarks
    rest = [word for word in words if word not in (*_TITLES["setups"][0].split(), "by", "time", "times")]
    return " ".join(rest) if set(words) & set(_TITLES["setups"][0].split()) else ""


class Sheets:
    """`hints` gain the sheets that are read with no flag."""

    def __init__(self, hints: Hints, data: bytes = b"") -> None:
        self.hints, self.own, self.unasked = hints, dict[str, Sheet](), list[str]()
        self.notes: list[str] = []
        if is_workbook(data):
            with opened(data, hints) as book:
                self._find(book)

    def _find(self, book: Workbook) -> None:
        hints, jobs = self.hints, book.named(self.hints.sheet)
        titles = [title for title in book.sheets if title != jobs] if len(book.sheets) > 1 else []

        def unasked(chosen: list[str]) -> list[str]:
            """A sheet of jobs may be called anything."""
            return [title for title in chosen if (rows := book.head(title)) and not has_header(rows, hints)]

        if isinstance(hints.machines, tuple) and len(hints.machines) == 1:
            named = unasked([title for title in titles if title.casefold() == hints.machines[0].casefold()])
            hints = replace(hints, machines=None, machine_table=named[0]) if named else hints
        called = {kind: unasked([title for title in titles if _is_called(title, kind)])[:1] for kind in _TITLES}
        if hints.machine_table is None and hints.machines in (None, "auto") and called["machines"]:
            hints = replace(hints, machines=None, machine_table=called["machines"][0])
            self.unasked += called["machines"]
        elif hints.machine_table is None and called["machines"]:
            self.notes.append(f"warning: --machines overrules sheet {quoted(called['machines'][0])}, which is ignored")
        if hints.downtime is None and called["downtime"]:
            hints = replace(hints, downtime=called["downtime"][0])
            self.unasked += called["downtime"]
        # Orders that have their own times need no routings.
        if (
            called["routings"]
            and hints.routings is None
            and not (
                hints.steps or any(has_header(book.head(title), hints) for title in ([jobs] if jobs else book.sheets))
            )
        ):
            hints = replace(hints, routings=called["routings"][0])
            self.unasked += called["routings"]
        elif called["routings"] and hints.routings is None:
            self.notes.append(
                f"warning: the jobs have their own times, so sheet {quoted(called['routings'][0])} is ignored"
            )
        if not hints.setups:
            chosen = called["setups"] + unasked(list(filter(_attribute_in, titles)))
            hints = replace(hints, setups=tuple(SetupTable(title, _attribute_in(title), True) for title in chosen))
            self.unasked += chosen
        sources = [hints.machine_table, hints.downtime, hints.routings]
        sources += [table.source for table in hints.setups if not (table.attribute and str(table.source).isdigit())]
        for source in sources:
            if not is_frame(source) and (title := book.named(source)):
                book.notes = []
                self.own[str(source)] = Sheet(book.rows(title), title, None, tuple(book.notes))
        self.hints = hints
        for title in titles if not hints.setups else ():
            if re.search(_TITLES["setups"][1], title, re.IGNORECASE) and not has_header(book.head(title), hints):
                self.notes.append(unused_setups(title))

    @property
    def titles(self) -> list[str]:
        return [sheet.title for sheet in self.own.values()]

    def is_unasked(self, source: Source) -> bool:
        return isinstance(source, str) and source in self.unasked

    def table(self, source: Source, kind: str) -> Sheet:
        if is_frame(source):
            return Sheet(frame_rows(source))
        if str(source) in self.own:
            return self.own[str(source)]
        if not is_workbook(data := load(source)):
            text, notes = decode(data, self.hints.encoding)
            return Sheet([], "", text, notes)
        with opened(data, self.hints) as book:
            titles = [title for title in book.sheets if re.search(_TITLES[kind][1], title, re.IGNORECASE)]
            titles = [title for title in titles if not parse(title).has("cost costs")] or titles
            titles = [title for title in titles if _is_called(title, kind) or plain(title) == kind] or titles
            titles = titles or [
                title for title in book.sheets if (head := book.head(title)) and not has_header(head, self.hints)
            ]
            if len(titles := book.shown_first(titles)) != 1:
                raise InputError(f'{len(titles)} of its sheets could hold the {kind}; name the right one "{kind}"')
            return Sheet(book.rows(titles[0]), titles[0], None, tuple(book.notes))


def unused_setups(title: str) -> str:
    return f"warning: jobs need no setups here; if sheet {quoted(title)} gives them, give --setups {shlex.quote(title)}"
