"""Payment terms as suppliers word them: 2/10 net 30, or 14 Tage 2% Skonto, 30 Tage netto.

Wording and order vary without end, so only the figures are read. Every word must be a
known one, since a stray "late fee" would change what a figure means.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from engine import ModelError, Tier
from engine.credit import ON_ORDER, PREPAID, DueRule, Instalment
from profiles.errors import InputError
from profiles.values import units
from profiles.values.due_rules import IN_ADVANCE, Schedule, read_schedules, write_schedule
from profiles.values.numbers import percent, plain, tidy

MOST_LIKELY_DISCOUNT = 0.1  # above it, 30/60 is more likely two instalments than 30% off
_LONGEST = 400
_ANY_LATER_DAY = 3650
_EXAMPLE_DELIVERY = date(2027, 1, 1)  # on which each meaning of EOM gives another date

# Most starts need none of these patterns, so they are compiled on first use.
_AT_ONCE = (
    r"\b(?:c\.?o\.?d|immediate(?:ly)?|at once|(?:on|upon) (?:delivery|receipt)|sofort"
    rf"|nachnahme|bei lieferung|comptant|[àa] r[ée]ception)\b|{IN_ADVANCE}"
)
_COUNTED_FROM = r"\bafter (?=the|bill|invoice|delivery|receipt)"
_IN_PARTS = (
    r"advance|deposit|down ?payment|up.?front|balance|\brest\b|remainder|\bnow\b|on order"
    r"|with order|instal|anzahlung|raten"
)
_DISCOUNT = r"\b(?:discount|off|less|skonto)\b"
_NUMBER = r"\d+(?:\.\d+)?(?:e-\d+)?"
_SHARE = r"(?:\d+(?:[.,]\d+)?|\.\d+)(?:e-\d+)?"
_SHORTHAND = rf"({_SHARE}) ?/ ?(?=\d)"
_FIGURE = rf"(?P<share>{_SHARE}) ?%|(?P<span>{_NUMBER}) ?-?(?P<unit>[^\W\d]*)"
_IN_ENGLISH = {
    "days": r"day\(s\)|t|tg|tag|tagen?|j|jours?|giorn[oi]|gg|d[ií]as?|dag|dagen|일",
    "weeks": r"week\(s\)|wochen?|semaines?|settimane|semanas?|weken|주",
    "months": r"month\(s\)|monate?n?|mois|mes[ei]?|meses|mês|maand(?:en)?|개월",
}
_FILLER = (
    "n|net|nets|nett|netto|rein|due|pay|paid|payable|payment|terms|within|in|if|or|otherwise|else|then|"
    "for|of|off|from|by|the|a|is|and|discount|disc|less|cash|early|settlement|prompt|full|"
    "amount|invoice|date|delivery|receipt|strictly|days?|skonto|zahlbar|zahlung|zahlungsziel|ziel|"
    "innerhalb|binnen|bis|von|bei|mit|oder|sonst|danach|ohne|abzug|abzüglich|abzgl|nach|ab|kasse|"
    "fällig|erhalt|der|rechnung|rechnungsdatum|rechnungserhalt|rechnungseingang|"
    "bill|neto|netos|pago|de|fecha|factura|pagamento|data|fattura|df|d|f|prazo|em|betaling|na|"
    "factuurdatum|이내|내|후|결제"
)


class PaymentTerms(NamedTuple):
    credit_days: float
    early_discount: float | None = None
    early_days: float | None = None
    instalments: Schedule = ()  # with these, `credit_days` is their mean
    early_on_order: bool = False


class _Figure(NamedTuple):
    value: float
    is_share: bool


def read_terms(text: str) -> PaymentTerms:
    """When to pay, and any discount for paying early.

    >>> read_terms("21 days net, 2% discount within 7 days")[:3]
    (21.0, 0.02, 7.0)
    """
    first, *others = meanings = _meanings_of(text)
    if others:
        examples = (f"{write_terms(terms)} ({_example_dates(terms)})" for terms in meanings)
        raise InputError(
            "has several meanings: write the one that your supplier means. "
            f"For a delivery on 1 Jan, they are: {'; '.join(examples)}"
        )
    return first


def several_meanings(text: str) -> list[PaymentTerms]:
    """Those of words such as net 30 EOM. None for words that have one, or none."""
    with suppress(InputError):
        if len(meanings := _meanings_of(text)) > 1:
            return meanings
    return []


def _meanings_of(text: str) -> list[PaymentTerms]:
    with suppress(InputError):
        days = units.days(text)
        # Whole months go by the calendar.
        if not re.search(r"(?<![\d.,])\d+ ?m", text, re.IGNORECASE):
            return [PaymentTerms(days)]
    if len(text) > _LONGEST:
        raise InputError("is not payment terms")
    words = _plainer(re.sub(r" ?(?:per ?cent|prozent)", "%", tidy(text).lower()))
    for discount, rest in _discount_and_rest(words):
        with suppress(InputError):
            early = _in_days(f"{discount}, net {_ANY_LATER_DAY}")
            schedules = read_schedules(rest, _plain_days)
            if early.instalments and schedules:  # 30% prepaid, and the rest on these terms
                advance, (left, _) = early.instalments
                rests = ([Instalment(round(n * left, 12), due) for n, due in s] for s in schedules)
                return [_by_schedule((advance, *each), PaymentTerms(0)) for each in rests]
            # In 2/10 EOM it is the discount's days that run from the month's end.
            if early.early_discount and schedules and all(map(_may_follow_discount, schedules)):
                return [_by_schedule(schedule, early) for schedule in schedules]
    if schedules := read_schedules(words, _plain_days):
        return [_by_schedule(schedule, PaymentTerms(0)) for schedule in schedules]
    return [_in_days(words)]


def write_terms(tier: Tier | PaymentTerms) -> str:
    """A tier's terms as a supplier writes them.

    >>> write_terms(Tier(0, 30, early_discount=0.02, early_days=10)), write_terms(Tier(0, 0))
    ('2/10 net 30', 'COD')
    """
    net = write_schedule(tier.instalments) if tier.instalments else f"net {plain(tier.credit_days)}"
    if tier.early_discount is None or tier.early_days is None:
        return net if tier.credit_days or tier.instalments else "COD"
    if tier.early_on_order:
        return f"{percent(tier.early_discount)} discount if prepaid, {net}"
    early = f"{percent(tier.early_discount)[:-1]}/{plain(tier.early_days)}"
    return f"{early}, {net}" if tier.instalments else f"{early} {net}"


def _example_dates(terms: PaymentTerms) -> str:
    days = (due.date_for(_EXAMPLE_DELIVERY) for _, due in terms.instalments)
    return ", ".join(f"{day.day} {day:%b}" for day in days)


def _discount_and_rest(words: str) -> Iterator[tuple[str, str]]:
    """Each way to cut an early discount off either end of the words."""
    for gap in re.finditer(r"[,;]? ", words):
        before, after = words[: gap.start()], words[gap.end() :]
        for discount, rest in ((before, after), (after, before)):
            if re.search(r"%|\d/\d", discount):
                yield discount, rest


def _may_follow_discount(schedule: Schedule) -> bool:
    is_whole = abs(sum(share for share, _ in schedule) - 1) < 1e-9
    return is_whole and schedule[0].due != DueRule(0, "after days") and schedule != PREPAID


def _by_schedule(schedule: Schedule, early: PaymentTerms) -> PaymentTerms:
    try:
        days = Tier(0, 0, instalments=schedule).credit_days
    except ModelError as error:
        raise InputError(f"cannot be: {error.problem}") from None
    return early._replace(credit_days=days, instalments=schedule)


def _plain_days(words: str) -> float:
    return _in_days(words).credit_days


def _in_days(words: str) -> PaymentTerms:
    is_discount = re.search(_DISCOUNT, words)
    if "%" in words and re.search(_IN_PARTS, words) and not is_discount:
        raise InputError("needs each share with its days, as in 50% advance, balance at 30 days")
    try:
        terms = _terms_of(_figures(words))
    except InputError:
        if (apart := re.sub(r"(?<=\d),(?=\d)", ", ", words, count=1)) == words:
            raise
        terms = _terms_of(_figures(apart))  # in "net 30,2% 10" the comma is no decimal mark
    if not (terms.early_discount and re.search(IN_ADVANCE, words)):
        return terms
    if terms.early_days:
        raise InputError("is not payment terms")
    if is_discount or terms.early_discount < MOST_LIKELY_DISCOUNT:
        return terms._replace(early_on_order=True)
    rest = Instalment(round(1 - terms.early_discount, 12), DueRule(terms.credit_days))
    return _by_schedule((Instalment(terms.early_discount, ON_ORDER), rest), PaymentTerms(0))


def _plainer(words: str) -> str:
    """Time in English, fractions as decimals, and one payment of everything without its 100%."""
    for english, others in _IN_ENGLISH.items():
        words = re.sub(rf"(?<=\d) ?(?:{others})(?![a-zà-ÿ])\.?", f" {english} ", words)
    words = re.sub(r" (?=[,;])", "", " ".join(words.split()))
    words = re.sub(
        r"(\d*?) ?([13])[/⁄]([24]) ?%",
        lambda m: f" {int(m[1] or 0) + int(m[2]) / int(m[3])}%",
        words,
    )
    return re.sub(r"(?<![\d.,])100 ?%(?: at (?!once))?|^à (?=\d)", "", words).strip()


def _terms_of(figures: list[_Figure]) -> PaymentTerms:
    shares = [figure.value for figure in figures if figure.is_share]
    spans = [figure.value for figure in figures if not figure.is_share]
    if shares[1:]:
        raise InputError(
            "has two early discounts, and a tier holds one: enter the one that you would take, "
            "as in 2/10 net 30"
        )
    if shares and len(spans) == 1:
        raise InputError("lacks the days to pay in full: add them, as in 2/10 net 30")
    if len(spans) != len(shares) + 1:
        raise InputError("is not payment terms")
    if not shares:
        return PaymentTerms(spans[0])
    # The discount's days stand next to it; where it has days on both sides, they are the fewer.
    early, net = spans if figures[0].is_share else spans[::-1]
    if figures[1].is_share:
        early, net = sorted(spans)
    return PaymentTerms(net, shares[0], early)


def _figures(words: str) -> list[_Figure]:
    if "%" not in words:
        words = re.sub(r"^(?:net )?(\d\d+)/(?=\d/\d+$)", r"net \1, ", words)  # 30/2/10
        # 2/10/30 and 2-10 n30
        words = re.sub(r"^(\d+)[/-](\d+)(?:/(?=\d+$)|[ ,]*(?=n))", r"\1/\2, ", words)
        words = re.sub(_SHORTHAND, r"\1% ", words)
    words = re.sub(_AT_ONCE, " 0 ", re.sub(_COUNTED_FROM, " ", words))
    figures, others = [], re.findall(r"[^\W\d]+", re.sub(_FIGURE, " ", words))
    for match in re.finditer(_FIGURE, words):
        if match["share"]:
            figures.append(_Figure(units.discount(f"{match['share']}%", None), True))
            continue
        unit = match["unit"]
        if units.time_words(unit) != unit:
            others, unit = [*others, unit], ""
        figures.append(_Figure(units.days(f"{match['span']} {unit}", "."), False))
    if not all(re.fullmatch(_FILLER, word) for word in others):
        raise InputError("is not payment terms")
    return figures
