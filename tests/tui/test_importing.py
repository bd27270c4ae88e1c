"""`profiles import` of a sheet, and the same in the app."""

import re
import subprocess

import pytest

from profiles.importers.price_list.importing import plan_by_vendor, save_update
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.tables.sheet import SheetOptions, open_sheet
from profiles.values.relative import Relative
from tests.cases import DATA, ITEM, TIERS, profile_of
from tests.driving import running
from tests.pseudoterminal import CREDITLOT
from tests.sheets import acme, imported, planned

HAM = {"name": "Ham", "code": "H1", "annual_demand": "900", "unit_cost": "2"}
VENDORS = "Item,Vendor,Demand,Cost\nHam,ACME,900,3\nRye,Fern Mill,800,1\nOats,fern mill,700,1\n"


def listed(library, name="acme"):
    return {own["name"]: own for own in library.open(name).profile.listed}


def test_values_stay_as_stated_and_what_is_left_out_stays_inherited(creditlot, library):
    library.add(acme())
    text = (
        "Item,Cases per week,Case price,Pack,Holding rate,UOM\nHam,7,24,12,0.3,EA\nJam,7,9,6,,jar\n"
    )
    code, out, _ = imported(creditlot, text, "--supplier", "acme")
    assert (code, "Acme's defaults fill what the sheet lacks" in out) == (0, True)
    assert listed(library)["Ham"] == {
        "name": "Ham",
        "annual_demand": Relative(365, "case"),
        "unit_cost": Relative(24, "case"),
        "holding_cost": Relative(0.3, "%"),
        "pack_size": 12,
    }
    assert listed(library)["Jam"].keys() - listed(library)["Ham"].keys() == {"unit"}
    assert "holding_cost" not in listed(library)["Jam"]


def test_a_row_is_matched_by_code_before_name(creditlot, library):
    library.add(acme(HAM, {**HAM, "name": "Jam", "code": ""}, {**HAM, "name": "007", "code": ""}))
    rows = "h1,Jam,3,\nJ1,JAM,4,\n007,Tea,5,\nH2,Ham,6,50\n"
    assert (
        imported(creditlot, f"SKU,Description,Cost,Demand\n{rows}", "--supplier", "acme").code == 0
    )
    found = {name: (own.get("code"), own["unit_cost"]) for name, own in listed(library).items()}
    assert found == {"Ham": ("H1", 3), "Jam": ("J1", 4), "007": (None, 5), "Ham (H2)": ("H2", 6)}


def test_a_price_list_updates_items_through_their_own_packs(creditlot, library):
    library.add(acme({**HAM, "unit": "lb", "pack_size": "8"}))
    assert imported(creditlot, "Item #,Case price\nH1,24\n", "--supplier", "acme").code == 0
    assert library.open("acme").profile.items[0].unit_cost == 3
    assert imported(creditlot, "Item #,Pack\nH1,6/2LB\n", "--supplier", "acme").code == 0
    assert library.open("acme").profile.items[0].unit_cost == 2


def test_rows_of_one_name_are_told_apart_and_import_again_unchanged(creditlot, library):
    library.add(acme())
    sheet = DATA / "sheets" / "vendor-and-duplicates.csv"
    command = ["profiles", "import", sheet, "--supplier", "acme", "--column", "demand=Sales_Volume"]
    assert "so Acme serves every row" in " ".join(creditlot(*command).out.split())
    assert list(listed(library))[:4] == [
        "Quince (11-001)",
        "Medlar (11-002)",
        "Quince (11-003)",
        "Damson",
    ]
    assert re.search("Unchanged +5", creditlot(*command).out)


def test_variants_totals_and_price_breaks(creditlot, library):
    library.add(acme())
    rows = "Jam,Small,900,1,2\n,Large,800,1,3\n"
    rows += "Ham,Regular,700,1,4\nHam,Regular,700,50,3\nTotal,,3100,,\n"
    code, out, _ = imported(
        creditlot, f"Item,Variation,Demand,MOQ,Cost\n{rows}", "--supplier", "acme"
    )
    assert (code, list(listed(library))) == (0, ["Jam, Small", "Jam, Large", "Ham"])
    assert re.search("Breaks .* row 5", out)
    assert re.search("Not items .* row 6", out)


def test_each_vendor_is_made_or_updated(creditlot, library):
    library.add(acme(HAM))
    code, out, _ = imported(creditlot, VENDORS + "Salt,,5,1\n", "--dry-run")
    assert (code, len(list(library.folder.glob("*.toml")))) == (1, 1)
    assert re.search(r"Acme +saved +0 +1 +0\nFern Mill +new +2 +0 +0", out)
    assert "starts from Acme's defaults" in out
    assert 'row 5, column "Vendor": is empty' in out
    assert imported(creditlot, VENDORS).code == 0
    assert (listed(library)["Ham"]["unit_cost"], list(listed(library, "Fern Mill"))) == (
        3,
        ["Rye", "Oats"],
    )
    assert library.open("Fern Mill").profile.defaults == library.open("acme").profile.defaults
    assert "Nothing was saved" in imported(creditlot, VENDORS).out
    assert "--supplier" in imported(creditlot, "Item,Demand,Cost\nHam,9,2\n").err


