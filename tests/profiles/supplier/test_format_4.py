from dataclasses import replace
from datetime import date

import pytest

from profiles.importers.price_list.updates import ListedRow, SupplierUpdate
from profiles.storage.drafts import DraftFile, ProfileDraft
from profiles.storage.merging import merge
from profiles.supplier import document
from profiles.supplier.changes import changes
from profiles.supplier.edits import Edits
from profiles.supplier.matching import Label
from profiles.values.tiers import read_tiers
from tests.cases import DATA

PROFILE = document.parse((DATA / "format-4.toml").read_text(encoding="utf-8"))
PLAIN = document.parse((DATA / "format-1.toml").read_text(encoding="utf-8"))


def typed(profile, **texts):
    return Edits.of(profile).with_values({0: texts}).profile()


def test_a_kept_format_4_file_and_draft_open_whole():
    assert PROFILE.listed[0]["stocked_as"] == "Milk"
    assert [(tier.has_advance, tier.credit_days) for tier in PROFILE.tiers[:3]] == [
        (True, 0),
        (True, 27),
        (True, 60),
    ]
    assert document.parse(document.dump(PROFILE)) == PROFILE
    assert DraftFile(DATA / "draft-4.json").read().edits.profile() == typed(PROFILE, prices="")


def test_prices_by_date_need_format_4_and_outlast_a_draft_and_a_merge(tmp_path):
    text = "2.35 from 2027-03-01; 1.99 from 2027-04-05 until 2027-04-18 (1.9 from 60)"
    plain = typed(PROFILE, prices="")
    assert changes(plain, PROFILE) == [("Whole milk 2 l: prices by date", "", text)]
    assert document.lowest_format(typed(PLAIN, prices=text)) == 4
    draft = DraftFile(tmp_path / "draft.json")
    draft.write(ProfileDraft(Edits.of(PROFILE), 0, tmp_path, ""))
    assert draft.read().edits.profile() == PROFILE
    draft.discard()
    assert merge(plain, PROFILE, typed(plain, code="M2")).profile == typed(PROFILE, code="M2")


def test_stocked_as_alone_needs_format_4():
    assert document.lowest_format(typed(PLAIN, stocked_as="Milk")) == 4
    assert document.lowest_format(typed(PLAIN, stocked_as=" ")) == 1


def test_an_advance_and_whole_months_need_format_4():
    for tier in (*PROFILE.tiers, *read_tiers("20th of the current month; 2 months from 5")):
        assert document.lowest_format(replace(PLAIN, tiers=(replace(tier, min_amount=0),))) == 4


def test_stocked_as_outlasts_an_import_and_a_colleagues_save():
    update = SupplierUpdate(PROFILE.on(date(2027, 1, 4)), None)
    update.take(ListedRow(2, Label("Whole milk 2 l"), {"unit_cost": 2.35}))
    update.finish()
    assert update.after == typed(PROFILE, unit_cost="2.35")
    mine = typed(PROFILE, stocked_as="Whole milk")
    assert merge(PROFILE, mine, update.after).profile == typed(mine, unit_cost="2.35")


@pytest.mark.parametrize(
    ("key", "text", "lowest"),
    [
        ("decay_rate", "1% a week", 1),
        ("decay_rate", "half-life 30 days", 1),
        ("decay_rate", "4% of each weekly order", 2),
        ("annual_demand", "48/week", 1),
    ],
)
def test_a_long_number_is_saved_as_it_was_typed(key, text, lowest):
    profile = typed(replace(PLAIN, listed=PLAIN.listed[:1]), **{key: text})
    saved = document.dump(profile)
    assert f'{key} = "{text}"' in saved
    assert saved.startswith(f"format = {lowest}")
    assert document.parse(saved) == profile
