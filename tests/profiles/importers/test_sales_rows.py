"""Which rows of a till's export are sales, what they sold for, and that none goes missing."""

import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from profiles.errors import InputError
from profiles.importers.sales.outcomes import RowOutcome
from tests.profiles.importers.sheets import TODAY, prices, sales_of, supplier, totals
from tui.render.sales_sheet import left_out_notes


def milk(header, *rows):
    return sales_of("\n".join([f"Date,Item,{header}", *(f"2027-03-20,Milk,{r}" for r in rows)]))


@pytest.mark.parametrize(
    ("header", "stands", "falls"),
    [
        ("Status", "Completed", "CANCELED"),
        ("Status", "", "Void"),
        ("Order status", "wc-processing", "wc-failed"),
        ("Financial Status", "partially_refunded", "refunded"),
        ("Status,Payment status", "Closed,Paid", "Closed,Declined"),
        ("Type", "Sale", "Void"),
        ("Type", "Dairy", "Voided"),
        ("Voided", "0", "1"),
        ("Is void", "N", "Y"),
        ("Void reason", "", "Wrong item"),
        ("Cancelled at", "", "2027-03-21 09:00"),
        ("Status", "abgeschlossen", "storniert"),
        ("Statut", "payé", "annulée"),
        ("Estado", "pagado", "anulado"),
        ("상태", "완료", "취소"),
        ("State", "done", "cancel"),
        ("Zork", "ok", "Failed"),
        ("is_deleted", "0", "1"),
        ("Refunded", "false", "true"),
        ("Delivery status", "Delivered", "Cancelled"),
        ("Void status", "Not voided", "Voided"),
        ("Void", "Not voided", "Voided"),
        ("État de la commande", "Livrée", "Annulée"),
        ("Estado del pago", "Parcialmente reembolsado", "Rechazado"),
        ("Status do pedido", "Entregue", "Cancelado pelo cliente"),
        ("Stato", "Pagato", "Cancellato"),
        ("Betaalstatus", "Betaald", "Geannuleerd"),
        ("취소여부", "N", "Y"),
    ],
)
def test_a_voided_row_is_left_out_and_counted(header, stands, falls):
    sales = milk(f"Qty,{header}", f"5,{stands}", f"3,{falls}", f"2,{falls}")
    assert (totals(sales), sales.not_sales.total()) == ({"Milk": 5}, 2)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Status", ["5,Closed", "3,Closed", "-3,Void"]),
        ("Status", ["5,Closed", "3,Void", "-3,Void"]),
        ("Status", ["8,Paid", "-3,Refunded", "4,Cancelled"]),
        ("Type", ["8,Sale", "3,Refund"]),
        ("Type", ["8,Invoice", "3,Credit note"]),
        ("Type", ["2,Cash", "3,Credit"]),
        ("Status", ["2,Paid", "3,Expired"]),
        ("Status", ["5,Sold", "3,Wasted"]),
        ("Voids", ["2,1", "3,0"]),
        ("Voided", ["2,4", "3,0"]),
    ],
)
def test_a_sale_is_taken_back_once(header, rows):
    assert totals(milk(f"Qty,{header}", *rows)) == {"Milk": 5}


def test_a_day_of_one_refund_is_no_sale():
    assert totals(milk("Qty", "-1")) == {"Milk": -1}


@pytest.mark.parametrize(
    ("header", "rows", "price", "is_net"),
    [
        ("Qty,Price", ["1,1.50", "4,1.50"], 1.5, False),
        ("Qty,Price", ["1,1.50", "4,6.00"], 1.5, False),
        ("Qty,Price", ["30,1.45", "31,1.50", "32,1.55"], 1.5, False),
        ("Qty,Price", ["3,n/a"], None, False),
        ("Qty,Revenue", ["3,$4.50", "1,$0.75", "9,$0.00", "1,n/a"], 1.5, False),
        ("Qty,Amount", ["3,4.50"], 1.5, False),
        ("Units sold,Sales", ["3,4.50"], 1.5, False),
        ("Qty,Unit price,Net sales", ["3,1.80,4.50"], 1.5, True),
        ("Qty,Price ex VAT,Revenue", ["3,1.50,5.40"], 1.5, True),
        ("Qty,Unit,Price", ["2,case,9.00"], 1.5, False),
        ("Qty,Takings", ['2 cases,"18,00 €"'], 1.5, False),
        ("Price", ["1.50", "1.50"], 1.5, False),
    ],
)
def test_the_selling_price_is_of_one_unit(header, rows, price, is_net):
    sales = milk(header, *rows)
    assert (prices(sales).get("Milk"), sales.prices.is_net, sales.faults) == (price, is_net, [])


