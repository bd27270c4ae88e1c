"""Price lists as suppliers send them: packs, what a price is for, tax, availability and breaks."""

import re
from itertools import permutations
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Tier, solve
from profiles.importers.price_list.importing import plan_import
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.library import Library
from profiles.tables.sheet import SheetOptions, open_sheet
from profiles.values.terms import write_terms
from tests.cases import DATA
from tests.sheets import acme, planned

EXPORTS = DATA / "exports"


@pytest.fixture
def load(creditlot, library):
    """Imports a case's file or some text into Acme, and gives the run with Acme's items."""
    library.add(acme())

    def run(source, *flags):
        path = EXPORTS / source if "\n" not in source else Path("sheet.csv")
        if "\n" in source:
            path.write_text(source, "utf-8")
        code, out, err = creditlot("profiles", "import", path, "--supplier", "acme", *flags)
        return code, " ".join((out + err).split()), library.open("acme").profile.items

    return run


def case_prices(items):
    return [round(item.unit_cost * (item.pack_size or 1), 2) for item in items]


def test_a_distributors_guide_is_recognised_and_counted_in_pieces(load, library):
    code, said, items = load("pack-size-unit.csv", "--set", "demand=10/week")
    assert (code, "Sysco order guide" in said) == (0, True)
    assert [item.pack_size for item in items] == [1000, 100, 12, 24, 2]
    assert case_prices(items) == [60, 30, 18, 28.8, 44]
    assert (items[0].code, {item.unit for item in items}) == ("9000001", {""})
    assert library.open("acme").profile.left_out == {4: "inactive"}


@pytest.mark.parametrize(
    "size", ["Size,Unit\nLiner,30,100,40 GAL,GAL", "Size,Unit\nLiner,30,100,40,GAL"]
)
def test_any_pack_size_unit_guide_is_read_so(load, size):
    _, _, (liner,) = load(f"Description,Case price,Pack,{size}\n")
    assert (liner.pack_size, liner.unit, liner.unit_cost) == (100, "", 0.3)


@pytest.mark.parametrize("first", ["SUPC", "Code"])
def test_a_guide_s_columns_may_come_in_any_order(load, first):
    cells = {"Pack": "20", "Size": "50CT", "Unit": "CT", "Desc": "Cup", "Case $": "60"}
    for order in list(permutations(cells))[::11]:
        row = ",".join(map(cells.get, order))
        _, said, (cup,) = load(f"{first},{','.join(order)}\n1,{row}\n")
        assert (cup.pack_size, cup.unit, cup.unit_cost) == (1000, "", 0.06), (order, said)


def test_a_french_list_without_accents_has_its_names_codes_and_agreed_prices(load):
    header = "reference;designation;description;prix_catalogue;prix_negocie"
    (item,) = load(f"{header}\nG1;Gants;Nitrile;8,00;6,50\n")[2]
    assert (item.code, item.name, item.unit_cost) == ("G1", "Gants", 6.5)


@pytest.mark.parametrize("pack", ["Carton de 6", "Kiste à 6", "caja de 6"])
def test_a_pack_in_words_is_not_passed_over(load, pack):
    sheet = f"Designation;Conditionnement;Prix HT\nHuile;{pack};9,60\n"
    assert "a case's or a unit's" in load(sheet)[1]
    (item,) = load(sheet, "--column", "unit_cost=Prix HT (per case)")[2]
    assert (item.pack_size, item.unit_cost) == (6, 1.6)


def test_an_item_keeps_a_pack_that_the_text_could_mean(load):
    load("Item,Case price,Pack\nCup,60,20\n")
    assert load("Item,Case price,Pack\nCup,62,20/50 CT\n")[2][0].pack_size == 20


def test_a_row_that_is_priced_by_the_pound_gets_its_cases_price(load):
    header = "F,SUPC,Pack,Size,Unit,Desc,Case $,Per Lb\n"
    code, said, items = load(
        f"{header}P,1,2,5#AVG,LB,Ham,4.10,Y\nP,2,6,1 LB,LB,Jam,12,N\nP,3,1,EA,EA,Pig,3,Y\n"
    )
    assert (code, case_prices(items)) == (1, [41, 12])
    assert "is by the lb, but the pack" in said


