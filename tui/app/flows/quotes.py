"""Quotes for the item in hand: adding one, a counter-offer, the brief, and its shared inputs."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from engine import Item, Solution
from engine.item.compare import Quote
from profiles.storage.profile_file import Stored
from profiles.supplier.profile import Profile
from profiles.supplier.quotes import buyers_inputs, countered, quote_texts, read_quote, with_quote
from profiles.values.fields import ALL_OF_ITEM, FIELDS
from profiles.values.stated import Stated, stated_of
from profiles.values.tiers import write_tiers
from profiles.values.typed import texts_of
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.prompt import BadAnswer, Prompt, Question
from tui.app.flows.terms import tiers_question
from tui.app.host import Host
from tui.render.compare import Comparison
from tui.render.readings import help_for
from tui.render.tables import facts

Result = TypeVar("Result")

_LABELS = {
    "name": "Supplier",
    "unit_cost": "Price",
    "terms": "Terms",
    "pack_size": "Pack size",
    "min_order": "Minimum",
    "lead_time_days": "Lead time",
    "order_cost": "Cost per order",
}
_MINIMUM = "The fewest units or the least value, if any. For example: 120, 5 cases or $300"


async def add_quote(host: Host, solution: Solution) -> None:
    editor, item, edits = host.editor, solution.item, host.editor.edits
    inputs = buyers_inputs(editor.stated, item)

    def save(texts: dict[str, str]) -> Stored:
        if texts["name"].casefold() == edits.name.casefold():
            raise BadAnswer("Supplier", "is the open one: change its quote on 2 Item and 3 Tiers")
        if not (saved := _supplier_named(host, texts["name"])):
            return host.library.add(_read(texts, inputs, edits.currency))
        texts["terms"] = texts["terms"] or write_tiers(saved.profile.tiers)
        new = _read(texts, inputs, edits.currency)
        if saved.has_comments:
            raise BadAnswer("Supplier", "its file has comments: open it, and add the item there")
        return host.library.save(with_quote(saved.profile, new), saved)

    texts = {"order_cost": FIELDS["order_cost"].write(item.order_cost)}
    note = f"The first three are needed. Demand, rates and spoilage come from {edits.name}."
    if stored := await _ask(host, f"Add a quote for {item.name}", note, texts, save):
        host.tell(f"Saved as {stored.path.name}. Press a for the next quote, or e for the brief.")


async def counter_offer(host: Host, quote: Quote, in_hand: Item) -> Quote | None:
    item = quote.priced(in_hand)
    inputs = buyers_inputs(stated_of(item), item)

    def offered(texts: dict[str, str]) -> Quote:
        offer = _read({**texts, "name": quote.supplier}, inputs, quote.currency)
        return countered(quote, item, offer.items[0], offer)

    title, note = f"Try a counter-offer from {quote.supplier}", "Nothing is saved."
    return await _ask(host, title, note, quote_texts(quote, item), offered, without="name")


async def export_brief(host: Host, comparison: Comparison) -> None:
    from tui.app.flows.exchange import ask_where_to_write  # both are slow to import
    from tui.brief import write_brief

    write = partial(write_brief, comparison=comparison, today=host.today)
    name = f"{comparison.item.name} quotes"
    if path := await ask_where_to_write(host, "the brief", name, (".html", ".txt"), write):
        host.tell(f"Wrote {path}")


async def _ask(
    host: Host,
    title: str,
    note: str,
    texts: Mapping[str, str],
    accept: Callable[[dict[str, str]], Result],
    without: str = "",
) -> Result | None:
    per = host.editor.typed_item.record and host.editor.typed_item.record.unit
    helps = {
        "name": "A new supplier's name, or a saved one's to add this item to it.",
        "unit_cost": f"The list price of one {per or 'unit'}. For example: 4.35 or 24/case",
        "min_order": _MINIMUM,
        "lead_time_days": "From ordering to delivery, which is how long an advance is tied up.",
    }
    questions = {
        key: tiers_question(host)
        if key == "terms"
        else Question(label, helps.get(key) or help_for(FIELDS[key]))
        for key, label in _LABELS.items()
        if key != without
    }
    asked = [question._replace(text=texts.get(key, "")) for key, question in questions.items()]
    return await host.ask(
        Prompt(title, asked, lambda *typed: accept(dict(zip(questions, typed, strict=True))), note)
    )


def _read(texts: Mapping[str, str], inputs: Stated, currency: str) -> Profile:
    typed = read_quote(texts, inputs, currency)
    for key in _LABELS:
        if key in typed.problems:
            raise BadAnswer(_LABELS[key], typed.problems[key])
    return typed.require()


def _supplier_named(host: Host, name: str) -> Stored | None:
    own = (entry for entry in host.library.entries() if not entry.is_example)
    return next((e.stored for e in own if e.stored and e.name.casefold() == name.casefold()), None)


def known_inputs(host: Host, name: str) -> tuple[str, Stated] | None:
    """The supplier saved last that has an item of this name, and that item's own inputs."""
    for entry in host.library.latest():
        if entry.stored and entry.path != host.editor.stored.path:
            profile = entry.stored.profile
            row = profile.matcher.find(name)
            if row is not None and "annual_demand" in (stated := profile.in_full(row)):
                inputs = buyers_inputs(stated, profile.items[row])
                return profile.name, {key: inputs[key] for key in inputs if key != "name"}
    return None


async def offer_inputs(host: Host, supplier: str, inputs: Stated) -> bool:
    texts = {key: text for key, text in texts_of(inputs).items() if text}
    opening = f"{supplier} has this item too. With the same inputs, the two compare fairly."
    rows = facts([(ALL_OF_ITEM[key].label, text) for key, text in texts.items()])
    options = {"y": "Yes, and go on to the price", "n": "No, I will type them"}
    if await host.ask(Choice("Take its inputs?", [opening, "", rows], options)) != "y":
        return False
    editor = host.editor
    editor.reshape(editor.edits.with_values({editor.item_row: texts}))
    return True
