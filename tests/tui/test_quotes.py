"""From three quotes to the brief, in the app and by command."""

import json
import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from engine import Tier, solve
from profiles.values.tiers import read_tiers
from tests.cases import ITEM, TIERS, profile_of
from tests.driving import running
from tests.engine.item.test_properties import extreme_case
from tests.test_docs import blocks, text_of

FLOUR = replace(ITEM, name="Flour", order_cost=150)
PAPER = ["--tier", "0:36.5", "--tier", "$1,500:net 73", "--tier", "3000:0.3y"]
PAPER += [f"--set={pair}" for pair in ["D=2500", "S=100", "C=5", "H=1", "R=10%", "I=6%", "λ=0.1"]]


@pytest.fixture
def acme(library):
    library.add(profile_of("Acme", TIERS, [FLOUR], "$"))
    return running(library, "acme", today=date(2027, 1, 4))


@pytest.fixture
def birch(library):
    """Dearer than Acme, but for its cost per order."""
    flour = replace(FLOUR, unit_cost=5.1, order_cost=25, annual_demand=7)
    library.add(profile_of("Birch", [Tier(0, 45)], [flour, ITEM], "$"))


def results(run):
    assert run.code == 0, run.err
    return json.loads(run.out)["results"]


async def test_a_whole_quote_takes_eight_keys_and_is_saved_as_a_profile(acme, library):
    terms = "prepaid; 40% on order, balance net 45 from 1,000; net 60 and 2% off over $4,000"
    async with acme as app:
        await app.press("7", "a")
        await app.fill("Cathay", "$4.80", terms, "50", "10 cases; $900", "6 weeks")
        await app.press("enter")
        assert "Buy from Cathay" in app.text
        assert "entered under Acme: 2,500 units a year" in app.words
    saved = library.open("cathay").profile
    quoted = {"unit_cost": 4.8, "pack_size": 50, "min_order": 500, "lead_time_days": 42}
    assert saved.items == (replace(FLOUR, **quoted),)
    assert (saved.tiers, saved.min_order_value, saved.currency) == (read_tiers(terms), 900, "$")


async def test_a_quote_takes_demand_in_units_and_not_in_the_other_suppliers_cases(library):
    async with running(library, "riverside-wholesale") as app:
        await app.press("2", "enter", "down", *"3 cases/week", "escape", "7", "a")
        await app.fill("Cathay", "1", "net 30")
        await app.press("enter")
        in_hand = app.app.main_screen.editor.solution.item
        assert "Cathay" in app.text
    (item,) = library.open("cathay").profile.items
    assert (item.annual_demand, item.pack_size) == (in_hand.annual_demand, None)


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (("", "5", "30"), "Supplier: is missing"),
        (("acme", "5", "30"), "Supplier: is the open one"),
        (("Cathay", "", "30"), "Price: is missing"),
        (("Cathay", "€4", "30"), "Price: is in €, and nothing is converted"),
        (("Cathay", "5", "2/40 net 30"), "Terms: the early payment must not come after"),
        (("Cathay", "5", "30", "", "5 cases"), "Minimum:"),
        (("Birch", "5", "30"), "has other terms for its other items (net 45)"),
    ],
)
async def test_a_bad_quote_is_mended_by_its_label(acme, birch, library, texts, message):
    async with acme as app:
        await app.press("7", "a")
        await app.fill(*texts)
        await app.press("enter")
        assert message in app.words
        assert not re.search("[a-z]_[a-z]", app.text)
    assert len(list(library.latest())) == 2


async def test_a_saved_suppliers_quote_is_priced_anew(acme, birch, library):
    async with acme as app:
        await app.press("7", "a", *"birch", "tab", "5", "enter")
    flour, other = library.open("birch").profile.items
    assert (flour.unit_cost, flour.order_cost, other) == (5, 150, ITEM)


async def test_a_counter_offer_is_tried_and_briefed_and_nothing_is_saved(acme, birch, library):
    before = library.open("birch").data
    async with acme as app:
        await app.press("7")
        assert "Buy from Birch, if the costs per order are right" in app.words
        assert "At $150 for every quote the winner changes to Acme" in app.words
        await app.press("w", *"birch", "enter")
        await app.press("shift+tab", *"150", "enter")
        assert "Buy from Acme:" in app.text
        await app.press("e")
        await app.press("enter")
        await app.press("r")
        assert "Buy from Birch" in app.text
    assert library.open("birch").data == before
    page = Path("flour-quotes.html").read_text(encoding="utf-8")
    assert "4 January 2027" in page
    assert "Tried, and not as quoted: Birch with cost per order 150." in page