def test_a_bare_price_beside_a_case_is_asked_about_once(load):
    code, said, items = load("case-price-as-unit.csv")
    assert (code, "a case's or a unit's" in said, items) == (2, True, ())
    assert (
        case_prices(load("case-price-as-unit.csv", "--column", "cost=Price (per case)")[2])[0] == 40
    )
    code, said, items = load("case-price-as-unit.csv")
    assert (code, items[0].unit_cost) == (0, 0.04)
    assert "remembered for this supplier and header: --column 'unit_cost=Price (per case)'" in said


def test_an_average_weight_is_asked_about_and_only_its_rows_go_by_weight(load):
    code, said, _ = load("catch-weight.csv")
    assert (code, "usually priced by weight" in said) == (2, True)
    items = load("catch-weight.csv", "--column", "cost=Price (per lb where average)")[2]
    assert case_prices(items) == [75, 33, 29, 68, 26]


def test_packs_in_words(load):
    code, _, items = load("pack-words.csv")
    assert (code, [item.pack_size for item in items]) == (0, [500, 1000, 24, 4, 12])
    assert case_prices(items) == [15, 42, 21, 38, 54]


def test_a_case_price_with_no_pack_counts_a_new_item_in_cases(load):
    code, said, items = load("case-price-no-pack.csv")
    assert (code, items[0].unit, items[0].unit_cost, items[0].selling_price) == (
        0,
        "case",
        52,
        None,
    )
    assert "a selling price below the cost" in said


def test_it_does_not_recount_an_item_that_is_there(load):
    load("Item,Cost\nPear,1\n")
    code, said, items = load("Item,Case price\nPear,52\n")
    assert (code, items[0].unit_cost, "needs the pack size" in said) == (1, 1, True)


def test_usage_with_units(load):
    code, _, items = load("usage-with-units.csv")
    assert code == 0
    assert [(round(item.annual_demand, 1), item.unit) for item in items] == [
        (4380, "lb"), (182.5, "gal"), (182.5, "gal"), (121.7, "case"), (3285, ""),
    ]  # fmt: skip


def test_a_dutch_list(load):
    code, _, items = load("header-nl.csv")
    assert (code, case_prices(items)) == (0, [20, 15, 24, 18, 36])
    assert {item.tax_rate for item in items} == {0.09}


@pytest.mark.parametrize("recognised", [True, False])
def test_an_empty_column_is_no_rival(load, recognised):
    text = (EXPORTS / "empty-rival-column.csv").read_text()
    code, _, items = load(text if recognised else text.replace("Name", "Product"))
    assert (code, items[0].unit_cost, items[0].tax_rate, items[3].deposit) == (0, 3.1, 0.07, 0.15)


def test_a_file_with_no_header_is_mapped_by_number(load):
    code, said, _ = load("no-header.bnn")
    assert (code, "It has no header" in said, '7 "Column 7" (Quitten;' in said) == (2, True, True)
    code, said, items = load("no-header.bnn", "--column", "name=7", "--column", "cost=38")
    assert (code, [item.unit_cost for item in items]) == (0, [3.1, 5.2, 2.4, 1.7, 6.6])
    assert "Unchanged 5" in load("no-header.bnn")[1]


def test_totals_above_their_groups(load):
    flags = ("--column", "demand=Quantity (per week)", "--set", "cost=1")
    assert len(load("totals-above.csv", *flags)[2]) == 4


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("sales-as-catalogue.csv", "creditlot learn"),
        ("costs-plural.csv", "--column 'unit_cost=Manufacturing costs'"),
    ],
)
def test_batch_stops_where_a_plan_would_be_wrong(creditlot, file, words):
    code, out, err = creditlot("batch", EXPORTS / file, "--supplier", "paper-example")
    assert (code, out, words in err) == (2, "", True)


def test_items_with_no_demand_wait(load, library):
    code, said, _ = load("Item,Cost\nRye,2\n")
    assert (code, library.open("acme").profile.left_out) == (0, {0: "waiting"})
    assert "not ordered" in said


