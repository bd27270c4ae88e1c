import json
import re
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import pytest

from engine import Item, Tier, solve
from profiles.storage import profile_file
from tests.cases import ITEM, REFERENCE, TIERS, profile_of
from tests.engine.item.test_properties import extreme_case
from tests.engine.item.test_reference import TABLE_1

NASTY = "[/b] [red \x1b[2J\x9b31m :smile: 한라 🍎 <b>"


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_solve_prints_the_plan_and_the_walkthrough(creditlot):
    code, out, err = creditlot("solve", "paper-example", "--steps")
    assert (code, err) == (0, "")
    assert "Order 600 units ($3,000.00) every 87 days, pay in 109.5 days.  $13,233.81 a year" in out
    assert re.findall(r"(?m)^Step ([\d.]+) ", out) == ["1", "2.1", "2.3", "3.1", "3.2", "3.3", "4"]
    assert re.search(r"break l2 \(best\) .* \$13,230.27\nT1,2 .* \$13,298.81", out)
    assert "Tier 1 ruled out by Property 3(i)" in out


def test_json_keeps_its_keys(creditlot):
    document = strict_json(creditlot("solve", "Paper example", "--json").out)
    (result,) = document["results"]
    assert (document["supplier"], result["item"], result["warnings"]) == (
        "Paper example",
        "Example item",
        [],
    )
    answer = {"cycle_years", "quantity", "tier", "annual_cost"}
    assert result["paper"].keys() >= answer | {"taylor_quantity", "steps", "candidates"}
    assert result["paper"]["steps"][0].keys() >= {"step", "text"}
    assert result["paper"]["candidates"][0].keys() >= {"kind", "tier", "cycle_years", "annual_cost"}
    assert result["exact"].keys() >= answer | {"pay_early"}
    assert result["order"].keys() >= answer | {"pay_early", "reorder_point", "orders_in_transit"}
    assert result["order"]["annual_cost"] == solve(ITEM, TIERS).order.annual_cost


def test_every_reference_case_prints_and_its_sums_add_up_to_the_cent(creditlot, library):
    for case in REFERENCE:
        tiers = tuple(Tier(**tier) for tier in case["tiers"])
        path = library.add(profile_of(case["about"], tiers, (Item(**case["item"]),))).path
        code, out, _ = creditlot("solve", path, "--steps")
        assert code == (case["expected"]["order"] is None)
        money = r"-?[\d,]+\.\d\d"
        split = re.findall(
            rf"(?m)^(?:Purch|Spoilage|Ordering|Holding|Interest|Total)[a-z ]+({money})(?! a)",
            out.split("Given")[0],
        )
        sums = re.findall(rf"= ({money}\d*(?: [-+] {money}\d*)+) = ({money})", out)
        assert len(split) == (0 if code else 7)
        assert bool(sums) == bool(case["expected"]["paper"])
        for parts, total in [*sums, *[(" ".join(split[:6]), "".join(split[6:]))] * (not code)]:
            added = sum(map(Decimal, re.sub("[,+]", "", parts).replace("- ", "-").split()))
            assert added.quantize(Decimal("0.01"), ROUND_HALF_UP) == Decimal(total.replace(",", ""))


@pytest.mark.parametrize("seed", range(25))
def test_extreme_values_print_without_inf_or_nan(creditlot, library, seed):
    item, tiers = extreme_case(seed)
    library.add(profile_of("x", tuple(tiers), (item,)))
    for command in (["solve", "--steps"], ["sweep", "--quantity", "5"], ["terms"]):
        code, out, _ = creditlot(*command, "x")
        assert code in (0, 1)
        assert not re.search(r"\b(inf|nan)\b", out)
        assert strict_json(creditlot(*command, "x", "--json").out)["results"]


