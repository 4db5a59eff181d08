"""The one parser of labels. A header, a title, a sheet's name or a matrix's corner is words, a unit and a "per"."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from .rows import label_of

TIME, MONEY, PIECES, SIZE = "time", "money", "pieces", "size"
HOUR, DAY = 3600, 86400


class Unit(NamedTuple):
    kind: str
    word: str
    seconds: int = 0


class Label(NamedTuple):
    """Such as "Late fee ($/day)"."""

    words: tuple[str, ...] = ()  # all but the units
    remarks: tuple[str, ...] = ()  # those of them that stand in brackets, apart
    unit: Unit | None = None
    per: Unit | None = None
    firm: bool = False  # whether the unit is set off as one, so that it counts in a title too

    @property
    def seconds(self) -> int | None:
        return (self.unit and self.unit.seconds) or None

    def has(self, words: str) -> bool:
        return not set(words.split()).isdisjoint(self.words + self.remarks)


_SPELLINGS = {
    (TIME, 1): "s sec secs second seconds sek sekunden",
    (TIME, 60): "min mins minute minutes minuten minutos mm:ss",
    (TIME, HOUR): "h hr hrs hour hours std stunden heures horas h:mm",
    (TIME, DAY): "d day days workdays tage jours dias días",
    (TIME, 7 * DAY): "wk wks week weeks wochen",
    (MONEY, 0): "usd eur gbp chf pln zł cad aud inr jpy cny rmb dollar dollars euro euros cents",
    (PIECES, 0): "pc pcs piece pieces part parts item items unit units ea each stk stück pallet pallets sheet sheets",
    (SIZE, 0): "kg kgs kilo kilos kilogram kilograms g gram grams mg t ton tons tonne tonnes lb lbs oz "
    "mm cm m km meter meters metre metres millimeters millimetres in inch inches ft feet yd yards "
    "l ml liter liters litre litres gal gallons m2 m3 sqm",
}
_UNITS = {word: Unit(kind, word, seconds) for (kind, seconds), words in _SPELLINGS.items() for word in words.split()}
_TOKEN = re.compile(r"hh?:mm(?::ss)?|mm?:ss|[^\W_]+|\S")
_TIME_WORDS = ("time", "times", "duration", "durations", "setup", "setups", "changeover", "changeovers", "unit")
_WHOLE = ("job", "order", "task", "batch", "lot", "setup", "changeover", "change")  # "per" these changes nothing


def unit_named(word: str) -> Unit | None:
    """For a word that is known to stand for a unit."""
    if len(word := word.strip().casefold()) == 1 and unicodedata.category(word) == "Sc":
        return Unit(MONEY, word)
    return _UNITS.get(("h:mm" if word[0] == "h" else "mm:ss") if re.fullmatch("[hm]+:[ms:]+", word) else word)


def parse(cell: object) -> Label:
    return _parse(cell) if isinstance(cell, str) and len(cell) < 200 else Label()


@lru_cache(maxsize=2**15)
def _parse(text: str) -> Label:
    tokens = _TOKEN.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text)).casefold())
    tokens = [token for token in tokens if token[0].isalnum() or token in "([{}])/" or unit_named(token)]
    words: list[str] = []
    remarks: list[str] = []
    units: list[Unit] = []
    per, firm, depth = None, False, 0
    for before, token, after in zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False):
        depth = max(depth + (token in "([{") - (token in ")]}"), 0)
        unit, said = unit_named(token), remarks if depth else words
        if before in ("per", "/") and (token in _WHOLE or (unit and (units or before == "per" or len(token) > 1))):
            del said[len(said) - (before == "per") :]
            # "Per unit" of a cost is as often of time as of goods.
            per = per if per and per.kind != TIME else unit or per
        elif unit and token in ("each", "ea") and words:
            per = unit
        elif unit and _counts(unit, before, after, depth > 0, bool(words)):
            del said[len(said) - (before == "in") :]
            firm |= depth > 0 or before in ("in", *_TIME_WORDS) or len(tokens) == 1 or unit.kind == MONEY
            units.append(unit)
        elif token[0].isalnum():
            said.append(token)
    return Label(tuple(words), tuple(remarks), units[0] if units else None, per, firm)


def _counts(unit: Unit, before: str, after: str, bracketed: bool, follows_words: bool) -> bool:
    """Whether a word that can be a unit is one here. Not in "week 12", "min due", "due date d" or "part name"."""
    word, closes = unit.word, after in ("", "/", "per", *"([{}])")
    if before.isdigit() or after.isdigit():
        return False
    if not word.isalnum():
        return True
    if bracketed or before == "in" or after in ("/", "per"):
        return closes or (len(word) > 1 and word != "in")
    if len(word) > 3 and word.endswith("s") and unit.kind != PIECES:
        return True
    if not follows_words:
        return closes and len(word) > 1 and unit.kind != PIECES
    return closes and word not in ("d", "t", "g", "l", "in") and (unit.kind != PIECES or word == "pcs")


def unit_only(cell: object) -> bool:
    """Whether it is fit for a row of units: "min", "[h]", "$/day"."""
    label = parse(f"({cell})")
    return isinstance(cell, str) and not label.remarks and bool(label.unit or label.per)


def plain(cell: object) -> str:
    """Without case, spacing or punctuation."""
    return "".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", str(cell)).casefold())) or str(cell).strip()


def folded(cell: object) -> str:
    """A name, without case or odd spaces."""
    return " ".join(unicodedata.normalize("NFKC", label_of(cell)).casefold().split())
