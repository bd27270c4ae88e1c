"""Each form of the purchase order is read back as its reader's program would read it."""

import csv
import errno
import os
import random
import re
import subprocess
import sys
from dataclasses import replace
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from html.parser import HTMLParser
from pathlib import Path

import openpyxl
import pytest
from rich.cells import cell_len

from engine import Tier
from profiles.errors import InputError
from profiles.shop.orders import BookedLine, BookedOrder
from tui.purchase_order import buyer_in, write_purchase_order
from tui.purchase_order.wording import document_of

FORMS = ["xlsx", "csv", "txt", "html"]
TERMS = Tier(0, 30, price_discount=0.02, early_discount=0.02, early_days=10, freight=25)
LINES = (
    BookedLine("Yogurt, 500 g", "00123", "pot", 1104, 24, 1.35),
    BookedLine("Cheddar block", "CH-2", "kg", 7.5, 2.5, 21.5),
    BookedLine("Eggs, free range, large, dozen", "", "dozen", 30, 1, 32 / 24),
)
ORDER = BookedOrder(
    "PO-7", "Hilltop Creamery", "$", date(2027, 1, 5), date(2027, 1, 7), LINES, (TERMS,), 1, True
)
AS_TEXT = """\
Purchase order PO-7

Supplier  Hilltop Creamery
Buyer     Corner Grocer
          12 Mill Lane
Ordered   Tue 5 Jan 2027
Delivery  Thu 7 Jan 2027
Terms     Net 30 days from delivery, or 2% off within 10 days
Pay by    Sun 17 Jan 2027
Currency  $

                                                          Unit    Pack
No.  Code   Item                Packs  Quantity  Unit    price   price    Amount
--------------------------------------------------------------------------------
  1  00123  Yogurt, 500 g     46 x 24     1,104  pot      1.35   32.40  1,490.40
  2  CH-2   Cheddar block     3 x 2.5       7.5  kg      21.50   53.75    161.25
  3         Eggs, free         30 x 1        30  dozen  1.3333  1.3333     40.00
            range, large,
            dozen
--------------------------------------------------------------------------------
                                                             Subtotal   1,691.65
                                                         Discount, 2%     -33.83
                                           Early payment discount, 2%     -33.16
                                                              Freight      25.00
--------------------------------------------------------------------------------
                                Total ($), if paid by Sun 17 Jan 2027   1,649.66
"""


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.rows, self.tags = [], set()
        self.feed(text)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)
        if tag in ("tr", "h1"):
            self.rows.append([])

    def handle_data(self, data):
        if self.rows and data.strip():
            self.rows[-1].append(data)


def written(form, order=ORDER, buyer=()):
    write_purchase_order(path := Path(f"order.{form}"), order, buyer)
    return path


def rows_of(form, order=ORDER):
    """The cells that hold something."""
    path = written(form, order)
    if form == "xlsx":
        page = openpyxl.load_workbook(path).active
        assert all(cell.data_type != "f" and not cell.hyperlink for row in page for cell in row)
        rows = page.values
    elif form == "csv":
        rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
        assert len(set(map(len, rows))) == 1
    elif form == "txt":
        rows = [re.split(" {2,}", line.strip()) for line in path.read_text().splitlines()]
    else:
        rows = Page(path.read_text()).rows
    filled = ([str(cell) for cell in row if cell not in (None, "")] for row in rows)
    return [row for row in filled if row and not row[0].startswith("---")]


def figure(text):
    return Decimal(text.replace(",", ""))


def random_order(seed, count):
    rng = random.Random(seed)
    lines = []
    for number in range(count):
        pack = rng.choice([1, 6, 24, 2.5, 0.1])
        price = rng.randrange(1, 10 ** rng.randint(2, 6)) / rng.choice([1, 100, 1000, 2400, 7e5])
        quantity = round(pack * rng.randint(1, 10 ** rng.randint(1, 4)), 1)
        extras = rng.choice([0, 0.07, 0.19]), rng.choice([0, 0.085])  # tax rate and deposit
        lines.append(
            BookedLine(f"Item {number}", f"{number:05}", "", quantity, pack, price, *extras)
        )
    terms = replace(TERMS, price_discount=rng.choice([None, 0.0125]), freight=rng.choice([0, 9.99]))
    return replace(ORDER, lines=tuple(lines), tiers=(terms,), pay_early=rng.random() < 0.5)


def test_the_text_says_all_of_the_order_and_nothing_else(tmp_path):
    assert buyer_in(tmp_path) == []
    (tmp_path / "buyer.txt").write_text("Corner Grocer\r\n\r\n12 Mill Lane\r\n", "utf-16")
    assert written("txt", buyer=buyer_in(tmp_path)).read_text() == AS_TEXT


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("count", [1, 500])
def test_each_form_adds_up_to_the_invoice(form, count):
    order = random_order(count, count)
    rows = rows_of(form, order)
    lines = [row for row in rows if row[0].isdigit()]
    *parts, total = [figure(row[-1]) for row in rows[rows.index(lines[-1]) + 1 :]]
    assert [row[1] for row in lines] == [line.code for line in order.lines]
    assert sum(figure(row[-1]) for row in lines) == parts[0]
    assert sum(parts) == total == Decimal(str(order.agreed.total))


