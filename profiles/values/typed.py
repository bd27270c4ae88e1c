"""Items, tiers and suppliers as typed: the text, what it was read as, and what is wrong."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Generic, TypeVar

from engine import Item, ModelError, Tier
from profiles.errors import InputError
from profiles.values.breaks import StatedBreak
from profiles.values.field import AnyField
from profiles.values.fields import ALL_OF_ITEM, ALL_OF_SUPPLIER, DEFAULTS, FIELDS, TIER_FIELDS
from profiles.values.numbers import percent, plain
from profiles.values.prices import DatedPrice
from profiles.values.relative import Relative
from profiles.values.stated import MISSING, Stated, resolve
from profiles.values.terms import PaymentTerms, read_terms, write_terms

Record = TypeVar("Record")


@dataclass(frozen=True)
class Typed(Generic[Record]):
    raw: Mapping[str, Any]
    values: Stated  # those that could be read
    problems: Mapping[str, str]
    record: Record | None  # None while there are problems

    @property
    def is_empty(self) -> bool:
        return not any(str(text).strip() for text in self.raw.values())

    def require(self) -> Record:
        if self.record is None:
            raise refusal(self.problems)
        return self.record


def refusal(problems: Mapping[str, str]) -> InputError:
    """One message for all that is wrong with a record."""
    missing = [key for key, problem in problems.items() if problem == MISSING]
    parts = [
        f"{key} {'' if problem.startswith(('is ', 'must ')) else '= '}{problem}"
        for key, problem in problems.items()
        if problem != MISSING
    ]
    if missing:
        parts.append(f"{', '.join(missing)} {'are missing' if missing[1:] else MISSING}")
    return InputError("; ".join(parts))


def read_own(raw: Mapping[str, Any]) -> Typed[Stated]:
    """An item's own values, whether or not they are enough to plan it."""
    if type(raw.get("code")) is int:  # TOML needs no quotes around it
        raw = {**raw, "code": str(raw["code"])}
    return read_fields(ALL_OF_ITEM, raw)


def read_item(
    raw: Mapping[str, Any], inherited: Stated | None = None, today: date | None = None
) -> Typed[Item]:
    own = read_own(raw)
    resolved = resolve(own.values, inherited or {}, today)
    if not own.problems:
        return Typed(raw, own.values, resolved.problems, resolved.item)
    found = {**resolved.problems, **own.problems}
    return Typed(raw, own.values, {key: found[key] for key in ALL_OF_ITEM if key in found}, None)


def read_defaults(raw: Mapping[str, Any]) -> Typed[Stated]:
    return read_fields(DEFAULTS, raw)


def read_supplier(raw: Mapping[str, Any]) -> Typed[Stated]:
    return read_fields(ALL_OF_SUPPLIER, raw, required=True)


def read_tier(raw: Mapping[str, Any]) -> Typed[Tier]:
    """The terms may hold the early-payment discount too: 2/10 net 30."""
    spelled, problems, wording = dict(raw), {}, raw.get("credit_days")
    terms = PaymentTerms(0)
    if isinstance(wording, str) and wording.strip():
        try:
            with TIER_FIELDS["credit_days"].refusing(wording):
                terms = read_terms(wording)
        except InputError as error:
            problems["credit_days"] = str(error)
        else:
            spelled["credit_days"], discount, days = terms[:3]
            if discount is not None:
                spelled |= {"early_discount": percent(discount), "early_days": days}
                if raw.keys() & {"early_discount", "early_days"}:
                    problems["early_discount"] = "is given twice: credit_days has it too"
    typed = read_fields(TIER_FIELDS, spelled, required=True)
    if problems := {**typed.problems, **problems}:
        return Typed(raw, typed.values, problems, None)
    try:
        in_words = {key: getattr(terms, key) for key in ("instalments", "early_on_order")}
        return Typed(raw, typed.values, {}, Tier(**typed.values, **in_words))
    except ModelError as error:
        return Typed(raw, typed.values, {str(error.field): error.problem}, None)


def stored_values(stated: Stated) -> dict[str, Any]:
    """For a file: plain numbers, but for those that would not read back with their meaning."""
    stored = {key: value for key, value in stated.items() if value is not None}
    for key, value in stored.items():
        if isinstance(value, Relative) or (key in FIELDS and FIELDS[key].is_share and value > 1):
            stored[key] = FIELDS[key].write(value)
        elif isinstance(value, float) and value.is_integer():
            stored[key] = int(value)
        elif key == "price_breaks":
            stored[key] = list(map(_stored_break, value))
        elif key == "prices":
            stored[key] = list(map(_stored_price, value))
    return stored


def _stored_price(each: DatedPrice) -> dict[str, Any]:
    return each.days | stored_values(each.put_in({}))


def _stored_break(each: StatedBreak) -> dict[str, Any]:
    stored = stored_values({"max_order": each.min_quantity, "unit_cost": each.unit_cost})
    return {"min_quantity": stored["max_order"], "unit_cost": stored["unit_cost"]}


def texts_of(stated: Stated, fields: Mapping[str, AnyField] = ALL_OF_ITEM) -> dict[str, str]:
    """For a form: each field's text, blank where nothing is stated."""
    return {key: field.write(stated.get(key)) for key, field in fields.items()}


def tier_texts(tier: Tier) -> dict[str, str]:
    return {
        "min_amount": plain(tier.min_amount),
        "credit_days": write_terms(tier),
        **{key: FIELDS[key].write(getattr(tier, key)) for key in ("price_discount", "freight")},
    }


def read_fields(
    fields: Mapping[str, AnyField], raw: Mapping[str, Any], *, required: bool = False
) -> Typed[Stated]:
    values, problems = {}, {}
    for key, field in fields.items():
        given = raw.get(key)
        if given is None or field.is_blank(given):
            if required and field.required:
                problems[key] = MISSING
            continue
        try:
            values[key] = field.read(given)
        except InputError as error:
            problems[key] = str(error)
    return Typed(raw, values, problems, None if problems else values)
