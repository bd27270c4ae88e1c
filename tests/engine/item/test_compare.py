"""Comparing quotes. Each figure is checked by solving with it."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import engine
import profiles
from engine import Item, ModelError, PriceBreak, Supplier, Tier, compare, solve
from engine.credit import ON_ORDER, PREPAID, DueRule, Instalment
from engine.item.bargaining import concessions
from engine.item.compare import Quote, at_equal_order_costs, leeways
from tests.cases import DATA, ITEM, TIERS, random_case, with_freight_and_a_minimum


def rivals(seed):
    """Three quotes for one item, near enough in price that the terms matter."""
    item, tiers = random_case(seed, extras=True)
    quotes = []
    for n in range(3):
        price = round(item.unit_cost * (1 + (seed * n % 5) / 200), 2)
        breaks = [(item.annual_demand // 8, price * 0.98)] if (seed + n) % 4 == 0 else []
        listed = replace(item, unit_cost=price, order_cost=40 + 25 * n, price_breaks=breaks)
        theirs, least = with_freight_and_a_minimum(seed + 99 * n, item, tiers[: 3 - n])
        quotes.append(Quote(f"Q{n}", "$", theirs, listed, least))
    return item, compare(item, quotes)


def cost_with(standing, price=None, days=0):
    item = standing.solution.item
    if price:
        breaks = [(least, cost * (price / item.unit_cost)) for least, cost in item.price_breaks]
        item = replace(item, unit_cost=price, price_breaks=breaks)
    tiers = [replace(tier, credit_days=tier.credit_days + days) for tier in standing.quote.tiers]
    order = solve(item, tiers, min_order_value=standing.quote.min_order_value).order
    return order.annual_cost if order else np.inf


def test_each_figure_to_match_wins_and_the_next_cent_or_day_does_not():
    prices = days = 0
    for seed in range(40):
        best, *others = rivals(seed)[1]
        assert best.to_match is best.gap_parts is None
        for loser in (each for each in others if each.rank):
            target, (price, extra) = best.order.annual_cost, loser.to_match
            assert sum(loser.gap_parts) == pytest.approx(loser.gap, abs=1e-6)
            if price:
                prices += 1
                assert price == round(price, 2)
                assert cost_with(loser, price) <= target < cost_with(loser, round(price + 0.01, 2))
            if extra:
                days += 1
                assert cost_with(loser, days=extra) <= target < cost_with(loser, days=extra - 1)
            elif extra is None:
                assert cost_with(loser, days=365) > target
    assert min(prices, days) > 25


@pytest.mark.parametrize("target_price", [4.5, 4.8, 4.93, 5.0])
def test_the_price_is_the_highest_though_a_lower_one_may_lose(target_price):
    item = replace(ITEM, max_order=590)  # so tier 2 is out of reach under 5.09
    tiers = [Tier(0, 0), Tier(3000, 90, price_discount=0.04)]
    rival = Supplier([replace(item, unit_cost=target_price)], [Tier(0, 30)])
    best, loser = compare(item, [Supplier([item], tiers), rival])
    wins = [n / 100 for n in range(430, 560) if cost_with(loser, n / 100) <= best.order.annual_cost]
    assert loser.to_match.unit_cost == max(wins)


@pytest.mark.parametrize(
    "terms",
    [PREPAID, [Instalment(0.4, ON_ORDER), Instalment(0.6, DueRule(20))]],
    ids=["prepaid", "deposit"],
)
def test_extra_days_go_to_what_is_paid_after_delivery(terms):
    item = replace(ITEM, lead_time_days=30)
    quotes = [Supplier([item], [Tier(0, 45)]), Supplier([item], [Tier(0, 0, instalments=terms)])]
    best, loser = compare(item, quotes)

    def cost(days):
        later = [terms[0], Instalment(0.6, DueRule(20 + days))] if terms[1:] else ()
        return solve(item, [Tier(0, days, instalments=later)]).order.annual_cost

    days = loser.to_match.extra_days
    assert cost(days) <= best.order.annual_cost < cost(days - 1)


def test_a_price_in_won_is_whole():
    item = replace(ITEM, unit_cost=6500, order_cost=90_000, holding_cost=1300)
    _, loser = compare(item, [Quote(str(n), "KRW", [Tier(0, n)], item) for n in (30, 60)])
    assert loser.to_match.unit_cost % 1 == 0


def test_cash_is_the_mean_of_stock_and_of_what_is_owed():
    order = solve(ITEM, [Tier(0, 30, price_discount=0.1, freight=20)]).order
    years = np.linspace(0, order.cycle_years, 20_001)
    units = 2500 * np.expm1(0.1 * years) / 0.1
    owed = (order.quantity * 4.5 + 20) * 30 / 365 / order.cycle_years
    assert order.cash == pytest.approx(
        (4.5 * units.mean(), owed, 4.5 * units.mean() - owed), abs=0.01
    )


def test_equal_order_costs_can_change_the_winner():
    dear = Quote("Dear", "", TIERS, replace(ITEM, unit_cost=5.05, order_cost=25))
    standings = compare(ITEM, [Quote("Cheap", "", TIERS, ITEM), dear])
    winners = {
        cost: ranking[0].supplier for cost, ranking in at_equal_order_costs(standings).items()
    }
    assert (standings[0].supplier, winners) == ("Dear", {25: "Cheap", 100: "Cheap"})


def test_the_choice_changes_just_past_each_edge():
    edges = 0
    for seed in range(20):
        item, standings = rivals(seed)
        for field, present, *sides in leeways(standings)[:5]:
            for edge in (side for side in sides if side.winner):
                edges += 1
                step = (edge.value - present) * 1e-6
                inside, outside = (
                    compare(replace(item, **{field: value}), [s.quote for s in standings])[0]
                    for value in (edge.value - step, edge.value + step)
                )
                assert (inside.quote, outside.quote) == (standings[0].quote, edge.winner.quote)
    assert edges > 5


def test_concessions_are_worth_what_they_save_and_none_is_trifling():
    tiers = [replace(tier, freight=5) for tier in TIERS]
    item = replace(ITEM, decay_rate=0.5)
    present, found = solve(item, tiers).order.annual_cost, concessions(solve(item, tiers))
    changed = {
        "price_discount": [replace(tier, price_discount=0.02) for tier in tiers],
        "credit_days": [replace(tier, credit_days=tier.credit_days + 30) for tier in tiers],
        "freight": TIERS,
        "min_amount": [*tiers[:2], replace(tiers[2], min_amount=1800)],
    }
    worths = {key: present - solve(item, each).order.annual_cost for key, each in changed.items()}
    assert {each.field: each.worth for each in found} == pytest.approx(worths)
    assert [each.field for each in found] == sorted(worths, key=worths.get, reverse=True)


def test_a_loaded_profile_can_be_solved_and_compared():
    bakery = profiles.load(DATA / "format-3.toml")
    assert [item.name for item in bakery.items] == ["Rye loaf", "Lemonade", "Stollen"]
    rye = bakery.items[0]
    assert rye.price_breaks == (PriceBreak(40, 2.05),)
    rival = Supplier([replace(rye, unit_cost=9, price_breaks=())], TIERS)
    first, second = compare(rye, {"Rival": rival, "Bakery": bakery})
    assert (first.supplier, second.supplier) == ("Bakery", "Rival")
    assert first.order == solve(rye, bakery.tiers).order


@pytest.mark.parametrize(
    "call",
    [
        lambda: solve(None, TIERS),
        lambda: solve(vars(ITEM), TIERS),
        lambda: solve(ITEM, None),
        lambda: solve(ITEM, TIERS[0]),
        lambda: solve(ITEM, [(0, 30)]),
        lambda: solve(ITEM, "net 30"),
        lambda: solve(ITEM, TIERS, min_order_value="5"),
        lambda: replace(ITEM, price_breaks=5),
        lambda: replace(ITEM, price_breaks=[(10,)]),
        lambda: replace(ITEM, price_breaks=[PriceBreak("10", 4)]),
        lambda: replace(ITEM, name=7),
        lambda: replace(ITEM, annual_demand=None),
        lambda: Tier(0, "net 30"),
        lambda: Tier(0, 30, instalments=[(1, 30)]),
        lambda: Tier(0, 30, instalments=3),
        lambda: Supplier(ITEM, TIERS),
        lambda: Supplier([ITEM], TIERS, delivery_days=None),
        lambda: compare("Flour", []),
        lambda: compare(ITEM, None),
        lambda: compare(ITEM, [TIERS]),
        lambda: engine.Count("a", "5", date(2027, 1, 4)),
        lambda: engine.Lot("a", "2027-01-04", 5),
        lambda: engine.Request(Supplier([ITEM], TIERS), "2027-01-04"),
        lambda: engine.Request(ITEM, date(2027, 1, 4)),
        lambda: engine.Request(Supplier([ITEM], TIERS), date(2027, 1, 4), counts=5),
        lambda: engine.plan_calendar(Supplier([ITEM], TIERS)),
        lambda: profiles.load(5),
        lambda: profiles.load("nowhere.toml"),
    ],
)
def test_a_wrong_type_is_a_model_error(call):
    with pytest.raises(ModelError):
        call()


def test_a_solution_with_no_order_says_why():
    solution = solve(Item(**vars(ITEM) | {"min_order": 900, "max_order": 800}), TIERS)
    why = "no order fits: min_order needs 900 units, but max_order allows 800"
    assert (solution.order, solution.why_no_order) == (None, why)
    assert why in repr(solution)
    assert solve(ITEM, TIERS).why_no_order is None