@pytest.mark.parametrize("file", ["plans.csv", "plans.xlsx"])
def test_exported_plans_of_format_2_import_again_unchanged(creditlot, library, file):
    items = (
        {**HAM, "unit": "500 g pot", "annual_demand": "120 kg/week", "safety_days": "40 pots"},
        {
            "name": "Total",
            "annual_demand": "30 cases/week",
            "unit_cost": "24/case",
            "pack_size": "7",
        },
        {
            **HAM,
            "name": "Jam",
            "code": "007",
            "unit": "case",
            "pack_size": "5",
            "holding_cost": "9",
        },
        {**HAM, "name": "Tea", "code": "", "decay_rate": "4% of each weekly order", "unit": "each"},
    )
    stored = library.add(acme(*items, min_order_value=3000))
    creditlot("profiles", "export", "acme", file)
    assert re.search(
        "Unchanged +4", creditlot("profiles", "import", file, "--supplier", "acme").out
    )
    assert stored.path.read_bytes() == stored.data
    library.add(acme(name="Bare", defaults={}))
    creditlot("profiles", "import", file, "--supplier", "bare")
    assert library.open("bare").profile.items == stored.profile.items


def test_exported_plans_have_the_minimum_value_and_only_the_columns_in_use(
    creditlot, library, tmp_path
):
    library.add(acme({**HAM, "code": ""}, min_order_value=3000))
    creditlot("profiles", "export", "acme", "plans.csv")
    text = (tmp_path / "plans.csv").read_text(encoding="utf-8-sig")
    assert text.startswith(
        "name,annual_demand,order_cost,unit_cost,holding_cost,capital_rate,earned_rate,decay_rate,"
        "pack_size,min_order,max_order,shelf_life_days,lead_time_days,order_quantity,"
    )
    assert text.splitlines()[1].startswith("Ham,900,50,2,20%,10%,4%,0.1,,,,,,1500,")
    assert planned(creditlot, text).column("order_quantity") == ["1500"]


def test_eight_imports_at_once_are_all_kept_though_they_make_the_same_vendor(library, tmp_path):
    library.add(acme())
    runs = []
    for n in range(8):
        (tmp_path / f"{n}.csv").write_text(
            f"Item,Vendor,Demand,Cost\nRye {n},Fern Mill,9,2\nHam {n},Acme,9,2\n"
        )
        runs.append(
            subprocess.Popen(
                [CREDITLOT, "profiles", "import", f"{n}.csv"], stdout=subprocess.DEVNULL
            )
        )
    assert [run.wait() for run in runs] == [0] * 8
    assert (len(listed(library)), len(listed(library, "Fern Mill"))) == (8, 8)
    assert len(list(library.folder.glob("*.toml"))) == 2


def test_rows_join_a_supplier_that_was_made_since_the_preview(library, tmp_path):
    (tmp_path / "sheet.csv").write_text(VENDORS)
    update = plan_by_vendor(
        open_sheet(tmp_path / "sheet.csv", SheetOptions(PRICE_LIST)), library
    ).updates[1]
    library.add(acme(HAM, name="Fern Mill"))
    saved = save_update(update, library, library.save).profile
    assert ([item.name for item in saved.items], saved.delivery_cost) == (
        ["Ham", "Rye", "Oats"],
        50,
    )


async def test_the_planner_maps_and_fills_on_the_preview_with_keys_typed_ahead(library, tmp_path):
    library.add(acme())
    (tmp_path / "s.csv").write_text("Item,Sold,Last cost,Average cost\nHam,100,2,3\n")
    async with running(library, "acme") as app:
        await app.press("m", *"s.csv", "enter", "down", "enter")
        assert "Last cost" not in app.words
        await app.press(*["down"] * 12, "enter", *"Sold", "enter", "m")
        assert "Sold demand (per month) 100" in app.words
        await app.press(*["down"] * 3, "enter", *"oops", "enter")
        assert "is not a number" in app.words
        await app.press(*["backspace"] * 4, *"35", "enter", "i", "ctrl+s")
    assert listed(library)["Ham"] == {
        "name": "Ham",
        "annual_demand": 1200,
        "order_cost": 35,
        "unit_cost": 3,
    }


async def test_the_app_makes_a_supplier_for_each_vendor(library, tmp_path):
    (tmp_path / "s.csv").write_text(VENDORS)
    async with running(library, "paper-example") as app:
        await app.press("m", *"s.csv", "enter")
        assert "Fern Mill new 2 0 0" in app.words
        assert "starts from the starter values" in app.words
        await app.press("v")
        assert "Import into Paper example" in app.words
        await app.press("v", "i")
        assert "Saved 3 items under 2 suppliers" in app.words
    assert list(listed(library, "Fern Mill")) == ["Rye", "Oats"]


async def test_the_app_keeps_what_was_typed_after_an_error_and_offers_to_learn(library, tmp_path):
    (tmp_path / "s.csv").write_text("Item;Demand;Cost\nHam;1,500;2\n")
    library.add(acme())
    async with running(library, "acme") as app:
        await app.press("m", *"s.csv", "enter")
        assert "Add [Decimal mark] point" in app.words
        await app.press("tab", "tab", *"point", "enter")
        assert "Added 1: Ham" in app.words
        await app.press("escape", "ctrl+p", *"import items", "enter")
        await app.press(*str(DATA / "sheets" / "sales-history.csv"), "enter")
        assert "These are dated records" in app.words


def test_the_preview_names_the_fields_replaced_and_another_currency(creditlot, library, tmp_path):
    library.add(profile_of("Acme", TIERS, (ITEM,), "$"))
    (tmp_path / "new.csv").write_text("Item,Demand,Unit cost\nExample item,9,£5.50\n", "utf-8")
    out = creditlot("profiles", "import", "new.csv", "--supplier", "acme", "--dry-run").out
    assert "demand (1), unit cost (1)" in out
    assert "the prices are in £, but Acme's currency is $" in out