@pytest.mark.parametrize("seed", range(30))
def test_a_reader_with_a_calculator_gets_every_amount(seed):
    document = document_of(random_order(seed, 100))
    for line in document.lines:
        assert line.packs * line.pack_size == line.quantity
        for product in (line.quantity * line.price, line.packs * line.pack_price):
            assert product.quantize(Decimal("0.01"), ROUND_HALF_UP) == line.amount
    assert sum(line.amount for line in document.lines) == document.parts[0].amount
    assert sum(part.amount for part in document.parts) == document.total.amount


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("text", "seen"),
    [
        *((text, text) for text in ("=1+1", "@A1", "{=A1}", "00123", "1e5", "<r>x</r>", "[red]a")),
        *((text, text) for text in ("</style>", '&P"a",b', "한라 우유", "mailto:a", ":smile:")),
        ("a\x1b[2J\r\nb\u202e", "a␛[2J b\ufffd"),
    ],
)
def test_text_stays_text(form, text, seen):
    line = LINES[0]._replace(item=text, code=text)
    rows = rows_of(form, replace(ORDER, number=text, supplier=text, currency=text, lines=(line,)))
    seen = f"'{seen}" if form == "csv" and seen[0] in "=@" else seen
    assert rows[1] == ["Supplier", seen]
    assert ["1", seen, seen] in [row[:3] for row in rows]
    assert rows[0][-1].endswith(seen)


def test_the_page_runs_nothing_and_loads_nothing():
    bad = '"</style></title><script src=x>'
    order = replace(ORDER, number=bad, currency=bad, lines=(LINES[0]._replace(unit=bad),))
    plain = Page(written("html").read_text()).tags
    assert Page(written("html", order, [bad]).read_text()).tags == plain
    assert not plain & {"script", "link", "img", "a"}


def test_wide_and_long_text_keeps_the_columns_straight_and_loses_nothing():
    lines = (LINES[0]._replace(item="우유 " * 40), LINES[1]._replace(item="W" * 200, unit_cost=1e9))
    text = written("txt", replace(ORDER, lines=lines)).read_text()
    assert (text.count("우유"), text.count("W")) == (40, 200)
    assert len({cell_len(line) for line in text.splitlines() if re.search(r"\.\d\d$", line)}) == 1


def test_the_workbook_has_real_numbers_and_dates_and_prints_one_page_wide():
    page = openpyxl.load_workbook(written("xlsx")).active
    assert ("Delivery", datetime(2027, 1, 7)) in [row[:2] for row in page.values]
    assert (1, "00123", "Yogurt, 500 g", 46, 24, 1104, "pot", 1.35, 32.4, 1490.4) in list(
        page.values
    )
    assert (page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.fitToHeight) == (True, 0)
    assert page[page.print_title_rows.replace("$", "")][0].value == "No."


@pytest.mark.parametrize("form", FORMS)
def test_a_cancelled_order_says_so_first(form):
    title, status, *_ = rows_of(form, replace(ORDER, cancelled=True))
    assert title[0].startswith("Cancelled purchase order")
    assert status[1].startswith("CANCELLED")


def test_paying_at_term_takes_no_early_discount():
    rows = rows_of("csv", replace(ORDER, pay_early=False))
    assert ["Pay by", "2027-02-06"] in rows
    assert rows[-3:] == [["Discount, 2%", "-33.83"], ["Freight", "25.00"], ["Total ($)", "1682.82"]]
    assert ["Terms", "Due on delivery"] in rows_of(
        "csv", replace(ORDER, tiers=(Tier(0, 0),), pay_early=False)
    )


@pytest.mark.parametrize("form", FORMS)
def test_a_full_disk_leaves_the_old_file(form, monkeypatch, tmp_path):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    old = written(form).read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=f"cannot write order.{form}: No space left"):
        written(form, replace(ORDER, number="PO-8"))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [old]


def test_another_extension_is_refused_with_the_choices():
    with pytest.raises(InputError, match=r"order\.pdf: end the name with \.xlsx, \.csv"):
        written("pdf")


def test_only_a_workbook_loads_its_library():
    script = "import sys, tui.purchase_order; sys.exit('xlsxwriter' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize(
    ("currency", "price", "amounts", "total"),
    [
        ("KRW", "1,350.5", ["9,454", "9,454", "-189", "-185", "25", "636"], "9,741"),
        (
            "KWD",
            "1,350.500",
            ["9,453.500"] * 2 + ["-189.070", "-185.289", "25.000", "635.540"],
            "9,739.681",
        ),
    ],
)
def test_amounts_are_in_the_currencys_own_units(currency, price, amounts, total):
    line = BookedLine("Rice", "", "bag", 7, 1, 1350.5)._replace(tax_rate=0.07)
    document = document_of(replace(ORDER, currency=currency, lines=(line,)))
    assert f"{document.lines[0].price:,}" == price
    assert [f"{each.amount:,}" for each in (*document.lines, *document.parts)] == amounts
    assert f"{document.total.amount:,}" == total