def test_the_price_is_that_of_each_item_s_last_week():
    rows = "2027-01-04,Milk,90,1.20\n2027-03-20,Milk,1,1.50\n2027-01-04,Rice,1,3"
    assert prices(sales_of(f"Date,Item,Qty,Price\n{rows}")) == {"Milk": 1.5, "Rice": 3}


def test_a_price_beside_grams_is_not_guessed_but_takings_are_used():
    row = "2027-03-20,Rice,500,g,1.50"
    assert prices(sales_of(f"Date,Item,Qty,Unit,Price\n{row}")) == {}
    assert prices(sales_of(f"Date,Item,Qty,Unit,Revenue\n{row}")) == {"Rice": 3}


def test_takings_alone_are_not_counted_as_one_unit_a_row():
    with pytest.raises(InputError, match="no column for the units sold"):
        milk("Net sales", "4.50")


def test_a_morning_s_sheet_reads_exactly_whatever_its_items_are_called():
    names = [
        "102900005115168",
        "007",
        "7",
        "1e5",
        "202703",
        "Total",
        "Item",
        "nan",
        "X",
        "x",
        "Bun.",
    ]
    rows = [f"2027-03-21,{name},0,{n}.125" for n, name in enumerate(names)]
    sales = sales_of("\n".join(["Date,Item,Qty,Closing stock", *rows]), supplier(*names, "Bun"))
    assert totals(sales) == dict.fromkeys(names, 0)
    assert totals(sales, "stock") == {name: n + 0.125 for n, name in enumerate(names)}
    assert sales.outcomes[RowOutcome.USED] == len(names)


@pytest.mark.parametrize(
    ("header", "units"),
    [
        ("Belegdatum;Artikel;Menge;Einheit;Umsatz netto", ("Karton", "Stk.", "Gramm")),
        ("Date;Produit;Quantité vendue;Unité;Montant HT", ("colis", "bouteilles", "grammes")),
        ("Fecha;Producto;Cantidad;Unidad;Ventas netas", ("cajas", "uds", "gramos")),
        ("Data;Produto;Quantidade;Unidade;Valor líquido", ("cx", "un", "gramas")),
        ("Data;Prodotto;Quantità;Unità;Importo netto", ("cartoni", "pz", "grammi")),
        ("Datum;Product;Aantal;Eenheid;Netto omzet", ("doos", "stuks", "gram")),
        ("판매일자;상품명;수량;단위;금액", ("박스", "개", "그램")),
    ],
)
def test_other_languages(header, units):
    case, each, gram = units
    rows = [f"Milk;2;{case};18,00", f"Milk;1;{each};1,50", f"Rice;500;{gram};1,50"]
    sales = sales_of("\n".join([header, *(f"20.03.2027;{row}" for row in rows)]))
    assert totals(sales) == {"Milk": 13, "Rice": 0.5}
    assert prices(sales) == {"Milk": 1.5, "Rice": 3}


ROWS = {  # each with its outcome, and the milk that it sells
    "2027-03-20,Milk,3,Sale,": (RowOutcome.USED, 3),
    "2027-03-19,M1,1 case,Sale,Paid": (RowOutcome.USED, 6),
    "2027-03-19,Milk,1,Refund,": (RowOutcome.USED, -1),
    "2027-03-20,Milk,,Sale,": (RowOutcome.EMPTY, 0),
    ",Total,90,,": (RowOutcome.NO_ITEM, 0),
    "2027-03-20,,2,Sale,": (RowOutcome.NO_ITEM, 0),
    "Date,Item,Qty,Type,Status": (RowOutcome.NO_ITEM, 0),
    "2027-04-01,Milk,3,Sale,": (RowOutcome.LATE, 0),
    "2027-03-20,Milk,3,Sale,Cancelled": (RowOutcome.VOIDED, 0),
    "2027-03-20,Milk,60,Delivery,": (RowOutcome.OTHER_TYPE, 0),
    "2027-03-20,Tea,2,Sale,": (RowOutcome.UNMATCHED, 0),
    "2027-03-20,Milk,lots,Sale,": (RowOutcome.BAD, 0),
    "2027-03-20,Milk,2 kg,Sale,": (RowOutcome.BAD, 0),
    "31/02/2027,Milk,3,Sale,": (RowOutcome.BAD, 0),
    "2027-03-20,Milk,1,200,Sale,Paid": (RowOutcome.BAD, 0),
}


