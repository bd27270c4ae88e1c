"""The sentences about an order, and its JSON."""

import json
import re
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest

from engine import Tier
from engine.credit import DueRule, Instalment
from engine.joint import Expiry, Reason
from engine.model import PriceBreak
from profiles.shop import actions
from profiles.shop.entries import Batch, Count
from profiles.shop.planning import plan_from
from tests.creamery import CREAMERY, MONDAY
from tests.driving import running
from tests.shops import Records, new_account
from tui.render.orders.alerts import alerts
from tui.render.orders.as_json import plan_json
from tui.render.orders.reasons import alone_sentence, break_sentence, reason_label, reason_sentence
from tui.render.orders.words import Wording

NEEDED = "72 pots are needed to last until Thu 14 Jan"


@pytest.fixture(scope="module")
def planned():
    return plan_from(new_account(CREAMERY))


@pytest.mark.parametrize(
    ("reason", "parts", "label", "sentence"),
    [
        (Reason.NEEDED, (72, 72, 0), "needed", NEEDED),
        (Reason.NEEDED, (1, 1, 0), "needed", "1 pot is needed to last until Thu 14 Jan"),
        (
            Reason.FREE_FREIGHT,
            (96, 72, 24),
            "72 needed + 24 for free freight",
            f"{NEEDED} and 24 more are added for free freight",
        ),
        (
            Reason.FREE_FREIGHT,
            (24, 0, 24),
            "for free freight",
            "none is needed yet, but 24 pots are added for free freight",
        ),
        (
            Reason.MIN_VALUE,
            (144, 72, 24),
            "72 needed + 72 more",
            f"{NEEDED}, 48 more are bought ahead on tier 2's terms "
            "and 24 more are added to reach the minimum value",
        ),
        (
            Reason.GOOD_TERMS,
            (0.3, 0.1, 0),
            "0.1 needed + 0.2 on these terms",
            "0.1 pots are needed to last until Thu 14 Jan "
            "and 0.2 more are bought ahead on tier 2's terms",
        ),
        (Reason.FIXED, (96, 72, 0), "set by you", "you set this line to 96 pots"),
    ],
)
def test_a_reason_accounts_for_every_unit(planned, reason, parts, label, sentence):
    order = replace(planned.plan.next_order, next_delivery=date(2027, 1, 14))
    assert order.tier == 2
    sizes = dict(zip(("quantity", "least", "top_up"), parts, strict=True))
    line = replace(order.lines[0], reason=reason, **sizes)
    assert reason_label(line, order) == label
    assert reason_sentence(line, order, Wording.of(planned)) == sentence


@pytest.mark.parametrize("reason", Reason)
def test_no_reason_lasts_until_never(planned, reason):
    order = replace(planned.plan.next_order, next_delivery=None)
    line = replace(order.lines[0], reason=reason)
    assert "never" not in reason_sentence(line, order, Wording.of(planned))


@pytest.mark.parametrize("days", [1, 28])
def test_json_comes_an_order_at_a_time(days):
    planned = plan_from(new_account(CREAMERY), days)
    pieces = list(plan_json(planned, [], steps=True))
    assert max(piece.count('"place_by"') for piece in pieces) <= 1
    written = json.loads("".join(pieces))["orders"]
    assert [[line["needed"] for line in order["lines"]] for order in written] == [
        [line.needed for line in order.lines] for order in planned.plan.orders
    ]


def test_an_order_gives_its_payments_tax_deposits_and_what_it_leaves_out(creditlot):
    arguments = ("order", Path(__file__).parents[1] / "data" / "format-3.toml", "--today", MONDAY)
    plan = json.loads(creditlot(*arguments, "--json").out)
    first = plan["orders"][0]
    assert min(first["tax"], first["deposit"]) > 0
    assert first["pay_by"] == first["payments"][0]["pay_by"]
    assert sum(payment["amount"] for payment in first["payments"]) == pytest.approx(
        first["invoice_total"] + first["tax"] + first["deposit"]
    )
    report = " ".join(creditlot(*arguments).out.split())
    assert f"plus ${first['tax']:.2f} tax, plus ${first['deposit']:.2f} deposits" in report
    assert all(f"${payment['amount']:.2f} by" in report for payment in first["payments"])
    for text in (report, " ".join(plan["warnings"])):
        assert re.search("Croissant has no demand yet.* Stollen is not active", text)
        assert "shelf life is known" not in text  # Lemonade is said to keep


def test_a_price_break_is_so_many_whole_packs_away(planned):
    line = planned.plan.next_order.lines[0]
    item = replace(line.item, price_breaks=(PriceBreak(100, 1.2),))
    line = replace(line, item=item, quantity=72, packs=3)
    assert list(break_sentence(line, Wording.of(planned))) == [
        "With 48 more, each costs $1.20, not $1.35."
    ]


def test_an_order_just_after_the_months_end_says_what_it_gains(creditlot, library):
    monthly = Tier(0, 0, instalments=(Instalment(1, DueRule(30, month_end=True)),))
    library.add(replace(CREAMERY, tiers=(monthly,)))
    report = creditlot("order", "creamery", "--today", MONDAY, "--days", 91, "--steps").out
    assert re.search(
        r"just after the month's end, for \d+ days more credit", " ".join(report.split())
    )


async def test_the_papers_example_says_why_its_order_is_not_600(creditlot, library):
    why = "600, to last 86.6 days; deliveries are whole days apart."
    assert f"`solve` says {why}" in creditlot("order", "paper-example", "--today", MONDAY).out
    async with running(library, "paper-example", today=MONDAY) as app:
        await app.press("8")
        assert "604 units are needed to last until Thu 1 Apr." in app.words
        assert f"Tabs 1-7 say {why}" in app.words


@pytest.mark.parametrize(
    ("items", "why"),
    [(slice(None), "here it shares an invoice"), (slice(1), "this fits your stock and dates")],
)
def test_a_line_says_why_it_is_not_the_items_own_order(items, why):
    planned = plan_from(new_account(replace(CREAMERY, listed=CREAMERY.listed[items])))
    order = planned.plan.next_order
    line, alone = order.lines[0], CREAMERY.solve(order.lines[0].item).order
    (said,) = alone_sentence(line, order, planned, "They say")
    assert said.startswith(f"They say {alone.quantity:,g}, ")
    assert said.endswith(f"{why}.")
    assert not list(alone_sentence(replace(line, quantity=alone.quantity), order, planned, ""))


def test_warnings_are_ranked_by_money_and_trifles_are_dropped(library):
    file = Records(library)
    lots = {0: (5000, 9), 1: (100, 12), 2: (0.3, 0)}  # units, and the days until they expire
    with file.recording() as account:
        counts = [
            Count.of(account.profile.items[row], MONDAY, [Batch(n, MONDAY + timedelta(days))])
            for row, (n, days) in lots.items()
        ]
        actions.count(account, counts)
    planned = file.plan()
    expiry = Expiry(planned.profile.items[2], 2.0, MONDAY, None, False)
    plan = replace(planned.plan, warnings=(expiry, *planned.plan.warnings))
    said = alerts(replace(planned, plan=plan), Wording.of(planned))
    priced = [each for each in said if "expire" in each or "run out" in each]
    assert [each[:19] for each in priced] == [
        "Yogurt, 500 g: 4,10",
        "Cheddar: 40 blocks ",
        "You run out of Eggs",
    ]
    assert priced[0].endswith("That wastes $5,535.00.")
