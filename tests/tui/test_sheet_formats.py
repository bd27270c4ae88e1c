"""Files with a format's odd corners, through `batch` and out again."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from profiles.batch import as_xlsx
from profiles.supplier.profile import Profile
from profiles.tables.files.csv_file import csv_lines, unguarded
from tests.cases import DATA, ITEM, TIERS, profile_of

HEADER = "Name,Demand,Order cost,Unit price,Holding cost,Cost of capital,Interest earned,Spoilage"
ROW = "Ham,5000,55,40,20%,0.12,0.04,0.1"
CASES = {
    "portuguese.csv": (0, ["750"] * 3, "CORAÇÃO DE FRANGO"),
    "commas-and-decimal-commas.csv": (0, ["201"], ""),
    "no-cell-addresses.xlsx": (0, ["201"], ""),
    "percent-as-padding.xlsx": (0, ["253"], ""),
    "percent-as-text.xlsx": (0, ["201"], ""),
    "percent-escaped.xlsx": (0, ["212"], ""),
    "formula-not-calculated.xlsx": (1, [""], "formula in cell E2"),
    "formula-prefixed.xlsx": (1, [""], "formula in cell I2"),
    "merged.xlsx": (0, ["50", "50"], ""),
    "merged.ods": (0, ["50", "50"], ""),
    "hidden-row.xlsx": (0, ["201", "201"], "hidden row 3"),
    "nan-cell.xlsx": (0, ["201"], "#NUM!"),
    "barcode-as-duration.xlsx": (0, ["201"], "4006381333931"),
    "stray-space.xlsx": (0, None, "3 of 3 rows"),
    "stray-cell.ods": (2, [], "XFD1048575: delete any stray cell"),
}


@pytest.fixture
def batch(creditlot):
    def command(source, *arguments):
        if isinstance(source, str):
            Path("sheet.csv").write_text(source)
            source = "sheet.csv"
        return creditlot("batch", source, "--supplier", "paper-example", *arguments)

    return command


@pytest.mark.parametrize("name", CASES)
def test_each_case_gets_its_plan_in_every_output(batch, name):
    path, (code, quantities, words) = DATA / "sheets" / name, CASES[name]
    run = batch(path)
    assert run.code == code, run.err
    assert quantities in (
        None,
        [row["order_quantity"] for row in csv.DictReader(io.StringIO(run.out))],
    )
    assert words in run.out + run.err
    assert [batch(path, "-o", plan).code for plan in ("plan.csv", "plan.xlsx")] == [code, code]
    if code != 2:
        text = Path("plan.csv").read_text("utf-8-sig")
        rows = list(csv.reader(io.StringIO(text), delimiter=";" if "Name;" in text else ","))
        assert len(set(map(len, rows))) == 1
        assert openpyxl.load_workbook("plan.xlsx").active.max_row == len(rows)


def test_decimal_commas_between_commas_are_quoted(batch):
    batch(DATA / "sheets" / "commas-and-decimal-commas.csv", "-o", "plan.csv")
    assert ',201,"14,64",3,no,"8040,00",' in Path("plan.csv").read_text()


@given(
    st.lists(st.tuples(*[st.text("'=-1a,;\" \t\r\n", max_size=4)] * 2), min_size=1, max_size=3),
    st.sampled_from(",;\t"),
)
def test_any_cells_come_back_from_csv_and_none_is_a_formula(rows, separator):
    text = "\r\n".join(csv_lines(zip(*rows, strict=True), separator))
    read = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))
    assert [tuple(map(unguarded, row)) for row in read] == rows
    assert not any(len(cell) > 1 and cell[0] == "=" for row in read for cell in row)


def test_guarded_text_is_itself_again_when_read(batch):
    sheet = "\n".join([HEADER, ROW.replace("Ham", "'=a"), ROW.replace("Ham", "''=b")])
    assert [line.partition(",")[0] for line in batch(sheet).out.split()[-2:]] == ["'=a", "''=b"]
    batch(sheet, "-o", "plan.xlsx")
    assert [cell.value for cell in openpyxl.load_workbook("plan.xlsx").active["A"][1:]] == [
        "=a",
        "'=b",
    ]


@pytest.mark.parametrize("file", ["items.csv", "items.xlsx"])
def test_any_name_survives_export_and_import(creditlot, library, file):
    names = ["=1+1", "'=1+1", "''=1+1", "'Nduja", "-20C peas", "<r>x</r>", "a_x0041_", "00123"]
    library.add(profile_of("Acme", TIERS, tuple(replace(ITEM, name=name) for name in names)))
    library.add(Profile("Other", TIERS))
    creditlot("profiles", "export", "acme", file)
    creditlot("profiles", "import", file, "--supplier", "other")
    assert [item.name for item in library.open("other").profile.items] == names


@pytest.mark.parametrize("end", ["", "\n", "\n\n\n"])
def test_the_last_row_that_fits_a_worksheet_is_kept_and_one_more_is_refused(
    batch, monkeypatch, end
):
    monkeypatch.setattr(as_xlsx, "_MOST_ROWS", 4)
    assert batch("\n".join([HEADER, *[ROW] * 3]) + end, "-o", "plan.xlsx").code == 0
    code, _, err = batch("\n".join([HEADER, *[ROW] * 4]) + end, "-o", "plan.xlsx")
    assert (code, "holds 3 rows under its header" in err) == (2, True)
    assert openpyxl.load_workbook("plan.xlsx").active.max_row == 4


@pytest.mark.parametrize("separator", ['"', "a", ".", "'"])
def test_a_separator_that_cannot_be_one_is_refused(batch, separator):
    code, _, err = batch(f"sep={separator}\n{HEADER}\n{ROW}\n")
    assert (code, f"line 1, sep={separator}, names a separator" in err) == (2, True)


@pytest.mark.parametrize("separator", [" ", "\\", "^", "§"])
def test_an_unusual_separator_is_read_and_written(batch, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([HEADER.split(","), ROW.split(",")])
    assert batch(f"sep={separator}\n{text.getvalue()}", "-o", "plan.csv").code == 0
    (row,) = csv.DictReader(Path("plan.csv").read_text().splitlines(), delimiter=separator)
    assert row["order_quantity"] == "201"


def test_a_web_page_named_xls_is_called_a_web_page(batch):
    assert "a web page or XML" in batch("<html><table><tr><td>Name</td></tr></table></html>").err


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("MAÇÃ", "cp1252"), ("PÄÄRYNÄ", "cp1252"), ("A형 B형", "cp949"), ("비타민C", "cp949")],
)
def test_a_few_letters_are_enough_to_guess_the_code_page(batch, name, encoding):
    Path("old.csv").write_bytes(f"{HEADER}\n{ROW.replace('Ham', name)}\n".encode(encoding))
    assert f"\n{name}," in batch(Path("old.csv")).out
