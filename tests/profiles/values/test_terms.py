import random
from datetime import date

import pytest

from engine import Tier
from engine.billing import payments_for
from engine.credit import DueRule, Instalment
from profiles.values.terms import several_meanings, write_terms
from profiles.values.typed import read_tier
from tests.cases import ITEM, profile_of


def tier_with(text):
    return read_tier({"min_amount": "0", "credit_days": text})


WORDINGS = {
    "1/15 net 40": [
        "1%-15, Net 40",
        "Net 40; 1% 15",
        "net 40, 1/15",
        "1/15/40",
        "1% 15/40",
        "Net 40,1%-15",
        "net 40,1/15",
        "Net 40/1/15",
        "1-15 net 40",
    ],
    "0.5/10 net 30": ["1/2% 10 net 30", "½% 10, net 30", "0,5% 10 net 30"],
    "1.5/10 net 30": ["1½% 10, net 30", "1 1/2% 10 net 30"],
    "2/7 net 21": [
        "21 days net, 2% discount within 7 days",
        "Net 21 days (2 percent off if paid within 1 week)",
        "7 days 2%, 21 days net",
        "Net 21 / 2% 7",
        "2%7N21",
    ],
    "2.5/14 net 30": [
        "14 Tage 2,5% Skonto, 30 Tage netto",
        "2,5 % Skonto innerhalb von 14 Tagen, 30 Tage rein netto",
        "30 Tage netto 14 Tage 2,5% Skonto",
        "Zahlbar innerhalb 14 Tagen mit 2,5% Skonto oder innerhalb 30 Tagen ohne Abzug.",
        "14T 2,5%, 30T netto",
    ],
    "3/0 net 30": ["3% COD, net 30", "sofort 3% Skonto, 30 Tage netto"],
    "COD": [
        "Immediate payment",
        "Due upon receipt",
        "Zahlbar sofort ohne Abzug",
    ],
    "prepaid": ["Cash in advance", "100% advance", "Vorkasse", "cash with order", "pay up front"],
    "50% on order, 50% on delivery": ["50% deposit with order, balance COD"],
    "3% discount if prepaid, net 30": [
        "3% prepaid, net 30",
        "net 30, or 3% off if paid in advance",
        "3% Skonto bei Vorkasse, 30 Tage netto",
    ],
    "3% discount if prepaid, 30 days end of month": [],
    "net 30": [
        "30 days from invoice date",
        "Payable within 30 days",
        "30 Tage netto",
        "NET30.",
        "30 day(s) after the invoice date",
        "30 day(s) after bill date",
        "30 días",
        "a 30 días fecha factura",
        "30 giorni",
        "30 gg d.f.",
        "30 dagen",
        "binnen 30 dagen na factuurdatum",
        "30 dias",
        "30일",
        "30일 이내",
    ],
    "2 months": [
        "net 2 months",
        "2 Months after invoice date",
        "2 Monate netto",
        "2 mesi",
        "2개월",
    ],
    "2/10, 1 month": ["2/10 net 1 month"],
    "net 45.625": ["1.5 months"],
    "20th of the current month": ["20 of current month"],
    "30 days end of month": [
        "30 jours fin de mois",
        "Net 30 days, end of month",
        "30 días fin de mes",
        "30 dagen einde maand",
    ],
    "30 days end of month, on the 10th": ["30 jours fin de mois le 10", "30 j FDM le 10"],
    "45 days after end of month": [
        "EOM+45",
        "E.O.M. + 45 days",
        "45 days from the end of the month of invoice",
        "fin de mois 45 jours",
        "45 days after the end of the invoice month",
        "45 Day(s) after the end of the invoice month",
        "45 day(s) after bill month",
    ],
    "10 days after end of next month": ["10 Days after End of Next Month"],
    "20 days after end of month": ["20 days after the invoice month"],
    "0/30 days": ["50 % comptant, 50 % à 30 jours", "50% on delivery, 50% at 30 days"],
    "net 60": ["60 jours net", "à 60 jours", "100% at 60 days"],
    "end of month": ["EOM", "Due by the end of the month", "EOM+0"],
    "end of next month": [
        "net monthly",
        "Nett monthly account",
        "End of following month",
        "30 gg fine mese",
        "익월 말일",
        "1 Month(s) after the end of the invoice month",
    ],
    "end of the 2nd following month": ["end of the second following month", "60 gg d.f.f.m."],
    "15th of the following month": [
        "15 MFI",
        "Net 15th prox",
        "am 15. des Folgemonats",
        "15 of the following month",
        "익월 15일",
    ],
    "20th of the following month, cut-off 12th": ["20th of next month (cutoff day 12)"],
    "30/60/90 days": ["30/60/90", "30-60-90 days", "Net 30, 60, 90"],
    "30/60/90 days end of month": ["30/60/90 end of month", "30/60/90 gg fine mese"],
    "30/60 days": ["Net 30/60", "50% 30 days, 50% 60 days"],
    "10/30/60 days": [],
    "20% on order, 80% at end of month": ["20% prepaid, end of month"],
    "2/10, 40% on order, 60% at 45 days": ["2% 10, 40% advance, balance net 45"],
    "30% at 0 days, 70% at 30 days": ["30% now, balance 30 days", "30% Now,Balance 30 Days"],
    "30% on order, 70% at 30 days": [
        "30% on order, balance net 30",
        "30% prepaid, net 30",
        "30% Anzahlung, Rest 30 Tage",
        "30% in advance and 70% net 30",
        "30% deposit, 70% within 30 days",
    ],
    "2/10, 30 days end of month": [
        "2% 10 days, 30 days end of month",
        "30 days end of month, 2% discount within 10 days",
    ],
    "2/10, 30% at 15 days, 70% at 45 days": ["2% 10; 30% at 15 days; 70% at 45 days"],
}


