from dataclasses import replace

import pytest

from profiles.errors import InputError
from profiles.values.tiers import EXAMPLE, read_tiers, write_tiers
from tests.cases import random_case, with_freight_and_a_minimum
from tests.profiles.values.test_terms import WORDINGS as TERMS

WORDINGS = {
    "net 30; net 60 from 2000": [
        "net 30, net 60 from $2,000",
        "Net 30. Net 60 on orders over 2,000.",
        "0:30; 2000:60",
        "30 days, then 60 days for orders of 2k or more",
        "net 30 | 2000+ net 60",
        "net 30; from EUR 2 000: net 60",
        "30 Tage netto; ab 2000 € 60 Tage netto",
        "net 30 under $2,000, net 60 above",
        "net 60 above 2000, otherwise net 30",
        "net 30 from 0; net 60 >= 2000",
        "net 30 and net 60 over US$2000",
    ],
    "net 30; net 60 from 2000; 2/10 net 90, 3% off from 5000": [
        EXAMPLE,
        "net 30 up to 2000, net 60 up to 5000, 2/10 net 90 with 3% discount thereafter",
    ],
    "net 30; net 30, 2% off from 500; net 60, 2% off from 900": [
        "net 30, 2% off from 500, net 60 from 900"
    ],
    "COD, freight 25; COD, free freight from 500": [
        "cash on delivery + $25 shipping; free delivery over $500",
        "COD (freight: 25), no freight from 500",
    ],
    "prepaid; 40% on order, 60% at 45 days from 3000": [
        "prepaid, 40% on order, balance net 45 over 3,000"
    ],
    "2/10 net 30; 30 days end of month from 900": [
        "2% 10, net 30, 900 and up 30 days end of month"
    ],
}


@pytest.mark.parametrize(
    ("text", "meant"), [(text, meant) for meant in WORDINGS for text in (meant, *WORDINGS[meant])]
)
def test_tiers_are_read_in_a_suppliers_words(text, meant):
    assert write_tiers(read_tiers(text)) == meant


def test_any_terms_are_read_alone_and_with_an_amount():
    for meant, wordings in TERMS.items():
        for text in (meant, *wordings):
            assert write_tiers(read_tiers(text)) == meant
            assert write_tiers(read_tiers(f"prepaid; from 900: {text}")).endswith(
                f"; {meant} from 900"
            )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is missing"),
        ("net 30 from 500", "needs the terms of the smallest orders"),
        ("net 30 under 500", "needs the terms of the smallest orders"),
        ("net 30; net 60", "the amount at which each of the others begins"),
        ("net 30; soon from 500", '"soon" is not payment terms'),
        ("net 30; net 10 from 500", "tier 2: 10 days must be at least"),
        ("net 30; net 60 from 500 units", "counts units"),
        ("net 30; net 60 from 500; net 90 from 500", "must be more than tier 2's"),
        ("net 30, $25 freight, net 60 from 500", "can be read in two ways"),
        ("net 30; net 60 from 2.000", "could be 2000 or 2"),
        ("net 30 EOM", "has several meanings"),
    ],
)
def test_what_cannot_be_read_says_why(text, message):
    with pytest.raises(InputError, match=message):
        read_tiers(text)


@pytest.mark.parametrize("seed", range(40))
def test_any_tiers_are_written_back(seed):
    tiers, _ = with_freight_and_a_minimum(seed, *random_case(seed, extras=True))
    tiers = [
        replace(t, freight=t.freight or None, price_discount=t.price_discount or None)
        for t in tiers
    ]
    assert list(read_tiers(write_tiers(tiers))) == tiers


def test_plain_days_may_follow_terms_by_the_calendar_whose_mean_is_longer():
    first, second = read_tiers("30 days, on the 10th, cut-off 25th; net 45 from 500")
    assert first.credit_days > second.credit_days


def test_a_hundred_tiers_fit_in_one_line():
    assert len(read_tiers("; ".join(f"net {n} from {n}00" for n in range(100)))) == 100
