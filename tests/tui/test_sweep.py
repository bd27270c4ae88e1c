import csv
import json
from pathlib import Path

import openpyxl
import pytest


def sweep(creditlot, over, values, *more):
    return creditlot("sweep", "paper-example", "--over", over, "--values", values, *more)


@pytest.mark.parametrize(
    ("over", "text", "values"),
    [
        ("decay_rate", "0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("decay_rate", "0:0.5:0.2", [0, 0.2, 0.4, 0.5]),
        ("demand", "3,000 : 2,000 : 500", [3000, 2500, 2000]),
        ("demand", "3000:2000:-1000", [3000, 2000]),
        ("demand", "5:5:1", [5]),
        ("capital_rate", "7%:9%:1%", [0.07, 0.08, 0.09]),
        ("holding_cost", "7%:21%:7%", pytest.approx([0.35, 0.7, 1.05])),
    ],
)
def test_a_range_has_both_its_ends(creditlot, over, text, values):
    results = json.loads(sweep(creditlot, over, text, "--json").out)["results"]
    assert [result["value"] for result in results] == values


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0:1", "FIRST:LAST:STEP"),
        ("0::1", "FIRST"),
        ("0:1:0", "more than 0"),
        ("0:9:1e-5", "1,000"),
    ],
)
def test_a_bad_range_says_why(creditlot, text, words):
    code, _, err = sweep(creditlot, "decay_rate", text)
    assert code == 2
    assert words in err


def test_both_files_hold_a_header_and_a_row_a_value(creditlot):
    for name in ("s.csv", "s.xlsx"):
        code, out, err = sweep(
            creditlot, "tier2.min_amount", "1500:3500:2000", "-o", name, "--json"
        )
        assert (code, len(json.loads(out)["results"])) == (1, 2)
        assert f"Wrote {Path(name).absolute()}" in err
    good, bad = csv.DictReader(Path("s.csv").read_text(encoding="utf-8-sig").splitlines())
    expected = {"tier2.min_amount": 1500, "order_quantity": 600, "annual_cost": 13233.81}
    expected |= {"paper_taylor_quantity": 599.94, "paper_annual_cost": 13230.27}
    assert {key: float(good[key]) for key in expected} == expected
    assert (bad["annual_cost"], "rising amount" in bad["problem"]) == ("", True)
    header, first, second = openpyxl.load_workbook("s.xlsx").active.values
    assert header == tuple(good)
    assert dict(zip(header, first, strict=True)).items() >= expected.items()
    assert second[-1] == bad["problem"]


def test_a_file_of_another_kind_is_refused(creditlot):
    code, _, err = sweep(creditlot, "demand", "1,2", "-o", "s.pdf")
    assert (code, Path("s.pdf").exists()) == (2, False)
    assert ".csv or .xlsx" in err
