"""A document from what the terminal shows too: as a page for A4 or Letter, or as plain text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from tui.render.charts import Bars, Chart
from tui.render.tables import FigureTable, SideBySide
from tui.render.text import Formula, as_plain_text, heading, say, visible
from tui.render.web import mathml, svg
from tui.render.web.markup import Html, joined, tag

_TEXT_WIDTH = 90
_STYLE = """
@page { margin: 16mm 14mm 18mm; }
body { font: 10pt/1.4 Arial, Helvetica, sans-serif; color: #000; background: #fff; margin: 0; }
@media screen { body { max-width: 190mm; margin: 2em auto; padding: 0 1em; } }
h1 { font-size: 17pt; margin: 0 0 .6em; }
h2 { font-size: 13pt; margin: 1.5em 0 .5em; border-bottom: .5pt solid #bbb; }
h3 { font-size: 10.5pt; margin: 1.3em 0 .4em; }
h2, h3, figcaption, p:has(+ .formula, + figure) { break-after: avoid; }
h1, p, bdi { overflow-wrap: anywhere; }
p { margin: .5em 0; }
bdi { white-space: pre-wrap; }
table { border-collapse: collapse; margin: .7em 0; font-variant-numeric: tabular-nums; }
th, td { padding: .25em .65em; text-align: left; vertical-align: top; }
thead th { border-bottom: 1.5pt solid; vertical-align: bottom; }
thead + tbody td { border-bottom: .5pt solid #bbb; }
tr > :first-child { padding-left: 0; }
tr > :last-child { padding-right: 0; }
tr, figure, .short { break-inside: avoid; }
.facts th { white-space: pre; padding-right: 1.5em; }
.facts th, .facts td { padding-block: .1em; }
.figure { text-align: right; }
td.figure bdi { white-space: nowrap; }
.bold, figcaption { font-weight: bold; }
.dim { color: #555; }
p.yellow, p.red { border-left: 2pt solid #b45309; padding-left: .6em; }
.beside { display: flex; flex-wrap: wrap; column-gap: 3em; align-items: start; }
sub, sup { line-height: 0; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math",
  "DejaVu Math TeX Gyre", math; }
.formula { display: grid; grid-template-columns: auto 1fr auto; align-items: baseline; }
.formula { gap: .2em 0; margin: .7em 0 .7em 1.5em; break-inside: avoid; }
.formula math { margin-block: .15em; }
figure { margin: 1.2em 0; }
figure > svg { display: block; width: 100%; height: auto; }
"""
_SHORT = 12  # rows of a table that is kept on one sheet


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2

    def __rich__(self) -> Group:
        return Group("", heading(self.text))


@dataclass(frozen=True)
class Maths:
    """Sentences or tables that name the paper's symbols, which a page sets with subscripts."""

    content: RenderableType

    def __rich__(self) -> RenderableType:
        return self.content


# Plain text has no room for a chart or for Html, and leaves them out.
Block: TypeAlias = RenderableType | Chart | Bars


def web_page(title: str, blocks: Iterable[Block], style: str = "") -> str:
    """`style` is CSS of the document's own."""
    title = visible(title)
    body = "\n".join(markup for block in blocks for markup in _markup(block))
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{tag("title", title)}
<style>{_STYLE}{style}{_footer(title)}</style>
</head>
<body>
{tag("h1", title)}
{body}
</body>
</html>
"""


def plain_text(title: str, blocks: Iterable[Block]) -> str:
    words = (block for block in blocks if not isinstance(block, Chart | Bars | Html))
    return as_plain_text([title, *words], _TEXT_WIDTH)


def _markup(block: Block) -> Iterator[Html]:
    match block:
        case Html():
            yield block
        case Heading():
            yield tag(f"h{block.level}", visible(block.text))
        case str() | Text():
            if str(block):
                line = say(block) if isinstance(block, str) else block
                yield tag("p", _styled(line), class_=str(line.style))
        case Group():
            yield from (markup for part in block.renderables for markup in _markup(part))
        case SideBySide():
            yield tag("div", *map(_table, block.renderables), class_="beside")
        case Formula():
            yield mathml.formula(block)
        case Maths():
            yield from map(mathml.with_subscripts, _markup(block.content))
        case Padding():
            yield from _markup(block.renderable)
        case FigureTable():
            yield _table(block)
        case Table():  # as `tables.facts` makes it
            cells = (map(_styled, each.cells) for each in block.columns)
            yield fact_table(zip(*cells, strict=True))
        case Chart() | Bars():
            drawn = svg.line_chart(block) if isinstance(block, Chart) else svg.bar_chart(block)
            yield tag("figure", tag("figcaption", visible(block.title)), drawn)
        case _:
            raise TypeError(f"no HTML for {type(block).__name__}")


def _styled(line: RenderableType) -> Html:
    """A terminal's style names serve as classes."""
    assert isinstance(line, Text)
    parts, done = [], 0
    for start, end, style in line.spans:
        parts += [line.plain[done:start], tag("span", line.plain[start:end], class_=str(style))]
        done = end
    return joined(*parts, line.plain[done:])


def _table(table: FigureTable) -> Html:
    kinds = ["" if wordy else "figure" for wordy in table.wordy]

    def row(name: str, cells: Sequence[str], style: str = "") -> Html:
        each = (cell(name, text, kind) for text, kind in zip(cells, kinds, strict=True))
        return joined(tag("tr", *each, class_=style), "\n")

    head = tag("thead", row("th", table.headers)) if any(table.headers) else ""
    body = tag("tbody", *(row("td", cells, style) for cells, style in table.rows))
    return tag("table", head, body, class_="short" if len(table.rows) <= _SHORT else "")


def cell(name: str, text: str, kind: str = "") -> Html:
    """Its text is set apart, so that right-to-left words cannot reorder what stands beside them."""
    return tag(name, tag("bdi", text), class_=kind)


def fact_table(facts: Iterable[Sequence[str]]) -> Html:
    rows = (tag("tr", tag("th", label, scope="row"), cell("td", text)) for label, text in facts)
    return tag("table", *rows, class_="facts")


def _footer(title: str) -> str:
    quoted = "".join(char if char.isalnum() else f"\\{ord(char):06x}" for char in title)
    content = f'"{quoted}, page " counter(page) " of " counter(pages)'
    return f"@page {{ @bottom-right {{ font: 8pt Arial, sans-serif; content: {content}; }} }}\n"