def test_a_clash_is_named_and_other_items_are_still_planned(creditlot, library):
    library.add(
        profile_of("x", TIERS, (replace(ITEM, name="Bad", min_order=500, shelf_life_days=14), ITEM))
    )
    code, out, err = creditlot("solve", "x")
    assert code == 1
    assert "Order 600 units" in out
    assert "raise the shelf life to 72.3 days, or lower the minimum order to 96 units" in err


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["max_order=450"], "the maximum order of 450 units costs $80.13 a year"),
        (["max_order=450"], "Tier 3 needs 600 units, more than the maximum order"),
        (["pack_size=144"], "720 units (5 packs of 144)"),
        (["pack_size=144"], "Pack size 720 units in tier 3"),
        (["lead_time_days=200"], "falls to 185 units, with 2 orders in transit"),
        (["I=15%"], "there is no walkthrough"),
        (["decay_rate=40", "D=100"], "too fast for the paper's approximation"),
        (["unit_cost=10", "holding_cost=20%"], "Holding cost H $2 a unit a year"),
    ],
)
def test_the_plan_explains_itself(creditlot, settings, words):
    out = creditlot("solve", "paper-example", "--steps", *(f"--set={s}" for s in settings)).out
    assert words in " ".join(out.split())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "creditlot solve"),
        (["solve", "paper-exampel"], 'did you mean "paper-example"'),
        (["solve", "paper-example", "--item", "Exampel"], 'did you mean "Example item"'),
        (["solve", "paper-example", "--set", "unit_cost=nan"], '"nan" is not a number'),
        (["solve", "paper-example", "--set", "capital_rate=10"], "write 10%"),
        (["solve", "paper-example", "--set", "anual_demand=5"], "did you mean annual_demand"),
        (["solve", "paper-example", "--set", "5"], "field=value"),
        (["solve", "paper-example", "--encoding", "hex"], "not an encoding"),
        (["solve", "paper-example", "--profiles"], "requires an argument"),
        (["solve", "x" * 5000], "no profile"),
        (["slove", "paper-example"], "No such command"),
        (["sweep", "hillside-dairy"], "has 3 items: pick one"),
        (["sweep", "paper-example", "--over", "tier9.days"], "no tier 9"),
        (["sweep", "paper-example", "--values", "1,000,2,000"], "put ; between"),
        (["sweep", "paper-example", "--values", "1,500,2,500"], "put ; between"),
        (["sweep", "paper-example", "--values", "100,200, 300"], "put ; between"),
        (["profiles", "delete", "paper-example"], "shipped example"),
        (["profiles", "export", "paper-example", "x.pdf"], "end the name with"),
    ],
)
def test_unusable_input_exits_2_with_the_mend(creditlot, arguments, message):
    code, out, err = creditlot(*arguments)
    assert (code, out) == (2, "")
    assert message in err


def test_help_and_version(creditlot):
    assert re.fullmatch(r"creditlot \d+\.\d+\.\d+\n", creditlot("--version").out)
    assert "--steps" in creditlot("solve", "--help").out


def test_an_unexpected_error_is_one_line_and_a_log(creditlot, monkeypatch, tmp_path):
    monkeypatch.setattr(profile_file, "load", lambda *_: 1 / 0)
    code, _, err = creditlot("solve", "paper-example")
    log = tmp_path / "state/creditlot/errors.log"
    assert (code, err.count("\n")) == (70, 1)
    assert str(log) in err
    assert "Traceback" in log.read_text()


def test_sweeping_decay_on_the_example_is_table_1(creditlot):
    arguments = [
        "sweep",
        "paper-example",
        "--over",
        "decay_rate",
        "--values",
        "0,0.1,0.15,0.2,0.25,0.3,0.5",
    ]
    results = strict_json(creditlot(*arguments, "--json").out)["results"]
    for result, (decay, _, _, cost) in zip(results, TABLE_1, strict=True):
        assert (result["value"], result["paper"]["annual_cost"]) == pytest.approx(
            (decay, cost), abs=0.011
        )
    assert re.search(r"0.5 +368 +\* 2 .* 0.1451 +375.90", creditlot(*arguments).out)


def test_sweep_prices_an_order_and_gives_the_safe_ranges(creditlot):
    document = strict_json(creditlot("sweep", "paper-example", "--quantity", "400", "--json").out)
    assert document["my_order"]["saving"] == pytest.approx(104.91, abs=0.005)
    assert document["safe_ranges"]["annual_demand"] == {
        "low": pytest.approx(1575, abs=1),
        "high": None,
    }


