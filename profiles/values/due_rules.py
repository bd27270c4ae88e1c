"""Terms by the calendar and instalments, read from a supplier's words and written back.

Text comes here in lower case, with its units of time in English.
`plain_days` reads what is only a number of days.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeAlias

from engine.credit import ON_ORDER, DueRule, Instalment
from profiles.errors import InputError
from profiles.values import units
from profiles.values.numbers import percent, plain

Schedule: TypeAlias = tuple[Instalment, ...]
PlainDays: TypeAlias = Callable[[str], float]

# Most starts need none of these patterns, so they are compiled on first use.
_DAY = r"(\d\d?)(?:st|nd|rd|th|er|\.)?"
_SPAN = r"(\d+)(?: ?(?:days?|d)\b\.?)?"
_MONTHS = r"(\d+) ?(?:calendar )?(?:months?|mos?|mths?)\b\.?"
# Each wording becomes a token, in this order. EOM is the short form, which has several meanings.
# FINE is the Italian one, before which 30 days stand for a month.
_TOKENS = {
    r"\b(?:payment|payable|pay|due|terms|strictly|the)\b:?": "",
    r"\bbill\b": "invoice",
    r"\b(?:of invoice|(?:from|after) (?:date of )?(?:invoice|delivery)(?: date)?)\b(?! month)": "",
    r"\b(?:data fattura|fecha factura|d\.?f(?:\.|\b|(?=fm)))": "",
    r"\bend of (?:current|invoice|this|same) month\b": "end of month",
    r"\bof (?:current|this|same) month\b": "MONTH0",
    r"익월 ?말일?": "end of next month",
    r"익월 ?(\d+) days": r"\1 MONTH1",
    r"\b(?:net |nett )?monthly(?: account)?\b": "end of next month",
    r"\bsecond\b": "2nd",
    r"\bthird\b": "3rd",
    r"(?:\bof )?\b(\d+)(?:st|nd|rd|th) following month\b": r"MONTH\1",
    r"(?:\bof )?(?:(?:next|following) month|month following(?: invoice)?)\b": "MONTH1",
    r"(?<![a-z])(?:mfi|prox(?:imo)?|des folgemonats|du mois suivant)\b\.?": " MONTH1",
    r"(?:\bat |\bzum )?(?:end of month|invoice month|month.end|fin d[eu] mois|fdm|monatsende"
    r"|fin de mes|fim d[eo] m[êe]s|einde maand)\b": " END",
    r"\b(?:fine mese|f\.?m)\b\.?": " FINE",
    r"(?<![a-z])e\.?o\.?m\b\.?": " EOM",
}
_NET = r"(?:(?:net|nett|n) ?)?"
_WHOLE_MONTHS = rf"(?:(?:with)?in |a )?{_NET}{_MONTHS}(?: net| netto)?"
_CUT_OFF = rf"[,;( ]*(?:with )?cut.?off(?: day| on| of)?:? {_DAY}\)?$"
_ON_THE = rf",? (?:on|le|al|am|el) {_DAY}$"
_RUN = rf"{_NET}(\d+(?: ?[/,+-] ?\d+)+)( ?days\b)?(?: net| netto)?(.*)"
_REST = r"(?:the )?(?:balance|rest|remainder|solde)\b"
_SHARE = r"\d+(?:[.,]\d+)?(?:e-\d+)? ?%"
IN_ADVANCE = (
    r"\b(?:pre-?paid|pre-?pay(?:ment)?|(?:in )?advance|cia|cwo|pro.?forma|deposit|down ?payment"
    r"|up.?front|(?:on|upon|with|at|when) (?:the )?order(?:ing)?|vorkasse|vorauskasse|anzahlung"
    r"|bei bestellung|acompte|[àa] la commande|anticipato|anticipado|vooruitbetaling|선불|선금)\b"
)
_LEAST_INSTALMENT = 0.1  # shares no larger are more likely discounts


def read_schedules(words: str, plain_days: PlainDays) -> list[Schedule]:
    """Each meaning of the words, as its payments. None for other words, or for plain days.

    >>> [write_schedule(each) for each in read_schedules("net 30 eom", float)]
    ['30 days end of month', '30 days after end of month', 'end of next month']
    """
    if "%" in words:
        return _stated_shares(words, plain_days)
    if re.search(IN_ADVANCE, words):
        return [(Instalment(1.0, _due(words, plain_days)),)]
    tokens = _tokens(words)
    if run := re.fullmatch(_RUN, tokens):
        return _equal_shares(run)
    return [(Instalment(1.0, rule),) for rule in _rules(tokens)]


def write_schedule(schedule: Sequence[Instalment]) -> str:
    """Words that read back as the same payments."""
    rules = [due for _, due in schedule]
    if len(rules) == 1:
        return "prepaid" if rules[0].on_order else _write_rule(rules[0])
    in_days = [rule._replace(days=rule.days + 30 * rule.months, months=0) for rule in rules]
    days = "/".join(plain(float(rule.days)) for rule in in_days)
    run = re.sub(r"^\d+", days, _write_rule(in_days[-1]))
    with suppress(InputError):
        if read_schedules(run, float) == [tuple(schedule)]:
            return run
    named = {ON_ORDER: "on order", DueRule(): "on delivery"} if ON_ORDER in rules else {}
    return ", ".join(
        f"{percent(share)} {named.get(due) or f'at {_write_rule(due)}'}" for share, due in schedule
    )


def _tokens(words: str) -> str:
    for wording, token in _TOKENS.items():
        words = " ".join(re.sub(wording, token, words).split())
    return words.strip(" ,.")


def _rules(tokens: str) -> list[DueRule]:
    """Each meaning of one payment by the calendar."""
    cut_off = day_of_month = None
    if found := re.search(_CUT_OFF, tokens):
        tokens, cut_off = tokens[: found.start()], int(found[1])
    if found := re.fullmatch(rf"(?:on |by |le |am |bis )?{_NET}{_DAY} ?MONTH(\d+)", tokens):
        day, months = int(found[1]), int(found[2])
        return [DueRule(0, None, months, day, cut_off, this_month=not months)]
    if found := re.search(_ON_THE, tokens):
        tokens, day_of_month = tokens[: found.start()], int(found[1])
    rules = _month_end_rules(tokens)
    if day_of_month is not None and (found := re.fullmatch(_NET + _SPAN, tokens)):
        rules = [DueRule(float(found[1]))]
    elif day_of_month is None and (found := re.fullmatch(_WHOLE_MONTHS, tokens)):
        rules = [DueRule(months=int(found[1]))] if 0 < int(found[1]) <= 120 else []
    return [rule._replace(day_of_month=day_of_month, cut_off=cut_off) for rule in rules]


def _month_end_rules(tokens: str) -> list[DueRule]:
    if found := re.fullmatch(
        rf"(?:by )?{_NET}(?:END|EOM|FINE|(?:end|last day) MONTH(\d+))", tokens
    ):
        return [DueRule(0, "after days", int(found[1] or 0))]
    if found := re.fullmatch(rf"{_NET}{_MONTHS},? (?:after |from )?(?:END|EOM|FINE)", tokens):
        return [DueRule(0, "after days", int(found[1]))]
    if found := re.fullmatch(rf"{_NET}{_SPAN} after end MONTH(\d+)", tokens):
        days = float(found[1])
        return [DueRule(days, "before days" if days else "after days", int(found[2]))]
    if found := (
        re.fullmatch(rf"{_NET}{_SPAN} (?:after|from|following|nach|ab) (?:END|EOM)", tokens)
        or re.fullmatch(rf"(?:END|EOM|FINE) ?(?:\+|plus)? ?{_SPAN}", tokens)
    ):
        return [DueRule(days := float(found[1]), "before days" if days else "after days")]
    if not (found := re.fullmatch(rf"{_NET}{_SPAN}(?: nets?| netto)?[ ,/]+(END|EOM|FINE)", tokens)):
        return []
    days = float(found[1])
    rules = [DueRule(days, "after days")]
    if found[2] == "FINE":
        return [_in_months(rules[0])]
    if days and (found[2] == "EOM" or re.fullmatch(r"n\w* ?\d+ END", tokens)):
        rules.append(DueRule(days, "before days"))
        if days % 30 == 0:
            rules.append(_in_months(rules[0]))
    return rules


def _in_months(rule: DueRule) -> DueRule:
    """60 days end of month as the end of the second month, however long February is."""
    if rule.month_end != "after days" or rule.days % 30:
        return rule
    return rule._replace(days=0, months=rule.months + int(rule.days // 30))


def _equal_shares(run: re.Match[str]) -> list[Schedule]:
    """30/60/90, perhaps with "end of month" behind it."""
    days, ending = [int(day) for day in re.findall(r"\d+", run[1])], run[3]
    if len(days) < 4 and 0 < days[0] <= (5 if days[2:] else 10):  # 2/10 and 2/10/30 are discounts
        return []
    if sum(days) == 100 and not run[2] and not ending:
        raise InputError("lacks the days of each share: add them, as in 50% COD, 50% at 30 days")
    meanings = [_rules(f"{day}{ending}") if ending else [DueRule(float(day))] for day in days]
    if days != sorted(days) or not (any(days) and all(meanings)):
        return []
    # A payment at 0 days has one meaning, and only whole months have a third.
    count = min(len(rules) for day, rules in zip(days, meanings, strict=True) if day)
    share = 1 / len(days)
    # Counted in days, two of 30/60/90 end of month could fall on one date.
    monthly = _in_months if not any(day % 30 for day in days) else lambda rule: rule
    schedules = (
        tuple(Instalment(share, monthly(rules[min(n, len(rules) - 1)])) for rules in meanings)
        for n in range(count)
    )
    return list(dict.fromkeys(schedules))


def _stated_shares(words: str, plain_days: PlainDays) -> list[Schedule]:
    """30% at 15 days, 70% at 45 days. The last share may be "the balance"."""
    opening, *pieces = re.split(rf"((?<![\d.]){_SHARE}|\b{_REST})", words)
    shares = [units.discount(text, None) for text in pieces[::2] if text.endswith("%")]
    has_rest = len(shares) < len(pieces[::2])
    if opening.strip() or (has_rest and pieces[-2].endswith("%")):
        return []
    if has_rest:
        shares.append(round(1 - sum(shares), 12))
    if len(shares) != len(pieces[1::2]) or len(shares) == 1 or max(shares) <= _LEAST_INSTALMENT:
        return []
    dues = (_due(text, plain_days) for text in pieces[1::2])
    return [tuple(map(Instalment, shares, dues))]


def _due(words: str, plain_days: PlainDays) -> DueRule:
    words = re.sub(
        r"^\W*(?:(?:at|à|in|within|after) (?!adv|once|order))?|\W*(?:\band|then)?\W*$", "", words
    )
    if len(rules := _rules(_tokens(words))) > 1:
        raise InputError("has an instalment with several meanings: write 30 days end of month")
    if rules:
        return rules[0]
    if re.search(IN_ADVANCE, words):
        if plain_days(re.sub(f"(?:{IN_ADVANCE} ?)+", " 0 ", words)):
            raise InputError("is not payment terms")
        return ON_ORDER
    # Accounting programs print "30% now" for what is due on the invoice's date.
    return DueRule(0 if words == "now" else plain_days(words))


def _write_rule(rule: DueRule) -> str:
    days = f"{plain(float(rule.days))} days"
    month = f"the {_ordinal(rule.months)} following month"
    if rule.this_month and not rule.months:
        words = f"{_ordinal(rule.day_of_month or 0)} of the current month"
    elif rule.months and not (rule.month_end or rule.day_of_month):
        words = f"{rule.months} month{'s' if rule.months > 1 else ''}"
    elif rule.months and rule.day_of_month and not rule.month_end:
        words = f"{_ordinal(rule.day_of_month)} of {month.replace('the 1st', 'the')}"
    else:
        if rule.months:
            words = "end of next month" if rule.months == 1 else f"end of {month}"
            if rule.days:
                words = f"{days} after {words}"
        elif rule.month_end == "after days":
            words = f"{days} end of month" if rule.days else "end of month"
        else:
            words = f"{days} after end of month" if rule.month_end else days
        if rule.day_of_month:
            words += f", on the {_ordinal(rule.day_of_month)}"
    return f"{words}, cut-off {_ordinal(rule.cut_off)}" if rule.cut_off else words


def _ordinal(number: int) -> str:
    endings = {} if 10 < number % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"