@pytest.mark.parametrize(
    ("header", "gone", "there"),
    [
        ("Status", "Discontinued", "Active"),
        ("Discontinued", "Y", "N"),
        ("Available", "No", "Yes"),
        ("Lieferbar", "nein", "ja"),
        ("상태", "단종", "정상"),
    ],
)
def test_a_list_makes_an_item_inactive_and_only_the_planner_brings_it_back(
    load, library, header, gone, there
):
    load("Item,Cost,Demand\nRye,2,900\n")
    code, _, _ = load(f"Item,Cost,{header}\nRye,POA,{gone}\nOats,,{gone}\n")
    assert (code, library.open("acme").profile.left_out) == (0, {0: "inactive"})
    available = f"Item,Cost,{header}\nRye,2,{there}\n"
    assert 'left inactive: "Rye"' in load(available)[1]
    assert library.open("acme").profile.left_out == {0: "inactive"}
    load(available, "--set", "active=yes")
    assert library.open("acme").profile.left_out == {}


def test_amounts_of_tax_and_the_suppliers_stock_are_not_taken_for_rates_and_flags(load, library):
    (rye,) = load("Item,Cost,Demand,VAT,Available,Retail\nRye,2,900,0.38,0,3.5\n")[2]
    assert (rye.tax_rate, rye.selling_price) == (None, 3.5)
    assert library.open("acme").profile.left_out == {}


BREAKS = [
    "Item,Demand,Pack,Case price,Price 50+ cases,Price 200+ cases\nKefir,12000,10,20,18.5,17\n",
    "Item,Demand,Pack,Unit cost,500+,2000+\nKefir,12000,10,2,1.85,1.7\n",
    "Item,Demand,Pack,Price 1-499,Price 500-1999,Price 2000+\nKefir,12000,10,2,1.85,1.7\n",
    "Item,Demand,Pack,Unit cost,Price breaks\nKefir,12000,10,2,1.85 from 500; 1.7 from 200 cs\n",
    "Item,Demand,Pack,Qty,Unit cost\nKefir,12000,10,1,2\n,,,500,1.85\n,,,2000+,1.7\n",
    "Item,Demand,Pack,Min qty,Unit cost\nKefir,12000,10,1,2\n"
    "Kefir,12000,10,2000,1.7\nKefir,12000,10,500,1.85\n",
]


@pytest.mark.parametrize("text", BREAKS)
def test_price_breaks_are_imported_and_planned_alike(load, creditlot, text):
    code, _, (kefir,) = load(text)
    assert (code, kefir.unit_cost, kefir.price_breaks) == (0, 2, ((500, 1.85), (2000, 1.7)))
    outcome, order = planned(creditlot, text), solve(kefir, [Tier(0, 30)]).order
    assert (outcome.code, order.quantity) == (0, 2000)
    first = outcome.rows[0]
    assert (first["order_quantity"], first["order_value"]) == ("2000", "3400.00")
    assert float(first["annual_cost"]) == round(order.annual_cost, 2)


def test_a_break_that_is_dearer_is_a_bad_row(load, creditlot):
    text = "Item,Demand,Unit cost,10+\nRye,900,2,3\nOats,900,2,1\n"
    assert (load(text)[0], planned(creditlot, text).column("tier")) == (1, ["", "1"])


def test_a_sheets_terms_are_imported_and_planned_on(load, creditlot, library):
    text = "Item,Demand,Cost,Terms\nRye,9000,2,30/60/90 end of month\n"
    before = planned(creditlot, text).column("annual_cost")
    without = planned(creditlot, text, "--column", "terms=").column("annual_cost")
    assert "payment terms become" in load(text)[1]
    profile = library.open("acme").profile
    assert "end of month" in write_terms(profile.tiers[0])
    assert without != before == [f"{solve(profile.items[0], profile.tiers).order.annual_cost:.2f}"]
    assert "several meanings" in planned(creditlot, text + "Oats,9,2,net 30 EOM\n").err


def test_an_export_with_every_new_field_imports_again_unchanged(load, creditlot):
    load(
        "Item,Demand,Unit cost,Pack,50+ cases,VAT,Deposit,Retail,Status,Shelf life,Lead time\n"
        "Rye,900,2,6,1.8,7,0.15,3,,keeps,2 working days\nOats,,2,6,,0,,,,,\n"
        "Jam,9,2,6,,,,,Discontinued,,\n"
    )
    assert creditlot("profiles", "export", "acme", "plans.csv").code == 0
    text = Path("plans.csv").read_text("utf-8-sig")
    assert re.search("row 3 is an item with no demand yet(?s:.*)row 4 is an inactive item", text)
    assert "Unchanged 3" in load(text)[1]


