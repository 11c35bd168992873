"""Finding fonts on this computer for letters that PDF's own Helvetica lacks."""

import os
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

BUILT_IN = "windows-1252"
"""The letters of Helvetica."""
_FOLDERS = (
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "~/.local/share/fonts",
    "~/.fonts",
    "/System/Library/Fonts",
    "/Library/Fonts",
    "~/Library/Fonts",
    "$WINDIR/Fonts",
    "$LOCALAPPDATA/Microsoft/Windows/Fonts",
)
_PLAIN = ("dejavusans", "liberationsans", "arial", "notosans", "droidsans", "segoeui", "sans")
_FANCY = ("bold", "italic", "oblique", "mono", "light", "thin", "black", "condensed", "narrow")


def is_built_in(text: str) -> bool:
    """Whether Helvetica has all of the text's letters."""
    return text.encode(BUILT_IN, "ignore").decode(BUILT_IN) == text


@cache
def fonts_for(text: str) -> tuple[str, tuple[Path, ...]]:
    """Font files that together have the text's letters, and the text as it can be shown.

    A letter that no font has is written as its code point, so that it is not lost.
    """
    missing, files = {each for each in text if unicodedata.category(each) != "Cf"}, []
    for path in _font_files():
        if not missing:
            break
        # A font is taken for its Latin letters only if it has some of the others too.
        found = missing & _letters(path)
        if found and (not is_built_in("".join(found)) or is_built_in("".join(missing))):
            missing -= found
            files.append(path)
    shown = "".join(
        f"[U+{ord(each):04X}]" if each in missing and not is_built_in(each) else each
        for each in text
    )
    return shown, tuple(files)


@cache
def _font_files() -> list[Path]:
    """Plain sans-serif ones first."""

    def rank(path: Path) -> tuple[bool, int, int, str]:
        name = path.stem.lower()
        plain = next((place for place, each in enumerate(_PLAIN) if each in name), len(_PLAIN))
        return any(each in name for each in _FANCY), plain, len(name), name

    def files() -> Iterator[Path]:
        for folder in _FOLDERS:
            for root, _, names in os.walk(Path(os.path.expandvars(folder)).expanduser()):
                yield from (Path(root, name) for name in names)

    return sorted(
        (each for each in files() if each.suffix.lower() in (".ttf", ".otf", ".ttc")), key=rank
    )


@cache
def _letters(path: Path) -> frozenset[str]:
    """The letters that a font has. One that is damaged, or has no outlines, has none."""
    from fontTools.ttLib import TTFont

    with suppress(Exception), TTFont(path, lazy=True, fontNumber=0) as font:
        if "glyf" in font or "CFF " in font:
            return frozenset(map(chr, font.getBestCmap()))
    return frozenset()
