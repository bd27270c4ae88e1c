"""The manual's examples, run as written."""

import doctest
import re
import shlex
from datetime import date
from pathlib import Path

import pytest

from engine.billing import payments_for
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.supplier import document
from profiles.values.fields import ALL_OF_ITEM, ALL_OF_SUPPLIER, FIELDS
from profiles.values.stated import stated_of
from profiles.values.terms import write_terms
from profiles.values.typed import read_item, read_tier
from tests.cases import ITEM

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in sorted(ROOT.glob("docs/*.md"))}
PAGES["../README.md"] = ROOT / "README.md"


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(name), re.DOTALL)


@pytest.mark.parametrize("name", ["../README.md", "commands.md"])
def test_commands_print_what_is_shown(creditlot, name):
    examples = "".join(blocks(name, "console")).split("$ creditlot ")[1:]
    assert examples
    for example in examples:
        command, _, shown = example.partition("\n")
        code, out, err = creditlot(*shlex.split(command))
        assert code == 0, err
        pattern = re.escape(shown.strip() or "...").replace(r"\.\.\.", ".*")
        assert re.fullmatch(pattern, out.removesuffix("\n"), re.DOTALL), out


def test_the_python_example():
    outcome = doctest.testfile(str(PAGES["python.md"]), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed


def test_the_example_profile_opens():
    (example,) = blocks("formats.md", "toml")
    assert document.parse(example).tiers[1].early_discount == 0.02


def test_the_tables_of_fields_and_values_are_true():
    page = text_of("formats.md")
    assert all(f"`{key}`" in page for key in {**FIELDS, **ALL_OF_ITEM, **ALL_OF_SUPPLIER})
    values = re.findall(r"(?m)^\| `(\w+)` \| `(.+)` \| ([\d.]+) \|$", page)
    assert len(values) == 16
    for key, typed, read in values:
        item = read_item({**stated_of(ITEM), "unit": "kg", "pack_size": 12, key: typed}).record
        assert getattr(item, key) == pytest.approx(float(read), abs=5e-5)


def test_the_table_of_terms_is_true():
    rows = re.findall(r"(?m)^\| `(.+)` \| (COD|.*net \d+) \|$", text_of("formats.md"))
    assert len(rows) == 4
    for wordings, meant in rows:
        for typed in wordings.split("`, `"):
            assert write_terms(read_tier({"min_amount": 0, "credit_days": typed}).record) == meant


def test_the_table_of_due_dates_is_true():
    rows = re.findall(r"(?m)^\| `(.+)` \|.*\| ([\d-]{10}) \| ([\d, -]+) \|$", text_of("formats.md"))
    assert len(rows) == 10
    for wordings, delivered, due in rows:
        for typed in wordings.split("`, `"):
            tier = read_tier({"min_amount": 0, "credit_days": typed}).require()
            payments = payments_for(100, tier, date.fromisoformat(delivered), pay_early=False)
            assert ", ".join(str(day) for day, _ in payments) == due


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for link, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(name)):
        target = PAGES[name].parent / link if link else PAGES[name]
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"(?m)^#+ (.+)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    index = text_of("../README.md").partition("## Manual")[2]
    assert {*re.findall(r"\(docs/(.+?)\)", index), "../README.md"} == set(PAGES)


def test_every_field_of_a_price_list_is_named():
    pages = "".join(map(text_of, ["sheets.md", "formats.md", "prices.md"]))
    assert [key for key in PRICE_LIST.fields if f"`{key}`" not in pages] == []