@pytest.mark.parametrize(
    ("text", "meant"), [(text, meant) for meant in WORDINGS for text in (meant, *WORDINGS[meant])]
)
def test_terms_are_read_in_any_order_and_punctuation(text, meant):
    assert write_terms(tier_with(text).require()) == meant


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("30 days in advance", "is not payment terms"),
        ("prepaid, net 30", "is not payment terms"),
        ("50/50", "lacks the days of each share"),
        ("50% advance", "needs each share with its days"),
        ("30 days, 50% advance", "needs each share with its days"),
        ("50% at 30 days, net 60", "is not payment terms"),
        ("30% at 15 days, 60% at 45 days", "add up to 100%, not 90%"),
        ("50% COD, 50% net 30 EOM", "an instalment with several meanings"),
        ("40th of the following month", "from 1 to 31"),
        ("0th of the following month", "from 1 to 31"),
        ("99999 days end of month", "within ten years"),
        ("2/10 EOM", "is not payment terms"),
        ("2% 10th prox, net 30", "is not payment terms"),
        ("end of the week", "try net 30, 2/10 net 30, COD, 30 days end of month or 30/60/90"),
        ("3/10, 2/20, net 30", "two early discounts, and a tier holds one: enter the one"),
        ("7 Tage 3% Skonto, 14 Tage 2% Skonto, 30 Tage netto", "two early discounts"),
        ("2% 10", "lacks the days to pay in full"),
        ("2/10", "lacks the days to pay in full"),
        ("net 30, 1.5% late fee after 45 days", "is not payment terms: try net 30"),
        ("net 30, 2% after 45 days", "is not payment terms"),
        ("-30", "0 or more"),
    ],
)
def test_terms_that_a_tier_cannot_hold_say_what_to_enter(text, message):
    assert message in tier_with(text).problems["credit_days"]


def test_a_discount_after_the_net_days_is_refused():
    assert "must not come after" in tier_with("2/30 net 10").problems["early_days"]


def test_an_early_discount_above_a_tenth_gets_a_warning(creditlot, library):
    for name, terms in (("Odd", "30/60 net 90"), ("Usual", "10/10 net 90")):
        library.add(profile_of(name, (tier_with(terms).require(),), (ITEM,)))
        assert ("unusually large" in creditlot("solve", name).out) == (name == "Odd")
    assert "Odd: Tier 1's early discount of 30%" in creditlot("profiles", "check").err


