import math
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Item, Tier
from profiles.errors import InputError, Option
from profiles.storage import profile_file
from profiles.storage.drafts import DraftFile
from profiles.supplier import document
from profiles.supplier.edits import Edits
from profiles.supplier.toml_text import has_comments
from tests.cases import DATA, ITEM, TIERS, profile_of, with_items

PROFILE = profile_of("Acme", TIERS, (ITEM,), "$")
CLEAN = document.dump(PROFILE)


def loaded(tmp_path, data, encoding=None):
    path = tmp_path / "acme.toml"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return profile_file.load(path, encoding)


def test_a_kept_format_1_file_with_every_field_opens_whole():
    opened = profile_file.load(DATA / "format-1.toml").profile
    assert with_items(opened, *opened.items) == profile_of(
        name="Every field, 한라 Ltd",
        currency="€",
        notes="A made-up supplier.\nSecond line.",
        tiers=(
            Tier(0, 15),
            Tier(2000.5, 30, price_discount=0.01, early_discount=0.02, early_days=10),
            Tier(5000, 60, price_discount=0.03, early_discount=0.01, early_days=15),
        ),
        items=(
            replace(
                ITEM,
                name="Plain numbers",
                unit_cost=4.35,
                capital_rate=1.2,
                pack_size=12,
                min_order=24,
                max_order=900,
                shelf_life_days=90,
                lead_time_days=7,
            ),
            Item(
                name="As people type",
                annual_demand=3650,
                order_cost=1500.5,
                unit_cost=4.35,
                holding_cost=0.87,
                capital_rate=0.1,
                earned_rate=0,
                decay_rate=math.log(2) * 365 / 365,
                shelf_life_days=42,
            ),
        ),
    )


def test_a_kept_format_1_draft_opens_whole():
    edits = DraftFile(DATA / "draft-1.json").read().edits
    assert edits.resolved_items[0] == replace(ITEM, name="Kept")
    assert edits.items[1].raw["annual_demand"] == "48/we"
    assert edits.tier_rows.rows[0].raw["credit_days"] == "2/10 ne"


names = st.text(min_size=1, max_size=30).filter(str.strip)
positive, any_size, share = st.floats(1e-15, 1e15), st.floats(0, 1e15), st.floats(0, 0.999)
items = st.builds(
    Item,
    name=names,
    **dict.fromkeys(("annual_demand", "order_cost", "unit_cost", "holding_cost"), positive),
    **dict.fromkeys(("capital_rate", "earned_rate", "decay_rate"), any_size),
    **dict.fromkeys(("pack_size", "max_order", "shelf_life_days"), st.none() | positive),
    **dict.fromkeys(("min_order", "lead_time_days"), st.none() | any_size),
)


@st.composite
def schedules(draw):
    amounts = [0, *sorted(draw(st.sets(positive, max_size=4)))]
    days, cuts = (sorted(draw(kind) for _ in amounts) for kind in (any_size, share))
    tiers = []
    for amount, credit, cut in zip(amounts, days, cuts, strict=True):
        early = {"early_discount": draw(share), "early_days": draw(st.floats(0, credit))}
        tiers.append(
            Tier(amount, credit, price_discount=cut or None, **draw(st.sampled_from([{}, early])))
        )
    return tuple(tiers)


profiles = st.builds(
    profile_of,
    name=names,
    tiers=schedules(),
    items=st.lists(items, max_size=3, unique_by=lambda item: item.name).map(tuple),
    currency=st.text(max_size=8),
    notes=st.text(),
)


@given(profiles)
def test_any_valid_profile_round_trips_through_its_file_and_its_forms(profile):
    text = document.dump(profile)
    assert document.parse(text) == profile
    assert not has_comments(text)
    edits = Edits.of(profile)
    assert edits.matches(profile)
    assert tuple(edits.typed_item(n).record for n in range(len(profile.items))) == profile.items


