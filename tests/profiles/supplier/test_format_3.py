import json
import re
from dataclasses import replace
from datetime import date

import pytest

from profiles.errors import InputError
from profiles.storage.drafts import DraftFile, ProfileDraft
from profiles.storage.merging import merge
from profiles.supplier import document
from profiles.supplier.changes import changes
from profiles.supplier.edits import Edits
from profiles.supplier.events import Event
from profiles.values.stated import WaitingItem, stated_of
from profiles.values.terms import write_terms
from profiles.values.typed import read_item, read_tier, stored_values
from tests.cases import DATA

TEXT = (DATA / "format-3.toml").read_text(encoding="utf-8")
PROFILE = document.parse(TEXT)
EDITS = Edits.of(PROFILE)
EASTER, SHUT = PROFILE.events
OLD = (DATA / "format-2.toml").read_text(encoding="utf-8")


def typed(row, edits=EDITS, **texts):
    return edits.with_values({row: texts})


def with_event(edits, event):
    profile = edits.profile()
    return edits.updated_to(replace(profile, events=(*profile.events, event)))


def test_a_kept_format_3_file_opens_whole():
    rye, lemonade, croissant, _ = PROFILE.items
    assert (rye.selling_price, rye.salvage_value, rye.tax_rate) == (4.5, 0.5, 0.07)
    assert (rye.price_breaks, rye.shelf_life_days) == (((40, 2.05),), 3)
    assert (rye.lead_time_days, rye.lead_in_working_days) == (2, True)
    assert (lemonade.selling_price, lemonade.salvage_value, lemonade.deposit) == (1.25, -0.05, 0.15)
    assert (lemonade.price_breaks, lemonade.shelf_life_days) == (((120, 0.7), (480, 0.65)), None)
    assert (croissant.selling_price, type(croissant)) == (0.88, WaitingItem)
    assert [PROFILE.shelf_life_unknown(row) for row in range(3)] == [False, False, True]
    assert (PROFILE.supplier.order_days, PROFILE.supplier.credit_limit) == ({0, 1, 2, 3, 4}, 5000)
    assert PROFILE.tiers[0].credit_days == 36
    assert PROFILE.events == (
        Event(date(2027, 3, 26), date(2027, 3, 28), 0.5, ("Rye loaf", "Stollen")),
        Event(date(2027, 3, 29), date(2027, 3, 29), -1),
    )


def test_waiting_and_inactive_items_are_left_out_of_planning():
    assert PROFILE.left_out == {2: "waiting", 3: "inactive"}
    assert PROFILE.supplier.items == PROFILE.items[:2]
    assert PROFILE.events_of([1, 0]) == (EASTER._replace(items=(1,)), SHUT)
    assert PROFILE.events_of([1]) == (SHUT,)
    with pytest.raises(InputError, match="no demand yet"):
        PROFILE.solve(PROFILE.items[2])


def test_it_keeps_its_meaning_through_its_file_its_forms_and_a_draft(tmp_path):
    assert document.parse(document.dump(PROFILE)) == PROFILE
    retyped = EDITS.with_values({row: {} for row in range(4)})
    assert retyped.matches(PROFILE)
    file = DraftFile(tmp_path / "draft.json")
    for edits in (EDITS, retyped):
        file.write(ProfileDraft(edits, 0, tmp_path, "v"))
        assert file.read().edits.profile() == PROFILE
    for item in PROFILE.items:
        assert read_item(stored_values(stated_of(item))).record == item


def test_a_kept_format_3_draft_opens_whole():
    edits = DraftFile(DATA / "draft-3.json").read().edits
    assert edits.profile() == typed(0, name="Dark rye").profile()
    assert edits.renames == {"Rye loaf": "Dark rye"}


def test_many_price_breaks_stay_with_their_item():
    breaks = "; ".join(f"{17 - n / 2}/case from {n} cases" for n in range(1, 21))
    profile = typed(1, price_breaks=breaks).profile()
    assert document.parse(document.dump(profile)) == profile