@pytest.mark.parametrize(
    ("text", "invoice", "due"),
    [
        ("30 days end of month", "2024-04-22", {"2024-05-31": 100}),
        ("30 jours fin de mois", "2024-04-22", {"2024-05-31": 100}),
        ("30 days end of month, on the 10th", "2023-12-12", {"2024-02-10": 100}),
        ("30 jours fin de mois le 10", "2023-12-12", {"2024-02-10": 100}),
        ("45 days after end of month", "2021-09-13", {"2021-11-14": 100}),
        ("EOM+45", "2021-09-13", {"2021-11-14": 100}),
        ("net monthly", "2020-06-11", {"2020-07-31": 100}),
        ("end of next month", "2020-06-11", {"2020-07-31": 100}),
        ("20th of the following month", "2026-08-15", {"2026-09-20": 100}),
        ("20th of the following month, cut-off 12th", "2026-08-15", {"2026-10-20": 100}),
        ("20th of the following month cut-off 12th", "2026-08-12", {"2026-09-20": 100}),
        ("30 days, on the 10th, cut-off 25th", "2027-01-01", {"2027-02-10": 100}),
        ("30 days, on the 10th, cut-off 25th", "2027-01-25", {"2027-03-10": 100}),
        ("30 days, on the 10th, cut-off 25th", "2027-01-26", {"2027-04-10": 100}),
        ("90 Days, on the 10th", "2027-01-01", {"2027-04-10": 100}),
        ("20th of the current month", "2027-01-04", {"2027-01-20": 100}),
        ("20th of the current month", "2027-01-25", {"2027-01-25": 100}),
        ("2 months", "2027-07-01", {"2027-09-01": 100}),
        ("2 months", "2026-12-31", {"2027-02-28": 100}),
        ("50% at 1 month, 50% at 2 months", "2027-07-01", {"2027-08-01": 50, "2027-09-01": 50}),
        *(
            (text, "2026-12-31", {"2027-01-31": 33.33, "2027-02-28": 33.33, "2027-03-31": 33.34})
            for text in ("30/60/90 gg fine mese", "30/60/90 days end of month")
        ),
        ("30% at 15 days, 70% at 45 days", "2026-05-12", {"2026-05-27": 30, "2026-06-26": 70}),
        ("30/60/90", "2026-05-12", {"2026-06-11": 33.33, "2026-07-11": 33.33, "2026-08-10": 33.34}),
        (
            "30/60/90 end of month",
            "2026-05-12",
            {"2026-06-30": 33.33, "2026-07-31": 33.33, "2026-08-31": 33.34},
        ),
    ],
)
def test_terms_give_their_dates_and_are_written_back(text, invoice, due):
    tier = tier_with(text).require()
    payments = payments_for(100, tier, date.fromisoformat(invoice), pay_early=False)
    assert {str(day): amount for day, amount in payments} == due
    assert tier_with(write_terms(tier)).require() == tier


def test_any_terms_that_can_be_typed_are_written_back():
    rng = random.Random(1)

    def rule():
        days, day = rng.choice([1, 2, 10, 30, 40, 60]), rng.choice([None, 1, 12, 22, 31])
        months, cut_off = rng.randint(1, 3), rng.choice([None, 3, 25])
        return rng.choice(
            [
                DueRule(days, rng.choice(["after days", "before days"]), 0, day, cut_off),
                DueRule(days, "before days", months, day, cut_off),
                DueRule(0, "after days", months - 1, day, cut_off),
                DueRule(0, None, months, day or 5, cut_off),
                DueRule(days, None, 0, day or 5, cut_off),
                DueRule(0, None, months, None, cut_off),
                DueRule(0, None, 0, day or 5, cut_off, this_month=True),
            ]
        )

    for _ in range(300):
        shares = rng.choice([[1.0], [0.5, 0.5], [1 / 3] * 3, [0.05, 0.95], [0.25] * 4])
        rules = [rule() if rng.random() < 0.5 else DueRule(rng.randint(0, 70)) for _ in shares]
        early = rng.choice([{}, {"early_discount": 0.025, "early_days": 0}])
        tier = Tier(0, 0, instalments=map(Instalment, shares, rules), **early)
        if (shares[1:] or tier.by_calendar) and not (
            early and rules[0] == DueRule(0, "after days")
        ):
            assert tier_with(write_terms(tier)).record == tier, write_terms(tier)


@pytest.mark.parametrize(
    ("text", "meanings"),
    [
        ("net 30 EOM", ["30 days end of month", "30 days after end of month", "end of next month"]),
        ("45 days EOM", ["45 days end of month", "45 days after end of month"]),
        ("30/60 EOM", ["30/60 days end of month", "30/60 days after end of month"]),
        ("2/10 n45 eom", ["2/10, 45 days end of month", "2/10, 45 days after end of month"]),
        ("15/45 EOM", ["15/45 days end of month", "15/45 days after end of month"]),
    ],
)
def test_terms_with_several_meanings_name_each(text, meanings):
    assert list(map(write_terms, several_meanings(text))) == meanings
    assert all(words in tier_with(text).problems["credit_days"] for words in meanings)
    assert not any(map(several_meanings, meanings))


def test_a_command_gives_the_date_of_each_meaning(creditlot, tmp_path):
    path = tmp_path / "acme.toml"
    path.write_text('name = "A"\ntiers = [{min_amount = 0, credit_days = "net 30 EOM"}]')
    code, _, err = creditlot("solve", str(path))
    assert code
    assert "month (31 Jan); 30 days after end of month (2 Mar); end of next month (28 Feb)" in err