def test_terms_are_sentences(creditlot):
    arguments = ["terms", "paper-example", "--set", "decay_rate=0.5"]
    (result,) = strict_json(creditlot(*arguments, "--json").out)["results"]
    (ask,) = result["asks"]
    assert (
        f"worth taking if it starts at ${ask['min_amount']:,.2f} or less"
        in creditlot(*arguments).out
    )
    assert result["credit"]["annual_worth"] > 0


def test_compare_ranks_within_one_currency(creditlot, library):
    library.add(profile_of("Won", TIERS, currency="₩"))
    others = ["green-valley-produce", "won", "--item", "eggs, dozen", "--json"]
    results = strict_json(creditlot("compare", "hillside-dairy", *others).out)["results"]
    assert [(r["supplier"], r["rank"]) for r in results] == [
        ("Green Valley Produce", 1),
        ("Hillside Dairy", 2),
        ("Won", None),
    ]
    assert "does not list this item" in results[2]["warnings"][0]


def test_names_stay_text_in_every_command(creditlot, library, tmp_path):
    stem = library.add(profile_of(NASTY, TIERS, (replace(ITEM, name=NASTY),), "[b]")).path.stem
    for command in (
        ["solve", stem],
        ["terms", stem],
        ["compare", stem, stem],
        ["profiles", "list"],
    ):
        out = creditlot(*command).out
        assert "[/b] [red ␛[2J\ufffd31m :smile: 한라 🍎" in out
    assert "\x1b" not in creditlot("solve", stem, "--item", "\x1b[2J").err
    creditlot("profiles", "export", stem, "plan.html")
    page = (tmp_path / "plan.html").read_text()
    assert "&lt;b&gt;" in page
    assert "Step 3.3" in page


def test_ascii_by_flag_or_by_locale(creditlot, monkeypatch):
    assert creditlot("solve", "paper-example", "--steps", "--ascii").out.isascii()
    monkeypatch.setenv("LC_ALL", "C")
    assert creditlot("solve", "paper-example", "--steps").out.isascii()


def test_the_library_from_the_command_line(creditlot, library, tmp_path):
    def succeeds(*arguments):
        code, out, err = creditlot("profiles", *arguments)
        assert code == 0, err
        return out

    assert succeeds("folder") == f"{library.folder}\n"
    assert succeeds("--profiles", "elsewhere", "folder") == f"{tmp_path / 'elsewhere'}\n"
    succeeds("duplicate", "paper-example", "Acme")
    succeeds("new", "Empty")
    succeeds("rename", "acme", "Zenith")
    assert re.search(r"Name +Acme +Zenith", succeeds("history", "zenith"))
    succeeds("revert", "zenith")
    assert re.search(r"Acme +3 +1 +\d{4}-.*zenith", succeeds("list", "acm"))
    succeeds("export", "Acme", "sent.toml")
    assert creditlot("profiles", "export", "Acme", "sent.toml").code == 2
    assert creditlot("profiles", "export", "Acme", "library/empty.toml", "--force").code == 2
    succeeds("delete", "Acme")
    assert "Acme" not in succeeds("list")
    assert "Acme" in succeeds("restore")
    succeeds("restore", "Acme")
    succeeds("import", "sent.toml")
    assert "3 files: none broken" in succeeds("check")
    (library.folder / "bad.toml").write_text("name =")
    assert "bad.toml: line 1" in " ".join(succeeds("list").split())
    assert creditlot("profiles", "check").code == 1


def test_the_closing_check_says_when_freight_and_the_minimum_value_moved_the_order(
    creditlot, library
):
    tiers = (Tier(0, 30, freight=60), Tier(4000, 30))
    library.add(profile_of("x", tiers, (ITEM,), "$", min_order_value=4500.0))
    out = " ".join(creditlot("solve", "x", "--steps").out.split())
    assert "leave out discounts, freight, packs and limits" in out
    assert re.search("Freight 800 units in tier 2.* Minimum value 900 units in tier 2", out)