@pytest.mark.parametrize(
    "data",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        re.sub(r"(?m)^(\[\[)?\w+", lambda key: key[0].upper(), CLEAN),
        CLEAN.replace("[[tiers]]", "[[Tiers]]", 1),
        CLEAN.replace("format = 1\n", ""),
    ],
    ids=range(10),
)
def test_files_as_people_save_them_read_the_same(tmp_path, data):
    stored = loaded(tmp_path, data)
    assert (stored.profile, stored.notice) == (PROFILE, None)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Café Müller €", "cp1252"),
        ("Größe", "cp1252"),
        ("한라 식품", "cp949"),
        ("우유", "cp949"),
        ("Молочный комбинат и сыроварня", "cp1251"),
    ],
)
def test_a_legacy_code_page_is_read_with_a_notice_of_the_guess(tmp_path, name, encoding):
    data = CLEAN.replace("Acme", name).encode(encoding)
    guessed = loaded(tmp_path, data)
    assert guessed.profile.name == name
    assert encoding in guessed.notice
    assert Option("encoding") in guessed.notice.parts
    settled = loaded(tmp_path, data, encoding)
    assert (settled.profile.name, settled.notice) == (name, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace('"Acme"', "“Acme”"), "line 2 has curly quotes"),
        (CLEAN.replace("= 0.06", "= 6%"), "line 24 is not valid TOML: put quotes"),
        (CLEAN.replace("[[items]]", "[[items"), "line 17 is not valid TOML"),
        (CLEAN.replace("[[items]]", "[items]"), r"\[\[items\]\]"),
        (CLEAN.replace("format = 1", "format = 5\nnew = 1"), "format 5 is newer"),
        (CLEAN.replace("format = 1", "format = true"), "is not a format"),
        (CLEAN.replace("annual_demand", "anual_demand"), "did you mean annual_demand"),
        (CLEAN.replace("unit_cost = 5", "unit_cost = nan"), '"Example item": unit_cost = nan'),
        (CLEAN.replace("unit_cost = 5", "unit_cost = inf"), "inf is too large"),
        (CLEAN.replace("unit_cost = 5", "unit_cost = true"), "true must be a number"),
        (CLEAN.replace("unit_cost = 5", "unit_cost = 5\nUNIT_COST = 6"), "given twice"),
        (CLEAN.replace("unit_cost = 5\n", ""), "unit_cost is missing"),
        (CLEAN.replace("= 3000", "= 1000"), "tier 3, min_amount: 1,000 must be more"),
        (CLEAN.replace('"Acme"', "5"), "name must be text"),
        (CLEAN + CLEAN[CLEAN.index("[[items]]") :], "2 items are named"),
        (CLEAN.replace("name =", "name\xa0="), "line 2 has a no-break"),
        (CLEAN.replace("Acme", "Crème brûlée").encode() + b"#\xe9", "line 26 is not utf-8"),
        ('name = "x"', "at least one tier"),
        ("", "name is missing"),
        ("\0\1\2" + "x" * 99, "not a text file"),
        ("[[tiers]]\n" * 101, "101 tiers are too many"),
        ("[[items]]\n" * 10_001, "10,001 items are too many"),
        ("#" * 10_000_001, "over 10 MB"),
        ("a = " + "[" * 100_000, "nested"),
        ("a = " + "{a = " * 100_000, "nested"),
        ("a" + ".a" * 100_000 + " = 1", "nested"),
        ("a = [" + "1," * 1_000_000 + "]", "more values"),
        ("a = " + "9" * 5000, "not valid TOML"),
    ],
    ids=lambda text: text[:24] if len(text) < 60 else "",
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=f"acme.toml: .*{message}"):
        loaded(tmp_path, text)


def test_an_encoding_meant_for_another_file_leaves_utf_8_alone(tmp_path):
    assert loaded(tmp_path, CLEAN.replace("Acme", "Café"), "cp1252").profile.name == "Café"


def test_a_hash_in_a_string_is_no_comment():
    assert not has_comments('name = "Lot #4"\nnotes = """\n# no\n"""')
    assert has_comments('name = "Lot" # 4')
