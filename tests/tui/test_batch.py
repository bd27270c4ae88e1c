import csv
import io
import re
import signal
import subprocess
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from engine import Tier, solve
from engine.money import to_coin
from profiles.tables.files import grid, workbook
from tests.cases import DATA, ITEM, TIERS, profile_of, random_case
from tests.pseudoterminal import CREDITLOT, Terminal

HEADER = "name,annual_demand,order_cost,unit_cost,holding_cost,capital_rate,earned_rate,decay_rate"
CLEAN = f"{HEADER}\n00123,2500,100,5,1,0.1,0.06,0.1\nCafé,36500,55,1234.5,246.9,1,0.04,1.5\n"
ADDED = ["order_quantity", "cycle_days", "tier", "pay_early", "order_value", "annual_cost"]
ADDED += ["reorder_point", "problem"]


def rows_of(text, **dialect):
    return list(csv.DictReader(io.StringIO(text, newline=""), **dialect))


def results_of(text):
    return [[row[key] for key in ADDED] for row in rows_of(text)]


@pytest.fixture
def batch(creditlot, tmp_path):
    def command(data, *arguments):
        (tmp_path / "sheet.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
        return creditlot("batch", "sheet.csv", "--supplier", "paper-example", *arguments)

    return command


def test_the_input_is_unchanged_and_the_results_follow(batch, creditlot):
    code, out, err = batch(CLEAN)
    assert out.split("\n")[:2] == [
        f"{HEADER},{','.join(ADDED)}",
        "00123,2500,100,5,1,0.1,0.06,0.1,600,86.57,3,no,3000.00,13233.81,0.00,",
    ]
    *readings, outcome = err.splitlines()
    assert (code, len(readings), outcome) == (0, 3, "creditlot: planned 2 of 2 rows")
    assert '"annual_demand" as demand (units a year); "order_cost" as cost per order' in err
    assert creditlot("batch", "-", "--supplier", "paper-example", stdin=CLEAN.encode()).out == out


def test_batch_and_solve_agree(creditlot, library):
    items = [replace(random_case(seed, extras=True)[0], name=str(seed)) for seed in range(300)]
    items.append(replace(ITEM, annual_demand=1e15, order_cost=1e15, pack_size=0.1))
    tiers = (*TIERS, Tier(5000, 120, price_discount=0.01, early_discount=0.03, early_days=10))
    library.add(profile_of("Acme", tiers, tuple(items)))
    creditlot("profiles", "export", "acme", "items.csv")
    rows = rows_of(creditlot("batch", "items.csv", "--supplier", "acme").out)
    for item, row in zip(items, rows, strict=True):
        order = solve(item, tiers).order
        if order is None:
            assert "no order fits" in row["problem"]
            continue
        assert (float(row["order_quantity"]), int(row["tier"])) == (order.quantity, order.tier)
        for key in ("order_value", "annual_cost"):  # to the cent, wherever a float holds cents
            assert float(row[key]) == pytest.approx(to_coin(getattr(order, key), 2), rel=1e-15)
        assert row["pay_early"] == ("yes" if order.pay_early else "no")
        assert float(row["cycle_days"]) == pytest.approx(order.cycle_years * 365, abs=0.0051)
        assert float(row["reorder_point"]) == pytest.approx(order.reorder_point, abs=0.0051)


SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "cp949": CLEAN.replace("Café", "우유").encode("cp949"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", ", "),
    "semicolons": SEMICOLONS,
    "sep line": "sep=;\n" + SEMICOLONS,
    "point thousands": SEMICOLONS.replace("2500", "2.500").replace("1234,5", "1.234,50 €"),
    "comma thousands": CLEAN.replace("2500", '"2,500"').replace("1234.5", '"$1,234.50"'),
    "percent": CLEAN.replace("0.1,0.06", "10%,6%").replace("246.9,1,", "20%,100%,"),
    "upper case": CLEAN.replace(HEADER, HEADER.upper()),
    "usual names": CLEAN.replace(HEADER, "SKU,Demand,Ordering cost,Unit price ($),H,R,I,Spoilage"),
    "symbols": CLEAN.replace(HEADER, "Product,D,S,C,H,R,I,λ"),
    "header units": CLEAN.replace("earned_rate", "Interest earned (%)")
    .replace(",0.06,", ",6,")
    .replace(",0.04,", ",4,"),
    "title": "Catalogue, spring\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,, ,\n"),
    "extra columns": "".join(f"x,{line},,y\n" for line in CLEAN.splitlines()),
}


