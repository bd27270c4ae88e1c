import re
from xml.etree import ElementTree

import numpy as np
import pytest
from rich.console import Group

from tui.render.charts import CHOSEN, Area, Bars, Chart, Line, Mark
from tui.render.tables import FigureTable, facts
from tui.render.text import GOOD, indented, say
from tui.render.web.page import Heading, plain_text, web_page

X = np.linspace(0, 10, 11)


def blocks(text):
    table = FigureTable(f"<{text}", "Cost")
    table.add(text, "$1.00", style=GOOD)
    chart = Chart(text, [], (0, 10), (0, 5), [Line(X, X, text)], x_label=text)
    chart.areas.append(Area(X, X / 4, text))
    chart.marks += [Mark(2, 2, "@", CHOSEN, text), Mark(5, 5, text)]
    return [
        Heading(text),
        text,
        Group(say((text, "bold"), " after"), "", indented(table)),
        facts([(text, text)]),
        chart,
        Bars(text, [text, "b"], {text: [3, -1]}),
    ]


def body(page):
    return ElementTree.fromstring(re.search("(?s)<body>.*</body>", page)[0])


def test_users_text_stays_text_in_every_kind_of_block():
    bad = '"</style></title><script>[b]&\x1b'
    plain, page = (web_page(text, blocks(text)) for text in ("plain", bad))
    assert [each.tag for each in body(page).iter()] == [each.tag for each in body(plain).iter()]
    assert "<script" not in page
    assert (
        "".join(body(page).itertext()).count(bad.replace("\x1b", "␛")) == plain.count(">plain<") - 1
    )


def test_a_table_is_a_table_with_its_figures_to_the_right():
    head, row = body(web_page("Title", blocks("Milk"))).find("table").iter("tr")
    assert [(cell.tag, cell.get("class")) for cell in head] == [("th", None), ("th", "figure")]
    assert (list(row.itertext()), row.get("class")) == (["Milk", "$1.00"], GOOD)


def test_the_same_blocks_make_plain_text_without_the_charts():
    lines = plain_text("Title", blocks("[b]x")).split()
    assert " ".join(lines) == "Title [b]x [b]x [b]x after [b]x Cost [b]x $1.00 [b]x [b]x"


def test_labels_of_points_that_crowd_do_not_cover_each_other():
    marks = [Mark(5 + n / 100, 2, "o", label=f"point {n}") for n in range(4)]
    drawn = body(web_page("", [Chart("", [], (0, 10), (0, 5), marks=marks)]))
    places = [
        (float(t.get("x")), float(t.get("y")))
        for t in drawn.iter("text")
        if "point" in (t.text or "")
    ]
    assert len(places) == 4
    for n, (x, y) in enumerate(places):
        assert all(abs(x - a) > 40 or abs(y - b) > 11 for a, b in places[:n])


@pytest.mark.parametrize("values", [[30, -10, 0], [0, 0, 0], [1e12, 1, 0]])
def test_bars_are_as_tall_as_their_values(values):
    drawn = body(web_page("", [Bars("Spend", ["4 Jan", "11 Jan", "18 Jan"], {"Spend": values})]))
    heights = [float(bar.get("height")) for bar in drawn.findall("figure/svg/rect")]
    scale = heights[0] / (values[0] or 1)
    assert heights == pytest.approx([abs(value) * scale for value in values], abs=0.1)