@given(st.lists(st.sampled_from(list(ROWS)), max_size=12), st.randoms())
def test_every_row_is_used_or_accounted_for(odd, random):
    rows = [*odd, *[next(iter(ROWS))] * 120]
    random.shuffle(rows)
    sales = sales_of("\n".join(["Date,Item,Qty,Type,Status", *rows]))
    assert +Counter(sales.outcomes) == Counter(ROWS[row][0] for row in rows)
    assert totals(sales) == {"Milk": sum(ROWS[row][1] for row in rows)}
    said = "\n".join(left_out_notes(sales, TODAY))
    left_out = sum(map(int, re.findall(r"^left out (\d+) row", said, re.MULTILINE)))
    assert sales.outcomes[RowOutcome.USED] + left_out == len(rows)
    for row in {row for row in rows if ROWS[row][0] is RowOutcome.BAD}:
        assert f"row {rows.index(row) + 2}" in said


def test_a_header_that_names_two_measures_leaves_each_item_its_own():
    assert totals(milk("Quantity Sold (liters/kg)", "5")) == {"Milk": 5}


def test_a_supplier_with_no_items_matches_none():
    sales = sales_of("Date,Item,Qty\n2027-03-20,Milk,2", supplier())
    assert (sales.matched, sales.unmatched) == (set(), {"Milk": ""})


def test_a_wide_sheet_with_no_figures_is_refused():
    with pytest.raises(InputError, match="no figures"):
        sales_of("Date,Milk,Rice\n2027-03-20,,")


@pytest.mark.parametrize("header", ["Product status", "Subscription"])
def test_a_status_of_something_else_voids_no_sale(header):
    assert totals(milk(f"Qty,{header}", "5,Active", "3,Cancelled")) == {"Milk": 8}


@pytest.mark.parametrize("header", ["Unit type", "Sales unit", "Sales UOM"])
def test_units_under_other_headers(header):
    assert totals(milk(f"Qty,{header}", "2,case", "1,dozen", "1,each")) == {"Milk": 25}


@pytest.mark.parametrize(
    ("header", "small", "large"),
    [("Item,Größe", "Jam,Small", "Jam,Large"), ("Item", "Small jam", "Jam large")],
)
def test_variants_under_any_header_or_before_the_name(header, small, large):
    sales = sales_of(f"Date,{header},Qty\n2027-03-20,{small},2\n2027-03-20,{large},7")
    assert totals(sales) == {"Jam, Small": 2, "Jam, Large": 7}


def test_variants_that_add_up_to_one_item_are_named():
    sales = milk("Qty,Variant", "5,Small", "3,Large")
    assert (totals(sales), '"Milk"' in sales.notices[0]) == ({"Milk": 8}, True)


def test_a_day_that_cannot_be_read_is_no_day_without_sales():
    rows = ["17,Milk,4", "18,Milk,#REF!", "19,Milk,8", "19,Milk,lots", "19,Rice,1"]
    sales = sales_of("\n".join(["Date,Item,Qty", *(f"2027-03-{row}" for row in rows)]))
    assert (totals(sales), sales.gaps, sales.rejected) == ({"Milk": 18, "Rice": 1}, 1, 2)


@pytest.mark.parametrize(
    "when", ["20.03.2027, 10:00", "20/03/2027 - 9:00", "2027. 3. 20. 오후 3:05"]
)
def test_a_time_is_dropped_however_it_is_joined(when):
    assert totals(sales_of(f"Datum;Artikel;Menge\n{when};Milk;6")) == {"Milk": 6}


def test_a_refund_may_show_only_in_its_takings():
    assert totals(milk("Qty,Net sales", "8,$40", "2,-$10", "-1,-$5", "1,-0.00")) == {"Milk": 6}


def test_a_quantity_ordered_is_what_was_sold():
    assert totals(milk("Quantité commandée", "6")) == {"Milk": 6}


def test_sales_with_no_header_say_so():
    with pytest.raises(InputError, match="It has no header"):
        sales_of("2027-03-19,Milk,6\n2027-03-20,Milk,6")


def test_the_first_cancelled_row_may_come_late():
    assert totals(milk("Qty,State", *["1,done"] * 250, "9,cancel")) == {"Milk": 250}