@pytest.mark.parametrize("form", FORMS)
def test_files_as_people_save_them_give_the_same_result(batch, form):
    code, out, err = batch(FORMS[form])
    assert code == 0, err
    assert results_of(out) == results_of(batch(CLEAN).out)
    assert ("--encoding" in err) == form.startswith("cp")


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks_give_the_same_result(batch, creditlot, kind):
    """Each has a cover sheet, a title, a padded SKU, a formula and percentages, one over 100%."""
    clean = CLEAN.replace(",1,0.04", ",120%,0.04")
    path = DATA / f"catalogue.{kind}"
    code, out, err = creditlot("batch", path, "--supplier", "paper-example")
    assert code == 0, err
    assert results_of(out) == results_of(batch(clean).out)
    assert rows_of(out)[0]["SKU"] == "00123"
    assert creditlot("batch", path, "--supplier", "paper-example", "--sheet", "items").out == out
    assert '"Cover", "Items"' in creditlot("batch", path, "--sheet", "nope").err


@pytest.mark.parametrize(
    ("key", "header", "cell", "meant"),
    [
        ("decay_rate", "Weekly spoilage (%)", "3", "3% a week"),
        ("decay_rate", "Spoilage (%/week)", "3%", "3% a week"),
        ("decay_rate", "Spoilage per week", "1% a day", "1% a day"),
        ("annual_demand", "Weekly demand (units)", "48 pcs", "48/week"),
        ("holding_cost", "Holding cost (per month)", "EUR 0.10", "1.2"),
        ("holding_cost", "Holding cost (% of unit cost)", "10", "0.5"),
        ("order_cost", "Cost/order", "70", "70"),
    ],
)
def test_a_unit_in_a_header_applies_to_its_cells(batch, key, header, cell, meant):
    def sheet(name, value):
        cells = dict(zip(HEADER.split(","), CLEAN.splitlines()[1].split(","), strict=True))
        return f"{HEADER.replace(key, name)}\n{','.join({**cells, key: value}.values())}\n"

    expected = results_of(batch(sheet(key, meant)).out)
    assert expected[0][-1] == ""
    assert results_of(batch(sheet(header, cell)).out) == expected
    assert results_of(batch(sheet(header, cell), "--column", f"{key}={header}").out) == expected


@pytest.mark.parametrize("header", ["Spoilage days", "Usage days", "Price VAT", "MOQ (cases)"])
def test_a_header_that_only_looks_like_a_field_is_not_used(batch, header):
    assert f"not used: {header}" in batch(CLEAN.replace(HEADER, f"{HEADER},{header}")).err


def test_a_mapped_column_says_how_it_is_read_and_can_be_given_a_unit(batch):
    sheet = CLEAN.replace("annual_demand", "Absatz").replace("2500", "200")
    assert "read as demand (units a year)" in batch(sheet, "--column", "demand=Absatz").err
    monthly = batch(sheet, "--column", "demand=Absatz (per month)")
    assert "read as demand (per month)" in monthly.err
    assert results_of(monthly.out)[0] == results_of(batch(CLEAN.replace("2500", "2400")).out)[0]


def test_a_column_in_percentage_points_is_not_half_misread(batch):
    rows = "".join(f"a,2500,100,5,1,0.1,{rate},0.1\n" for rate in ("4", "0.5", "0.5%"))
    assert ["ambiguous" in row[-1] for row in results_of(batch(f"{HEADER}\n{rows}").out)] == [
        1,
        1,
        0,
    ]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_an_error_cell_in_a_workbook_is_a_bad_row(creditlot, kind):
    path = DATA / f"catalogue.{kind}"
    code, out, _ = creditlot("batch", path, "--supplier", "paper-example", "--sheet", "Errors")
    assert (code, rows_of(out)[0]["MOQ"]) == (1, "#N/A")


def test_a_stray_quote_is_read_as_excel_reads_it(batch):
    code, out, _ = batch(CLEAN.replace("00123", '"Big" eggs'))
    assert (code, [row["name"] for row in rows_of(out)]) == (0, ["Big eggs", "Café"])
    assert "line 2 has a quote" in batch(CLEAN.replace("00123", '"a').replace("Café", '"b"')).err


