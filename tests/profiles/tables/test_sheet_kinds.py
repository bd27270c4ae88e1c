import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from profiles.errors import InputError
from profiles.importers.sales.schema import SALES
from profiles.tables.cells import plain_numbers
from profiles.tables.fields import SheetField, fields_of
from profiles.tables.schema import Schema
from profiles.tables.sheet import SheetOptions, open_sheet
from profiles.values.units import money

COUNTS = Schema(
    "counts",
    [
        *fields_of("stock")[:2],
        SheetField("count", "count", ("on hand, in stock",), "quantity", True),
    ],
)


@pytest.fixture
def opened(tmp_path):
    def open_text(text, *mappings):
        (tmp_path / "sheet.csv").write_text(text)
        options = SheetOptions.typed(mappings, (), None, None, None, COUNTS)
        return open_sheet(tmp_path / "sheet.csv", options)

    return open_text


def test_any_kind_finds_its_header_columns_mark_and_totals(opened):
    sheet = opened("Monday's count\nProduct;Item #;QtyOnHand\nHam;1;2.5\nTotal;;2.5\n")
    assert {key: each.position for key, each in sheet.columns.items()} == {
        "name": 0,
        "code": 1,
        "count": 2,
    }
    assert sheet.decimal == "."
    assert [list(block.non_data) for block in sheet.blocks()] == [[1]]


def test_any_kind_asks_between_equals_and_takes_its_own_names_for_the_answer(opened):
    text = "Item,On hand,In stock\nHam,2,7\nJam,3,8\n"
    with pytest.raises(InputError, match=r'"On hand" \(2; 3\) and "In stock" \(7; 8\)'):
        opened(text)
    assert opened(text, "on hand=In stock").columns["count"].position == 2
    with pytest.raises(InputError, match="unknown key"):
        opened(text, "demand=In stock")


@pytest.mark.parametrize("header", ["QOH", "Qty on hand", "Closing stock", "Item #", "Vendor"])
def test_a_shared_field_is_known_by_the_same_words_in_every_kind(header):
    assert all(Schema(kind, fields_of(kind)).match(header) for kind in ("sales", "stock"))


def test_a_kind_may_move_a_shared_phrase():
    def ranks(kind):
        return [Schema(kind, fields_of(kind)).match(text).rank for text in ("Name", "Item")]

    assert ranks("stock") == sorted(ranks("stock"))
    assert ranks("sales") == sorted(ranks("sales"), reverse=True)
    assert SALES.match("Units").key == "quantity"


CELLS = st.builds(
    "{}{}{}".format,
    st.sampled_from(["", "$", "EUR ", "-"]),
    st.text("0123.,", max_size=9) | st.integers(0, 10**7).map("{:,.2f}".format),
    st.sampled_from(["", " ", " €", "k", "\n1"]),
)


@settings(max_examples=1500)
@given(st.lists(CELLS, min_size=1, max_size=3), st.sampled_from(".,"))
def test_the_quick_reader_never_disagrees_with_the_careful_one(cells, decimal):
    numbers = plain_numbers(cells, decimal, money=True)
    for cell, number in zip(cells, numbers.tolist(), strict=True):
        assert math.isnan(number) == (not cell)
        assert not math.isfinite(number) or number == money(cell, decimal)