async def test_a_known_items_name_offers_its_inputs(acme, library):
    async with acme as app:
        await app.press("n", *"Delta", "tab", *"COD", "enter", "enter")
        await app.press(*"Flour", "tab")
        assert "Acme has this item too" in app.words
        await app.press("enter")
        await app.press("4", "ctrl+s")
    assert library.open("delta").profile.items == (replace(FLOUR, unit_cost=4),)


async def test_a_form_names_a_field_by_its_label(acme):
    async with acme as app:
        await app.press("3", "enter", *["tab"] * 3, *"50")
        assert "give that amount as minimum value" in app.words


@pytest.mark.usefixtures("acme", "birch")
def test_set_reaches_every_quote_or_the_one_named(creditlot):
    def ranked(*settings):
        run = creditlot("compare", "acme", "birch", "--json", *(f"--set={s}" for s in settings))
        return {each["supplier"]: each for each in results(run)}

    assert list(ranked()) == ["Birch", "Acme"]
    best, loser = ranked("order_cost=150").values()
    assert (best["supplier"], best["gap_parts"], best["to_match"]) == ("Acme", None, None)
    assert list(loser["gap_parts"]) == ["price", "credit", "ordering", "stock"]
    assert list(best["order"]["cash"]) == ["stock", "payables", "tied_up"]
    price, days = loser["to_match"]["unit_cost"], loser["to_match"]["extra_days"]
    for key, wins, loses in (("cost", price, price + 0.01), ("tier1.days", 45 + days, 44 + days)):
        assert ranked(f"birch:{key}={wins}", "S=150")["Birch"]["rank"] == 1
        assert ranked(f"birch:{key}={loses}", "S=150")["Birch"]["rank"] == 2
    assert ranked("tier3.credit_days=120")["Acme"]["order"]["pay_days"] == 120


@pytest.mark.usefixtures("acme", "birch")
@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--set=tier4.credit_days=90", "no quote has that many tiers"),
        ("--set=tier3.credit_days=50", "Acme: --set tier3.credit_days=50: tier 3: 50 days must be"),
        ("--set=cathay:cost=4", '"cathay" is not one of the suppliers compared'),
        ("--set=birch:demand=4", "the same under every quote"),
        ("--set=credit_days=4", "say which tier"),
        ("-obrief.pdf", "end its name with .html or .txt"),
    ],
)
def test_compare_refuses_what_it_cannot_do(creditlot, flag, message):
    code, out, err = creditlot("compare", "acme", "birch", flag)
    assert (code, out) == (2, "")
    assert message in err


@pytest.mark.usefixtures("birch")
def test_the_brief_is_one_page_with_no_script_and_names_stay_text(creditlot, library):
    name = "<script>A & B</script>"
    stem = library.add(profile_of(name, TIERS, [FLOUR], "$")).path.stem
    assert creditlot("compare", stem, "birch", "-o", "brief.html").code == 0
    page = Path("brief.html").read_text(encoding="utf-8")
    assert not re.search("<script|src=|href=", page)
    assert re.findall("<h2>(.*)</h2>", page) == [
        "The quotes",
        "Why Birch wins",
        "Cash tied up",
        "How far each input can move before the choice changes",
        "What to ask for",
        "The inputs",
        "The method",
    ]
    assert all(part in page for part in ("<svg", "Shinn (2002)", "priced alone", "&lt;script&gt;"))


@pytest.mark.usefixtures("acme", "birch")
@pytest.mark.parametrize("limits", [["birch:moq=900"], ["moq=900"], ["I=30%", "H=0", "λ=0"]])
def test_a_brief_is_written_whatever_the_limits(creditlot, limits):
    settings = [f"--set={pair}" for pair in ("max=800", *limits)]
    code = creditlot("compare", "acme", "birch", "-o", "brief.txt", *settings).code
    assert ("no order fits:" in Path("brief.txt").read_text(encoding="utf-8")) == bool(code)


def test_solve_needs_no_file(creditlot):
    (result,) = results(creditlot("solve", *PAPER, "--json"))
    assert result["order"]["annual_cost"] == solve(ITEM, TIERS).order.annual_cost
    assert "needs --set order_cost=VALUE" in creditlot("solve", *PAPER[:7]).err
    assert "is not AMOUNT:TERMS" in creditlot("solve", "paper-example", "--tier", "30").err
    assert creditlot("solve").code == 2