def test_planning_a_plan_replaces_its_results(batch):
    assert batch(out := batch(CLEAN).out).out == out


def test_an_import_matches_names_loosely_and_an_empty_cell_changes_nothing(
    creditlot, library, tmp_path
):
    peas = replace(ITEM, name="-20C peas", pack_size=6)
    library.add(profile_of("Acme", TIERS, (peas,)))
    (tmp_path / "new.csv").write_text("Product,Holding cost,Price,Pack size\n'-20c PEAS,10%,,\n")
    out = creditlot("profiles", "import", "new.csv", "--supplier", "acme").out
    assert re.search("-20C peas: holding cost +1 +10%", out)
    assert library.open("acme").profile.items == (replace(peas, holding_cost=0.5),)


def test_a_number_that_could_be_either_asks_for_the_flag(batch):
    sheet = f"{HEADER.replace(',', ';')}\na;2,500;100;5;1;10%;6%;10%\n"
    code, out, err = batch(sheet)
    assert (code, out) == (2, "")
    assert re.search('row 2, column "annual_demand": "2,500" .*--decimal', err)
    assert "--decimal" in batch(f"{HEADER}\na,2500,Rp 50.000,Rp 15.000,1,10%,6%,0\n").err
    assert results_of(batch(sheet, "--decimal", "point").out)[0][0] == "600"
    assert results_of(batch(sheet, "--decimal", "comma").out)[0][0] == "17"


def test_the_number_style_is_the_files_however_late_it_shows(batch):
    rows = "a;2,500;100;5;1;10%;6%;10%\n" * 9000
    out = batch(f"{HEADER.replace(',', ';')}\n{rows}b;2500;100;5;1;0,1;0,06;0,1\n").out
    assert [row[0] for row in results_of(out)[-2:]] == ["17", "600"]
    assert "decimal mark is a point" in batch(CLEAN.replace(",55,", ',"5,5",')).out


def test_a_bad_row_keeps_its_place_and_the_rest_are_planned(batch):
    bad = {
        "a,abc,100,5,1,0.1,0.06,0.1": 'row 2, column "annual_demand": "abc" is not a number: try',
        "b,2500,,5,1,0.1,0.06,0.1": 'column "order_cost": is empty',
        "c,2500,100,5,1,0.1,10,0.1": "write 10%",
        "d,2500,100,nan,1,0.1,0.06,0.1": '"nan" is not a number',
        "e,2500,100,0,20%,0.1,0.06,0.1": "must be more than 0",
        "f,2500,100,5,0,0,0,0": "all 0",
        "g,2,500,100,5,1,0.1,0.06,0.1": "more cells than the header",
        "h,2500": "is empty",
    }
    code, out, _ = batch("\n".join([HEADER, *bad, *CLEAN.splitlines()[1:]]))
    results = results_of(out)
    assert code == 1
    for (*numbers, problem), message in zip(results, bad.values(), strict=False):
        assert numbers == [""] * 7
        assert message in problem
    assert results[len(bad) :] == results_of(batch(CLEAN).out)


def test_a_missing_column_lists_the_headers_and_can_be_mapped_or_set(batch):
    odd = CLEAN.replace("annual_demand", "Absatz")
    code, out, err = batch(odd)
    assert (code, out) == (2, "")
    assert re.search('no column for annual_demand.*"Absatz".*--column annual_demand=', err)
    assert results_of(batch(odd, "--column", "annual_demand=absatz").out) == results_of(
        batch(CLEAN).out
    )
    assert results_of(batch(odd, "--set", "annual_demand=2500").out)[0][0] == "600"
    assert "could both be unit_cost" in batch(CLEAN.replace("unit_cost", "Price,List price")).err


def test_each_row_may_name_its_supplier(batch, library):
    library.add(profile_of("Cash", (Tier(0, 0),)))
    row = CLEAN.splitlines()[1]
    code, out, _ = batch(f"{HEADER},Vendor\n{row},cash\n{row},\n{row},../nobody\n")
    assert code == 1
    assert [result["tier"] for result in rows_of(out)] == ["1", "3", ""]
    assert 'no profile "../nobody"' in rows_of(out)[2]["problem"]


def test_a_csv_file_follows_the_inputs_style_and_opens_in_excel(batch, tmp_path):
    batch(SEMICOLONS, "-o", "plan.csv")
    data = (tmp_path / "plan.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbfname;")
    assert b";0,06;0,1;600;86,57;3;no;3000,00;13233,81;0,00;\r\n" in data


