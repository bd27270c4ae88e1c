"""Text that stays text: no markup is parsed, and no control code reaches the terminal."""

import io
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rich.cells import cell_len, set_cell_size
from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.padding import Padding
from rich.text import Text

ACCENT = "bold cyan"
GOOD = "bold green"
WARNING = "yellow"
BAD = "bold red"
QUIET = "dim"

_BAR_CELLS = 30
_HIDDEN = (*range(0x7F, 0xA0), 0x2028, 0x2029, *range(0x202A, 0x202F), *range(0x2066, 0x206A))
_STAND_INS = {
    **{code: chr(0x2400 + code) for code in range(0x20)},
    **dict.fromkeys((*_HIDDEN, *range(0xD800, 0xE000)), "\ufffd"),
}


def visible(text: str) -> str:
    r"""Text with a printable stand-in for each control code.

    >>> visible("a\x1b[31m\n")
    'a␛[31m␊'
    """
    return text if text.isprintable() else text.translate(_STAND_INS)


def say(*parts: str | tuple[str, str], style: str = "") -> Text:
    """A line from plain strings and (string, style) pairs."""
    line = Text(style=style, overflow="fold")
    for part in parts:
        text, part_style = (part, None) if isinstance(part, str) else part
        line.append(visible(text), part_style)
    return line


def shortened(text: str, width: int) -> str:
    """Visible text that fits a number of cells. Its end stays, since names often differ there.

    >>> shortened("Frozen beef, grade A", 12), shortened("한라 식품", 6)
    ('Frozen …de A', '한 …품')
    """
    text = visible(text)
    if cell_len(text) <= width:
        return text
    end = set_cell_size(text[::-1], max(width // 3, 0))[::-1]
    return f"{set_cell_size(text, max(width - 1 - cell_len(end), 0))}…{end}"


def padded(text: str, width: int, to_the_left: bool) -> str:
    space = " " * (width - cell_len(text))
    return text + space if to_the_left else space + text


def bar(share: float) -> str:
    """How much of some work is done."""
    return f"{'█' * round(share * _BAR_CELLS):·<{_BAR_CELLS}}"


def heading(text: str) -> Text:
    return say(text, style=ACCENT)


def breadcrumbs(names: Sequence[str], index: int, most: int) -> Text:
    """Names in a row with one marked, and only the `most` around it where there are more."""
    room = max(most, 1)
    start = min(max(index - room // 2, 0), max(len(names) - room, 0))
    parts: list[str | tuple[str, str]] = ["… "] if start else []
    for n in range(start, min(start + room, len(names))):
        parts += [" › "] if n > start else []
        parts.append((f"[{names[n]}]", ACCENT) if n == index else names[n])
    return say(*parts, " …" if start + room < len(names) else "")


def indented(renderable: RenderableType) -> Padding:
    return Padding(renderable, (0, 0, 0, 2), expand=False)


@dataclass(frozen=True)
class Formula:
    """Working: a name, and what it equals, line by line. A page sets the same text as MathML."""

    name: str
    lines: Sequence[str]
    equation: str = ""  # the paper's number for the first line
    outcome: str = ""  # ends the last line. It is words, and may hold a unit or a currency
    relation: str = "="

    def __str__(self) -> str:
        lines = [f"{'':{len(self.name)}} {self.relation} {line}" for line in self.lines]
        lines[0] = self.name + lines[0][len(self.name) :]
        lines[-1] += f" = {visible(self.outcome)}" if self.outcome else ""
        lines[0] += f"  [eq. {self.equation}]" if self.equation else ""
        return "\n".join(lines)

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        """A line that is too long goes on under its right-hand side."""
        under = " " * (len(self.name) + 3)
        for line in str(self).splitlines():
            yield from map(say, textwrap.wrap(line, options.max_width, subsequent_indent=under))


def as_plain_text(renderables: Iterable[RenderableType], width: int) -> str:
    text = io.StringIO()
    console = Console(file=text, width=width, color_system=None, legacy_windows=False)
    for renderable in renderables:
        console.print(say(renderable) if isinstance(renderable, str) else renderable)
    return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines())


def listed(words: list[str]) -> str:
    """Words as a phrase.

    >>> listed(["a", "b", "c"])
    'a, b and c'
    """
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def some(names: Sequence[str], most: int | None) -> str:
    """Names as a phrase, cut short after so many. Semicolons part those that have commas.

    >>> some(["Eggs, dozen", "Kefir"], 5), some(["a", "b", "c", "d"], 2)
    ('Eggs, dozen and Kefir', 'a, b and 2 more')
    """
    shown = list(names)
    if most is not None and len(shown) > most + 1:
        shown[most:] = [f"{len(shown) - most:,} more"]
    if shown[2:] and any("," in name for name in names[:most]):
        return f"{'; '.join(shown[:-1])}; and {shown[-1]}"
    return listed(shown)


def sentence(text: str) -> str:
    """With a capital and one closing mark.

    >>> sentence("it is late"), sentence("it is late."), sentence("is it a case's?")
    ('It is late.', 'It is late.', "Is it a case's?")
    """
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")