@pytest.mark.parametrize("command", [["solve"], ["terms"], ["sweep", "--values", "2500"]])
def test_a_tier_can_be_set_for_any_one_item_command(creditlot, command):
    run = creditlot(*command, "paper-example", "--set", "tier3.credit_days=90", "--json")
    order = solve(ITEM, [*TIERS[:2], Tier(3000, 90)]).order
    assert results(run)[0]["order"]["annual_cost"] == order.annual_cost


@pytest.mark.usefixtures("acme")
def test_a_tier_can_be_set_for_a_batch_but_is_never_saved(creditlot, library):
    Path("s.csv").write_text(
        "name,supplier,annual_demand,order_cost,unit_cost,holding_cost,capital_rate,"
        "earned_rate,decay_rate\nRye,Acme,2500,100,5,1,0.1,0.06,0.1\n"
    )
    flags = "s.csv", "--supplier", "acme", "--set", "tier3.credit_days=90"
    cost = solve(ITEM, [*TIERS[:2], Tier(3000, 90)]).order.annual_cost
    assert f"{cost:.2f}" in creditlot("batch", *flags).out
    assert "only where nothing is saved" in creditlot("profiles", "import", *flags).err


def test_bare_days_keep_a_tiers_early_discount_and_other_terms_replace_it(creditlot):
    def pays_early(days):
        flags = "--tier", "0:5/10 net 30", "--set", f"tier1.credit_days={days}", "--json"
        return results(creditlot("solve", "paper-example", *flags))[0]["order"]["pay_early"]

    assert (pays_early("45"), pays_early("net 45")) == (True, False)


def test_no_useless_ask_is_offered(creditlot):
    settings = "--set", "max_order=700", "--set", "tier3.min_amount=3400", "--set", "λ=3"
    (result,) = results(creditlot("terms", "paper-example", *settings, "--json"))
    assert result["asks"][-1]["credit_days"] > 365
    assert not any("days or more" in sentence for sentence in result["sentences"])


def test_plan_lists_under_each_tier_an_order_that_is_in_it(creditlot):
    assert re.search(r" 1 +36.5 d +299 ", creditlot("solve", "paper-example").out)


def test_an_advance_is_billed_from_the_day_of_ordering(creditlot, library):
    tiers = read_tiers("40% on order, balance net 45")
    library.add(profile_of("Far", tiers, [replace(FLOUR, lead_time_days=20)]))
    today = "--today", "2027-01-04"
    assert creditlot("order", "far", "--place", "2027-01-24", *today).code in (0, 1)
    due = json.loads(creditlot("due", "--days", "90", "--json", *today).out)
    assert [bill["pay_by"] for bill in due["bills"]] == ["2027-01-04", "2027-03-10"]


@pytest.mark.parametrize("seed", range(12))
def test_extreme_quotes_are_briefed_without_inf_or_nan(creditlot, library, seed):
    for name, (item, tiers) in zip("ab", map(extreme_case, (seed, seed + 50)), strict=True):
        library.add(profile_of(name, tiers, [item]))
    assert creditlot("compare", "a", "b", "--json", "-o", "brief.html").code in (0, 1)
    assert not re.search(r"\b(inf|nan)\b", Path("brief.html").read_text(encoding="utf-8"))


async def test_three_quotes_go_as_the_tutorial_says(library, creditlot):
    page = text_of("three-quotes.md")
    acme, birch, cathay = re.findall(r"(?m)^\| (\w+) \| ([\d.]+) \| (.+) \|$", page)
    answer, to_match, countered = re.findall("> (.+)", page)
    async with running(library) as app:
        await app.press("n", *acme[0], "tab", *acme[2], "enter", "enter")
        await app.fill("Flour", "2500", "150", acme[1])
        await app.press("ctrl+s", "escape", "7")
        for quote in (birch, (*cathay, "50", "500", "6 weeks")):
            await app.press("a")
            await app.fill(*quote)
            await app.press("enter")
        assert answer in app.words
        await app.press("pagedown")
        assert to_match in app.words
        await app.press("w", "enter", *"4.84", "enter")
        assert countered in app.words
    (command,) = blocks("three-quotes.md", "sh")
    assert countered in creditlot(*command.split()[1:]).out
