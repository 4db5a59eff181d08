"""Fonts that have the characters of users' names."""

import warnings
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ..errors import printable, quoted, require


def as_text(texts: Iterable[str]) -> dict[str, Any]:
    """Matplotlib's settings for users' text, which is no formula."""
    return {"parse_math": False, "usetex": False, "fontfamily": _families_for(map(printable, texts))}


def _families_for(texts: Iterable[str]) -> list[str]:
    """Matplotlib's own font families, then installed ones for what those lack. Warns if none has it."""
    families = list(require("matplotlib", "plot", "Plotting").rcParams["font.family"])
    fonts = require("matplotlib.font_manager", "plot", "Plotting")
    lacking = {character for text in texts for character in text if not character.isascii()}

    def covered(path: str) -> set[str]:
        font = fonts.get_font(path)
        return {character for character in lacking if font.get_char_index(ord(character))}

    for family in families if lacking else ():
        lacking -= covered(fonts.findfont(fonts.FontProperties([family])))
    # Matplotlib's own list misses the fonts that were installed after it first ran.
    for path in sorted(fonts.findSystemFonts() if lacking else (), key=lambda path: ("Bold" in path, path)):
        with suppress(RuntimeError, OSError, NotImplementedError):  # a damaged font, or one of bitmaps
            if lacking and (found := covered(path)):
                fonts.fontManager.addfont(path)
                families.append(fonts.get_font(path).family_name)
                lacking -= found
    if lacking:
        warnings.warn(
            f"no installed font has {quoted(''.join(sorted(lacking)))}, so the chart shows boxes there; "
            "install one that has, such as Noto Sans CJK for Chinese, Japanese and Korean",
            stacklevel=2,
        )
    return families
