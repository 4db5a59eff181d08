"""A fill for each label. One that names a colour gets that colour."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

# Paul Tol's light scheme, which the colour-blind can tell apart, and on which black can be read.
_SCHEME = {
    "#77aadd": "blue",
    "#eedd88": "yellow",
    "#44bb99": "green",
    "#ffaabb": "pink",
    "#99ddff": "cyan",
    "#bbcc33": "lime",
    "#ee8866": "orange",
    "#aaaa00": "olive",
}
_NAMED = {name: colour for colour, name in _SCHEME.items()} | {
    "red": "#ee6677",
    "white": "#ffffff",
    "black": "#444444",
    "grey": "#aaaaaa",
    "gray": "#aaaaaa",
    "silver": "#cccccc",
    "brown": "#bb8855",
    "purple": "#bb88dd",
    "violet": "#bb88dd",
    "beige": "#eeddbb",
    "gold": "#ddbb44",
}
HATCHES = 4  # the first is none


class Fill(NamedTuple):
    colour: str
    hatch: int  # for labels that share a colour
    ink: str  # of text on it


def fills(labels: Sequence[str]) -> list[Fill]:
    named = [
        next((_NAMED[word] for word in re.findall(r"[a-z]+", label.lower()) if word in _NAMED), "") for label in labels
    ]
    spare = [colour for colour in _SCHEME if colour not in named] or list(_SCHEME)
    found, counts, others = [], Counter[str](), 0
    for own in named:
        colour, others = own or spare[others % len(spare)], others + (not own)
        found.append(Fill(colour, counts[colour] % HATCHES, "#ffffff" if colour == _NAMED["black"] else "#1d232a"))
        counts[colour] += 1
    return found
