"""Plain ASCII for terminals without UTF-8. Every stand-in is as wide as what it replaces."""

import os
import sys
import unicodedata
from contextlib import suppress
from pathlib import Path

from rich.cells import cell_len

_SIGNS = dict(zip("λ×·›←→…–—‘’“”„€£¥₩␛␊┊≈▓", 'L*.><>~--\'\'"""ELYW~~:~=', strict=True))
_SIGNS |= dict(zip("▁▂▃▄▅▆▇", "_.:-=+*", strict=True))  # a sparkline keeps its heights


def locale_is_utf8() -> bool:
    if sys.platform == "win32":
        return True
    settings = {name: os.environ.get(name, "") for name in ("LC_ALL", "LC_CTYPE", "LANG")}
    if sys.flags.utf8_mode and settings["LC_CTYPE"] == "C.UTF-8":
        # Python's own stand-in for C, and for any locale that is not installed, such as a Mac's.
        settings["LC_CTYPE"] = _as_started("LC_CTYPE")
    return "utf" in next(filter(None, settings.values()), "").lower()


def _as_started(name: str) -> str:
    """A variable as this process was given it, where the system keeps that."""
    with suppress(OSError):
        for entry in Path("/proc/self/environ").read_bytes().split(b"\0"):
            key, _, value = os.fsdecode(entry).partition("=")
            if key == name:
                return value
    return ""


def _stand_in(char: str) -> str | None:
    code = ord(char)
    if 0x2800 <= code <= 0x28FF:  # braille, as charts use it: keep the line's height
        dots = code - 0x2800
        top, middle, bottom = (bool(dots & row) for row in (0x09, 0x36, 0xC0))
        return "-" if middle else "'" if top else "_" if bottom else " "
    if 0x2500 <= code <= 0x257F:
        words = set(unicodedata.name(char).split())
        return "+" if "AND" in words else "-" if words & {"HORIZONTAL", "LEFT", "RIGHT"} else "|"
    return _SIGNS.get(char, "#" if 0x2580 <= code <= 0x259F else None)


def plain_signs(text: str) -> str:
    """Signs and lines in ASCII, and people's own letters as they are."""
    if text.isascii():
        return text
    return "".join(_stand_in(char) or char for char in text)


def to_ascii(text: str) -> str:
    """Nothing but ASCII.

    >>> to_ascii("Café 한 λ ─┼")
    'Cafe ?? L -+'
    """
    if text.isascii():
        return text
    return "".join(char if char.isascii() else _letter(char) for char in plain_signs(text))


def _letter(char: str) -> str:
    base, width = unicodedata.normalize("NFD", char)[0], cell_len(char)
    return base if base.isascii() and width == 1 else "?" * width