ROWS = st.tuples(
    st.sampled_from(["Rye", "Oats", "Jam", "Total", "Dairy total", "DAIRY", "Item", ""]),
    st.sampled_from(["", "Acme", "Other"]),
    st.sampled_from(["", "1", "10", "50", "x"]),
    st.sampled_from(["", "2", "1.5", "1.2", "POA", "-3", "2,7"]),
    st.sampled_from(["", "", "Discontinued"]),
)


@settings(max_examples=200)
@given(rows=st.lists(ROWS, max_size=12))
def test_every_row_is_used_or_accounted_for_once(tmp_path_factory, rows):
    library = Library(tmp_path_factory.getbasetemp() / "accounted")
    stored = library.open("acme") if library.folder.exists() else library.add(acme())
    lines = ["Item,Vendor,Min qty,Unit cost,Status", "Ham,Acme,1,2.5,", *map(",".join, rows)]
    (path := library.folder / "sheet.csv").write_text("\n".join(lines))
    outcome = plan_import(open_sheet(path, SheetOptions(PRICE_LIST)), library, stored)
    used = {listing.number for listing in outcome.updates[0].listings} | set(outcome.withdrawn)
    rejected = [int(re.match(r"row (\d+), .", text)[1]) for text in outcome.rejected]
    numbers = [*used, *rejected, *outcome.non_data, *outcome.break_rows]
    filled = {number for number, line in enumerate(lines[1:], 2) if line.strip(",")}
    assert len(set(numbers)) == len(numbers) == len(filled) - outcome.for_others.total()
    assert set(numbers) <= filled


def test_a_rows_unit_settles_its_price_and_a_box_is_ordered_singly(load):
    code, _, items = load("Item,Pack,UOM,Price\nBeef,4/10 LBA,LB,3.9\nGloves,100,BX,8\n")
    assert (code, [(item.pack_size, item.unit_cost) for item in items]) == (0, [(40, 3.9), (1, 8)])


def test_a_bare_deposit_is_priced_as_the_case_is_and_says_so(load):
    _, said, (cola,) = load("Bezeichnung;Gebinde;Kistenpreis;Pfand\nCola;24 x 0,33 l;18;3,60\n")
    assert (cola.unit_cost, round(cola.deposit, 9)) == (0.75, 0.15)
    assert "deposit (money a case)" in said


def test_a_new_item_with_no_price_is_named_with_its_mend(load):
    code, said, items = load("Item,Price\nRye,\nOats,2\n")
    assert (code, len(items), 'row 2, column "Price": is empty: fill it in' in said) == (1, 1, True)


@pytest.mark.parametrize(
    ("text", "units"),
    [("EACH", 1), ("CS/24", 24), ("12-16oz", 12), ("6/#10", 6), ("50#", 1), ("4/1/2 GAL", 4)],
)
def test_other_ways_to_write_a_case(load, text, units):
    assert load(f"Item,Pack,Case price\nHam,{text},24\n")[2][0].pack_size == units


def test_a_guides_items_are_counted_in_its_pieces(load, creditlot, library):
    load("pack-size-unit.csv", "--set", "demand=10/week")
    sheet = EXPORTS / "pack-size-unit-stock.csv"
    assert creditlot("stock", "acme", sheet, "--today", "2027-03-21").code == 0
    assert re.search(
        r"Liner Bin Green +50\b", creditlot("stock", "acme", "--today", "2027-03-21").out
    )


def test_rows_above_the_header_are_named_also_from_a_pipe(creditlot, library):
    library.add(acme())
    text = b"Oats,3\nItem,Cost\nRye,2\n"
    code, out, _ = creditlot("profiles", "import", "-", "--supplier", "acme", stdin=text)
    assert (code, "the header is row 2, and the rows above it are not read" in out) == (0, True)


MILK = "Item,Unit,Cost,Pack,Demand\nMilk,bottle,2,6,600\nRice,kg,3,10,100"