def test_money_a_unit_follows_the_pack_and_the_cost():
    item = typed(1, pack_size="12", price_breaks="15.60/case from 20 cases").record(1)
    assert (item.unit_cost, item.selling_price, item.deposit) == (1.5, 2.5, 0.3)
    assert (item.salvage_value, item.price_breaks) == (-0.1, ((240, 1.3),))


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("annual_demand", ""),
        ("selling_price", "9"),
        ("salvage_value", "0"),
        ("tax_rate", "7%"),
        ("deposit", "1"),
        ("active", "no"),
        ("price_breaks", "1 from 100"),
        ("shelf_life_days", "keeps"),
        ("lead_time_days", "1 working day"),
        ("order_days", "Mon"),
        ("credit_limit", "900"),
        ("credit_days", "30/60/90"),
        ("event", ""),
    ],
)
def test_each_new_thing_alone_needs_format_3(key, text):
    edits = Edits.of(document.parse(OLD))
    assert document.lowest_format(edits.profile()) == 2
    ways = [typed(0, edits, **{key: text})]
    if key == "event":
        ways = [with_event(edits, SHUT)]
    elif key == "credit_days":
        ways = [edits.with_tiers([read_tier({"min_amount": "0", key: text})])]
    elif key in ("order_days", "credit_limit"):
        ways = [edits.with_supplier(key, text)]
    elif key not in ("annual_demand", "price_breaks"):
        ways.append(edits.with_supplier(key, text))
    for way in ways:
        assert document.dump(way.profile()).startswith("format = 3\n")
        assert changes(edits.profile(), way.profile())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"60% markup"', '"60%"', "could be a markup or a margin"),
        ('"40% margin"', '"100% margin"', "must be under 100% of the price"),
        ("active = false", 'active = "maybe"', "is not yes or no"),
        ('"7%"', "7", "write 7%"),
        ("unit_cost = 2.05", "unit_cost = 2.5", "a price falls as the quantity grows"),
        ("unit_cost = 2.05", "price = 2", "such as {min_quantity = 40"),
        ("0.70 from 5 cases", "0.70", "is not a price break: try 1.70 from 5 cases"),
        ("min_quantity = 40", 'min_quantity = "2 cases"', "give the units in one case"),
        ("decay_rate = 0", 'price_breaks = "1 from 5"', "price_breaks is each item's own"),
        ('"+50%"', '"50%"', 'event 1: demand = "50%" is not a rise or a fall'),
        ('"-100%"', '"-101%"', "is not a rise or a fall"),
        ("2027-03-28", "2027-03-25", "until must not come before"),
        ("from = 2027-03-29", "", "event 2: from is missing"),
        ('"r1"', '"Rye lof"', 'did you mean "Rye loaf"'),
    ],
)
def test_bad_values_name_their_place_and_cause(old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        document.parse(TEXT.replace(old, new))


def test_events_follow_their_items_through_renames_and_removals():
    renamed = typed(0, typed(0, name=""), name="Dark rye").with_items(1, 2)
    assert renamed.profile().events == (EASTER._replace(items=("Dark rye", "Stollen")), SHUT)
    assert renamed.with_items(0, 1).profile().events[0].items == ("Stollen",)
    assert renamed.with_items(0, 3).profile().events == (SHUT,)


def test_events_are_added_and_removed():
    more = with_event(EDITS, EASTER._replace(items=("lemonade",)))
    assert not more.matches(PROFILE)
    assert changes(PROFILE, more.profile()) == [
        ("Event 2027-03-26 to 2027-03-28", "", "+50% on Lemonade")
    ]
    assert more.without_event(2).matches(PROFILE)


@pytest.mark.parametrize("i_rename", [True, False])
def test_a_merge_joins_events_terms_and_values_across_a_rename(i_rename):
    fair = Event(date(2027, 5, 1), date(2027, 5, 2), 1.0, ("Rye loaf",))
    terms = read_tier({"min_amount": "0", "credit_days": "15/30/45"})
    one = typed(0, name="Dark rye").without_event(1).with_tiers([terms, EDITS.tier_rows.rows[1]])
    other = with_event(typed(0, tax_rate="19%", active="no"), fair)
    mine, theirs = (one, other) if i_rename else (other, one)
    merged, disputes = merge(PROFILE, mine.profile(), theirs.profile(), (), mine.renames)
    assert not disputes
    assert [event.items for event in merged.events] == [("Dark rye", "Stollen"), ("Dark rye",)]
    assert (merged.items[0].tax_rate, merged.left_out[0]) == (0.19, "inactive")
    assert list(map(write_terms, merged.tiers)) == ["15/30/45 days", "2/10, 30 days end of month"]


def test_another_suppliers_breaks_are_quoted_in_this_items_unit():
    theirs = typed(0, unit="2 kg loaf").profile()
    quoted = theirs.quote_for(replace(PROFILE.items[0], unit="kg")).listed
    assert (quoted.unit_cost, quoted.price_breaks) == (1.1, ((80, 1.025),))


@pytest.mark.parametrize("command", ["solve", "terms"])
def test_commands_name_what_they_leave_out(creditlot, library, command):
    library.add(PROFILE)
    code, out, err = creditlot(command, "corner-bakery", "--json")
    assert (code, len(json.loads(out)["results"])) == (0, 2)
    assert "Croissant has no demand yet, so it is counted but not ordered." in err
    assert "Stollen is not active" in err
    library.add(replace(PROFILE, name="New", listed=PROFILE.listed[2:3], events=()))
    assert creditlot(command, "new")[:2] == (0, "")


@pytest.mark.parametrize("command", [["solve"], ["sweep"], ["terms"], ["compare", "paper-example"]])
def test_a_waiting_item_is_planned_only_with_a_demand(creditlot, library, command):
    library.add(PROFILE)
    asked = (command[0], "corner-bakery", *command[1:], "--item", "Croissant")
    assert "no demand yet" in creditlot(*asked).err
    assert creditlot(*asked, "--set", "demand=40/day").code == 0


def test_set_takes_price_breaks(creditlot, library):
    library.add(PROFILE)
    asked = ("solve", "corner-bakery", "--item", "Lemonade", "--set")
    assert creditlot(*asked, "price_breaks=0.50 from 2 cases").code == 0
    assert "a price falls" in creditlot(*asked, "price breaks=0.80 from 2 cases").err


def test_the_overview_and_a_sweep_of_the_price_count_the_breaks(creditlot, library):
    library.add(PROFILE)
    for item in PROFILE.supplier.items:
        cost = f"{PROFILE.solve(item).order.annual_cost:,.2f}"
        assert re.search(rf"(?m)^ ?{item.name} .*{cost}$", creditlot("solve", "corner-bakery").out)
    asked = ("--item", "Rye loaf", "--over", "unit_cost", "--values", "1.1", "--json")
    code, out, _ = creditlot("sweep", "corner-bakery", *asked)
    assert code == 0
    assert json.loads(out)["results"][0]["order"]["order_value"] == pytest.approx(60 * 2.05 / 2)


def test_exported_plans_carry_the_new_fields_back_in(creditlot, library, tmp_path):
    library.add(PROFILE)
    library.add(replace(PROFILE, name="Empty", listed=(), events=()))
    sheet = str(tmp_path / "plans.csv")
    assert creditlot("profiles", "export", "corner-bakery", sheet).code == 0
    assert creditlot("profiles", "import", sheet, "--supplier", "empty").code == 0
    imported = library.open("empty").profile
    assert (imported.items, imported.left_out) == (PROFILE.items, PROFILE.left_out)
