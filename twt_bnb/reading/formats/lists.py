"""Named lists, as a program would hold them: ``p = [7, 4, 9]``, or ``Due dates: [9, 8, 15]``."""

import ast
import re
from typing import Any

from ...errors import InputError, quoted, some
from ..draft import Draft
from ..options.hints import Hints
from .structured import read_document

_NAMED = re.compile(r"\s*([^\W\d][\w ()]{0,60}?) *[=:] *(.*)", re.DOTALL)
_ARRAY = re.compile(r"(?:np|numpy)\.(?:as)?array\((.*)\)", re.DOTALL)


def read(text: str, hints: Hints) -> list[Draft]:
    document: dict[str, Any] = {}
    passed_over, lines, depth = [], [], 0
    for number, line in enumerate(text.split("\n"), 1):
        lines.append(line := re.sub(r"(?:^|\s)(?:#|//|%).*", "", line) if "'" not in line and '"' not in line else line)
        depth += line.count("[") - line.count("]")
        if depth > 0:
            continue
        statement, first, lines, depth = "\n".join(lines).strip().rstrip(";,"), number - len(lines) + 1, [], 0
        if named := _NAMED.fullmatch(statement):
            if named[1] in document:
                raise InputError(f"row {first} gives {quoted(named[1])} a second time")
            document[named[1]] = _value(named[2], first)
        elif re.search(r"[][=(]", statement) and not statement.startswith("#"):
            raise InputError(f"row {first}, {quoted(statement)}, is not a name and its list")
        elif statement:
            passed_over.append(first)
    if depth:
        raise InputError("its last list is never closed")
    drafts = read_document(document, hints, "named lists")
    for draft in drafts if passed_over else ():
        draft.notes += (f"took nothing from row {some(passed_over)}",)
    return drafts


def _value(text: str, number: int) -> Any:
    text = array[1] if (array := _ARRAY.fullmatch(text)) else text
    try:
        value = ast.literal_eval(text)
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        if re.search(r"[][(]", text):
            raise InputError(
                f"row {number}: {quoted(text)} is not a plain list of values, with commas between"
            ) from None
        return text
    return list(value) if isinstance(value, tuple) else value