@pytest.mark.parametrize(
    ("text", "milk", "rice"),
    [
        ("Item,Cost,Unit\nMilk,15,case\nRice,0.004,g", (2.5, 6), (4, 10)),
        ("Item,Case price,Unit\nMilk,15,CS\nRice,40,CS", (2.5, 6), (4, 10)),
        ("Item,Price,Pack,UOM\nMilk,30,12/1 L,CS\nRice,80,4/5 KG,CS", (2.5, 12), (4, 20)),
        ("Item,Price,Pack,UOM\nMilk,15,,CS\nRice,2,,500 g", (2.5, 6), (4, 10)),
    ],
)
def test_an_item_keeps_the_unit_that_its_demand_is_in(load, text, milk, rice):
    load(MILK)
    code, said, items = load(text)
    assert code == 0, said
    assert [(item.unit, item.annual_demand) for item in items] == [("bottle", 600), ("kg", 100)]
    assert [(item.unit_cost, item.pack_size) for item in items] == [milk, rice]


def test_a_unit_that_cannot_be_converted_is_a_bad_row(load):
    before = load(MILK)[2]
    code, said, items = load("Item,Cost,Unit\nRice,0.5,each")
    assert (code, "counted by the kg" in said, items) == (1, True, before)


@pytest.mark.parametrize(("answer", "cost"), [("case", 2.5), ("unit", 15)])
def test_a_price_near_that_of_the_items_case_is_asked_about(load, answer, cost):
    load(MILK)
    text, mapping = "Item,Price\nMilk,15\nRice,3", f"unit_cost=Price (per {answer})"
    code, said, items = load(text)
    assert (code, mapping in said, items[0].unit_cost) == (1, True, 2)
    assert load(text, "--column", mapping)[2][0].unit_cost == cost


@pytest.mark.parametrize(
    "header",
    [
        "Artikel;Artikel;Artikel;EK\nGruppe;Nummer;Bezeichnung;Preis",
        "Artikel-;Artikel-;Bezeichnung;Preis\ngruppe;nummer;;netto",
        "Waren;Artikel;;Preis\ngruppe;Nr.;Artikelbezeichnung;Euro",
    ],
)
def test_a_header_in_two_rows(load, header):
    code, _, items = load(f"{header}\n10;1001;Saft;1,20\n10;1002;Bier;0,80")
    found = [(item.code, item.name, item.unit_cost) for item in items]
    assert (code, found) == (0, [("1001", "Saft", 1.2), ("1002", "Bier", 0.8)])


@pytest.mark.parametrize(
    ("text", "cost", "pack"),
    [
        ("Artikel;VPE;Preis/VPE\nSaft;6;12,00", 2, 6),
        ("Descrizione;Pz x Ct;Prezzo Ct\nSucco;6;12,00", 2, 6),
        ('상품명,박스입수,박스단가\n주스,6,"12,000"', 2000, 6),
        ("Artikel;Preis;Preiseinheit\nBecher;12,00;100", 0.12, None),
        ("Item,Pack,Price\n,Size,per case\nBeans,12,24", 2, 12),
        ("Item,Outer,Case price\nBeans,12,24", 2, 12),
        ("Item,Pack size,Case price\nJerky,3-oz bag,7", 7, 1),
        ("Item,Pack size,Case price\nSticks,16 two-pack sticks per case,32", 2, 16),
    ],
)
def test_other_ways_to_say_what_a_price_is_for(load, text, cost, pack):
    code, said, items = load(text)
    assert code == 0, said
    assert (items[0].unit_cost, items[0].pack_size) == (cost, pack)


@pytest.mark.parametrize(
    ("header", "stays", "goes"),
    [
        ("Status", "Not discontinued", "Discontinued by maker"),
        ("Estado", "Activo", "Descatalogada"),
        ("Notes", "Replaces the discontinued one", "Discontinued"),
    ],
)
def test_other_ways_to_say_discontinued(load, library, header, stays, goes):
    load(f"Item,Cost,{header}\nBeans,1,{stays}\nCola,2,{goes}")
    assert [own.get("active", True) for own in library.open("acme").profile.listed] == [True, False]


def test_a_mapping_that_reads_no_row_is_not_remembered(load):
    text = "Item,Cost,Rebate\nBeans,2,0"
    assert load(text, "--column", "cost=Rebate")[0] == 1
    assert load(text)[2][0].unit_cost == 2
