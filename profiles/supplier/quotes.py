"""A quote for one item: typed into a form, or changed into a counter-offer."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from engine import Item
from engine.item.compare import QUOTED, Quote
from profiles.errors import InputError, quoted
from profiles.supplier.profile import Profile
from profiles.values.currencies import is_currency
from profiles.values.fields import ALL_OF_ITEM
from profiles.values.numbers import plain, read_figure
from profiles.values.overrides import read_settings, terms_as_set, with_settings
from profiles.values.relative import KEEPS, Relative
from profiles.values.stated import Stated, stated_of
from profiles.values.tiers import read_tiers, write_tiers
from profiles.values.typed import Typed, read_item, read_supplier, stored_values

# What a form asks of the item. Its `min_order` may hold the supplier's minimum value too.
ASKED = ("unit_cost", "pack_size", "min_order", "lead_time_days", "order_cost")
_NOT_THE_BUYERS = {*QUOTED, "code", "active", "prices"} - {"order_cost"}
_IN_VALUE = " in value"


def buyers_inputs(stated: Stated, item: Item) -> Stated:
    """An item's values that hold under any supplier, so none follows this one's pack or price."""

    def portable(key: str, value: object) -> object:
        is_tied = isinstance(value, Relative) and value.word != KEEPS.word
        return getattr(item, key) if is_tied else value

    kept = (key for key in ALL_OF_ITEM if key in stated and key not in _NOT_THE_BUYERS)
    return {key: portable(key, stated[key]) for key in kept}


def quote_texts(quote: Quote, item: Item) -> dict[str, str]:
    """For a form. `item` is as the quote prices it."""
    stated = stated_of(item)
    texts = {key: ALL_OF_ITEM[key].write(stated.get(key)) for key in ASKED}
    value = plain(quote.min_order_value) + _IN_VALUE if quote.min_order_value else ""
    least = "; ".join(filter(None, (texts["min_order"], value)))
    return texts | {"name": quote.supplier, "terms": write_tiers(quote.tiers), "min_order": least}


def read_quote(texts: Mapping[str, str], inputs: Stated, currency: str) -> Typed[Profile]:
    """A supplier with the one item, from its `name`, its `terms` and what is `ASKED`."""
    values = {"currency": currency, "name": texts["name"]}
    least = [part.strip() for part in texts["min_order"].split(";")]
    for part in least[:]:
        if part.endswith(_IN_VALUE) or _currency_in(part):
            values["min_order_value"] = least.pop(least.index(part)).removesuffix(_IN_VALUE)
    asked = {key: texts[key] for key in ASKED} | {"min_order": "; ".join(least)}
    supplier, item = read_supplier(values), read_item(stored_values(inputs) | asked)
    problems = {key.removesuffix("_value"): why for key, why in supplier.problems.items()}
    problems |= item.problems
    sign = _currency_in(texts["unit_cost"])
    if currency and sign.casefold() not in currency.casefold():
        problems["unit_cost"] = f"is in {sign}, and nothing is converted: give it in {currency}"
    try:
        tiers = read_tiers(texts["terms"])
    except InputError as error:
        problems["terms"] = str(error)
    if problems:
        return Typed(texts, {}, problems, None)
    return Typed(texts, {}, {}, Profile(**supplier.values, tiers=tiers, listed=(item.values,)))


def _currency_in(text: str) -> str:
    with suppress(InputError):
        before, _, after = read_figure(text)
        words = (before, *re.split("[ /]", after)[:1])
        return next((word for word in words if word and is_currency(word)), "")
    return ""


def with_quote(saved: Profile, new: Profile) -> Profile:
    """A saved supplier, with the new one's item added or priced anew."""
    (item,), (own,) = new.items, new.listed
    row, name = saved.matcher.find(item.name), quoted(saved.name)
    others = [each for n, each in enumerate(saved.listed) if n != row]
    least = new.min_order_value or (saved.min_order_value if others else 0.0)
    if others and (new.tiers, least) != (saved.tiers, saved.min_order_value):
        raise InputError(
            f"{name} has other terms for its other items ({write_tiers(saved.tiers)}): "
            "leave Terms blank to use those, or give this quote another name"
        )
    if new.currency and saved.currency.casefold() not in ("", new.currency.casefold()):
        raise InputError(f"{name} is paid in {saved.currency}: give this quote another name")
    listed = [*saved.listed, own]
    if row is not None:
        if saved.items[row].unit not in ("", item.unit):
            raise InputError(f"{name} sells it by the {saved.items[row].unit}: change it on 2 Item")
        asked = {key: own[key] for key in ASKED if key in own}
        listed[row:] = [{**listed[row], **asked}, *saved.listed[row + 1 :]]
    return replace(saved, tiers=new.tiers, min_order_value=least, listed=tuple(listed))


def countered(quote: Quote, item: Item, offer: Item, terms: Profile | Quote) -> Quote:
    """The quote with an offer's values and other terms. `item` is as the quote prices it.

    Price breaks that the offer does not restate move with the price.
    """
    if not offer.price_breaks:
        offer = replace(offer, price_breaks=item.breaks_at(offer.unit_cost))
    return quote._replace(listed=offer, tiers=terms.tiers, min_order_value=terms.min_order_value)


def quote_as_set(quote: Quote, item: Item, pairs: Sequence[str]) -> Quote:
    """With those `--set` values that are a quote's own. `item` is the one in hand."""
    tiers, least = terms_as_set(quote.tiers, quote.min_order_value, pairs)
    quote = quote._replace(tiers=tiers, min_order_value=least)
    own = {key: text for key, text in read_settings(pairs, terms=True).items() if key in QUOTED}
    if not own or quote.other_unit:
        return quote
    priced = quote.priced(item)
    offer = with_settings(stated_of(replace(priced, price_breaks=())), own).require()
    if "price_breaks" in own:
        priced = replace(priced, price_breaks=())
    return countered(quote, priced, offer, quote)