def test_text_stays_text_in_a_spreadsheet(batch, tmp_path):
    names = ["=1+1", "+A1", "-A1", "@SUM(A1)", "00123", 'a "b", c\nd', "http://example.invalid"]
    text = io.StringIO()
    csv.writer(text).writerows(
        [HEADER.split(","), *([n, 2500, 100, 5, 1, 0.1, 0, 0] for n in names)]
    )
    written = [row["name"] for row in rows_of(batch(text.getvalue()).out)]
    assert written == [f"'{name}" for name in names[:4]] + names[4:]
    batch(text.getvalue(), "-o", "plan.xlsx")
    page = openpyxl.load_workbook(tmp_path / "plan.xlsx").active
    assert [(cell.value, cell.data_type) for cell in page["A"][1:]] == [(n, "s") for n in names]
    assert (page["B2"].value, page["N2"].number_format, page.freeze_panes) == (
        2500,
        "#,##0.00",
        "A2",
    )


def test_a_failed_run_leaves_the_old_file(batch, tmp_path):
    (tmp_path / "plan.csv").write_text("old")
    rows = CLEAN.splitlines()[1] + "\n"
    code, _, err = batch(CLEAN + rows * 9000 + '"unclosed,1\n', "-o", "plan.csv")
    assert (code, (tmp_path / "plan.csv").read_text()) == (2, "old")
    assert "quote" in err
    assert "is the input too" in batch(CLEAN, "-o", "sheet.csv").err


def test_limits_are_refused_clearly(batch, monkeypatch):
    assert "over 32,767 characters" in batch(CLEAN + "x" * 40_000).err
    assert "over 5,000,000 rows" in batch(CLEAN + "\n" * grid.MOST_ROWS).err
    assert "damaged" in batch(b"PK\x03\x04 not a workbook").err
    book, far = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(far)
    assert "30,000,000 cells" in batch(far.getvalue()).err
    monkeypatch.setattr(workbook, "MOST_UNPACKED_BYTES", 100_000)
    with zipfile.ZipFile(far, "a", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("padding", " " * 100_000)
    assert "unpacks to over" in batch(far.getvalue()).err


@pytest.fixture
def long_run(tmp_path):
    (tmp_path / "long.csv").write_text(CLEAN + f"{CLEAN.splitlines()[1]}\n" * 300_000)
    return [CREDITLOT, "batch", "long.csv", "--supplier", "paper-example"]


def test_a_closed_pipe_ends_quietly(long_run):
    with subprocess.Popen(long_run, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_shows_progress_and_leaves_no_file(long_run, tmp_path, number):
    with Terminal(*long_run, "-o", "plan.xlsx") as session:
        session.expect("Planning")
        session.process.send_signal(number)
        assert session.exit_code() == 128 + number
        assert b"Traceback" not in session.received
    assert [path.name for path in tmp_path.iterdir()] == ["long.csv"]


def test_importing_a_sheet_previews_then_adds_and_changes_items(creditlot, library, tmp_path):
    library.add(
        profile_of("Acme", TIERS, (replace(ITEM, name="00123", unit_cost=4, pack_size=6), ITEM))
    )
    (tmp_path / "sheet.csv").write_text(CLEAN + "bad,x\nCafé,1,1,1,1,1,1,1\n")
    code, out, _ = creditlot("profiles", "import", "sheet.csv", "--supplier", "acme", "--dry-run")
    assert re.search(r"Added +1: Café\nChanged +1: 00123\nUnchanged +0\nRejected +2 rows", out)
    assert re.search(r"annual_demand +demand \(units a year\)", out)
    assert (code, len(library.open("acme").profile.items)) == (1, 2)
    creditlot("profiles", "import", "sheet.csv", "--supplier", "acme")
    changed, kept, added = library.open("acme").profile.items
    assert (changed, kept, added.name) == (replace(ITEM, name="00123", pack_size=6), ITEM, "Café")


def test_exported_plans_import_again_unchanged(creditlot):
    for name in ("plans.csv", "plans.xlsx"):
        creditlot("profiles", "export", "northgate-pharmacy", name)
        out = creditlot("profiles", "import", name, "--supplier", "northgate-pharmacy").out
        assert re.search("Unchanged +3", out)
