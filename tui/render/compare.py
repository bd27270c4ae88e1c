"""One item under several quotes: which wins, why, and what to ask each supplier for."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.console import Group, RenderableType

from engine import Item
from engine.credit import PREPAID
from engine.item.bargaining import credit_worth
from engine.item.compare import GapParts, Quote, Standing, at_equal_order_costs
from engine.item.limits import find_clash
from profiles.supplier.quotes import quote_texts
from profiles.values.fields import FIELDS
from profiles.values.tiers import write_tiers
from tui.render import figures
from tui.render.answer import advance_note, clash_sentence
from tui.render.figures import Money
from tui.render.readings import doubtful_terms, label_of, lead_time_of, reading_of, value_of
from tui.render.tables import FigureTable
from tui.render.terms import requests, worth_sentence
from tui.render.text import GOOD, QUIET, WARNING, heading, listed, say, some

_MOST_SHOWN = 50
_MOST_WEIGHED = 10  # losers whose break-evens are searched for
_MOST_NAMED = 4


class Section(NamedTuple):
    title: str
    parts: list[RenderableType]

    def __rich__(self) -> Group:
        return Group("", heading(self.title), *self.parts)


class Comparison:
    """`source` is the supplier whose item gives the buyer's inputs. `tried` is not as quoted."""

    def __init__(
        self, standings: Sequence[Standing], source: str, tried: Sequence[str] = ()
    ) -> None:
        self.standings, self.source, self.tried = standings, source, tried
        self.shown = [s for n, s in enumerate(standings) if n < _MOST_SHOWN or s.supplier == source]
        self.ranked = [(each, each.order) for each in self.shown if each.rank and each.order]
        self.item = standings[0].solution.item
        labels = (each.quote.currency for each in standings if each.comparable)
        self.money = Money(next(filter(None, labels), ""))
        self._if_equal = at_equal_order_costs(standings)
        winner = standings[0].supplier
        # Under each of these costs per order another quote wins, the dearest cost first.
        self._upsets = [
            (cost, ranking)
            for cost, ranking in reversed(self._if_equal.items())
            if any(self.money.rounded(s.gap or 0) for s in ranking if s.supplier == winner)
        ]

    def recommendation(self) -> str:
        if not self.ranked:
            return "No quote has an order that fits this item's limits."
        (best, order), *others = self.ranked
        cost = f"{self.money(order.annual_cost)} a year"
        if not others:
            return f"{best.supplier} costs {cost}, with no other quote to rank against it."
        second = others[0][0]
        if not self.money.rounded(gap := second.gap or 0):
            return f"Buy from {best.supplier} or {second.supplier}: each costs {cost}."
        doubt = ", if the costs per order are right" if self._upsets else ""
        margin = f"{self.money(gap)} less than {second.supplier}"
        return f"Buy from {best.supplier}{doubt}: {cost}, {margin}."

    def cautions(self) -> list[str]:
        """What could make the recommendation wrong."""
        found = [f"Tried, and not as quoted: {'; '.join(self.tried)}."] if self.tried else []
        if self._if_equal:
            found.append(self._order_costs())
        for each in self.shown:
            doubts = (advance_note(each.solution), *doubtful_terms(each.quote.tiers))
            found += [f"{each.supplier}: {doubt}" for doubt in doubts if doubt]
            found += standing_notes(each)
        return found

    def _order_costs(self) -> str:
        money = self.money
        cheapest, *_, dearest = sorted(
            (each.solution.item.order_cost, each.supplier) for each in self.standings if each.rank
        )
        span = " to ".join(f"{money.brief(cost)} ({name})" for cost, name in (cheapest, dearest))
        opening = f"The cost per order differs, from {span}."
        if not self._upsets:
            return f"{opening} With either for every quote, the winner is the same."
        (cost, ranking), name = self._upsets[0], self.standings[0].supplier
        gap = next(each.gap or 0 for each in ranking if each.supplier == name)
        return (
            f"{opening} At {money.brief(cost)} for every quote the winner changes to "
            f"{ranking[0].supplier}, and {name} is {money(gap)} a year dearer."
        )

    def notes(self) -> list[str]:
        item, money = self.item, self.money
        demand = reading_of(FIELDS["annual_demand"], item.annual_demand, money, item.unit)
        spoilage = FIELDS["decay_rate"].write(item.decay_rate)
        rates = [
            f"holding {reading_of(FIELDS['holding_cost'], item.holding_cost, money, item.unit)}",
            f"capital {figures.percent(item.capital_rate)}",
            f"interest {figures.percent(item.earned_rate)}",
            f"spoilage {spoilage if ' ' in spoilage else figures.number(item.decay_rate)}",
        ]
        notes = [
            f"Every quote takes the demand, rates and spoilage entered under {self.source}: "
            f"{demand}, {listed(rates)}."
        ]
        if shared := [each.supplier for each in self.shown if each.quote.other_items]:
            notes.append(
                f"This item is priced alone. On orders from {some(shared, _MOST_NAMED)}, other "
                "items can share the cost per order and help to reach a tier."
            )
        if hidden := len(self.standings) - len(self.shown):
            notes.append(f"{hidden:,} more quotes are not shown.")
        return notes

    def opening(self) -> list[RenderableType]:
        cautions = (say(words, style=WARNING) for words in self.cautions())
        return [say(self.recommendation(), style="bold"), *cautions]

    def ranking(self) -> FigureTable:
        table = FigureTable("<Supplier", "Price", "Order", "Tier", "Cost a year", "Gap to best")
        for each in self.shown:
            money, order = Money(each.quote.currency or self.money.label), each.order
            name = (f"{each.rank}. " if each.rank else "") + each.supplier
            unit_cost = each.solution.item.price_at(order.quantity if order else 0)
            price = value_of("unit_cost", unit_cost, money)
            if order is None:
                table.add(name, price, "none fits")
                continue
            gap = "best" if each.rank == 1 else f"+{money(each.gap or 0)}"
            cells = (figures.exactly(order.quantity), str(order.tier), money(order.annual_cost))
            style = GOOD if each.rank == 1 else ""
            table.add(name, price, *cells, gap if each.rank else "not ranked", style=style)
        return table

    def terms(self, *, cash: bool) -> FigureTable:
        table = FigureTable("<Supplier", "<Terms", "Per order", *(["Cash tied up"] if cash else []))
        for each in self.shown:
            money = Money(each.quote.currency or self.money.label)
            tied_up = [money(each.order.cash.tied_up)] if cash and each.order else []
            per_order = money.brief(each.solution.item.order_cost)
            table.add(each.supplier, _terms_of(each, money), per_order, *tied_up)
        return table

    def gaps(self) -> FigureTable:
        table = FigureTable("<Supplier", *(name.capitalize() for name in GapParts._fields), "Gap")
        for each, _ in self.ranked[1:]:
            gap = each.gap or 0
            parts = (*self.money.parts_of(gap, each.gap_parts or ()), gap)
            table.add(each.supplier, *(("+" if n > 0 else "") + self.money(n) for n in parts))
        return table

    def asks(self) -> list[RenderableType]:
        if not self.ranked:
            return []
        (best, _), *losers = self.ranked
        asked = requests(best.solution, self.money)
        table = FigureTable(f"<Ask {best.supplier} for", "Worth a year")
        for words, worth in asked:
            table.add(words[0].upper() + words[1:], self.money(worth))
        matches = [
            say(_to_match(each, self.money))
            for n, (each, _) in enumerate(losers)
            if n < _MOST_WEIGHED or each.supplier == self.source
        ]
        credit = credit_worth(best.solution)
        aside = (
            [say(f"{best.supplier}: {worth_sentence(credit, self.money)}", style=QUIET)]
            if credit
            else []
        )
        return [*([table] if asked else []), *matches, *aside]

    def __rich__(self) -> Group:
        parts = [*self.opening(), self.ranking(), "", self.terms(cash=True)]
        parts += [say(note, style=QUIET) for note in self.notes()]
        if self.ranked[1:]:
            title = f"Where the gaps to {self.standings[0].supplier} come from, a year"
            parts.append(Section(title, [self.gaps()]))
        if asks := self.asks():
            parts.append(Section("What to ask for, on this item alone", asks))
        return Group(*parts)


def _terms_of(standing: Standing, money: Money) -> str:
    item, least = standing.solution.item, standing.quote.min_order_value
    parts = [write_tiers(standing.quote.tiers, money.brief)]
    parts += [
        f"{value_of('unit_cost', price, money)} each from {figures.about_units(size, item.unit)}"
        for size, price in item.price_breaks
    ]
    limits = {
        f"packs of {figures.exactly(item.pack_size or 1)}": (item.pack_size or 1) != 1,
        f"at least {figures.units(item.min_order or 0, item.unit)}": item.min_order,
        f"at least {money.brief(least)}": least,
        f"lead time {lead_time_of(item)}": item.lead_time_days,
        "best paid early": standing.order and standing.order.pay_early,
    }
    return "; ".join(parts + [words for words, applies in limits.items() if applies])


def _to_match(standing: Standing, money: Money) -> str:
    price, days = standing.to_match or (None, None)
    now, ways = standing.solution.item.unit_cost, []
    if days == 0:
        return f"{standing.supplier} matches the best as it is."
    if price is not None:
        change = f"{figures.percent(1 - price / now, 2)} off"
        if price > now:
            change = "higher, so that an order reaches a better tier"
        ways.append(f"at a list price of {money(price)} ({change})")
    if days and all(tier.instalments == PREPAID for tier in standing.quote.tiers):
        ways.append(f"on net {days} in place of prepaid")
    elif days:
        ways.append(f"with {figures.counted(days, 'more day')} to pay")
    if not ways:
        return f"{standing.supplier} cannot match the best by its price or its days alone."
    no_days = "" if days else "; not by more days alone"
    return f"{standing.supplier} would match the best {', or '.join(ways)}{no_days}."


def offer_words(quote: Quote, offer: Quote, item: Item) -> str:
    """What a counter-offer changes, if anything."""
    before, after = (quote_texts(each, each.priced(item)) for each in (quote, offer))
    changed = [
        f"{label_of(key)} {after[key] or 'none'}" for key in after if after[key] != before[key]
    ]
    return f"{quote.supplier} with {listed(changed)}" if changed else ""


def standing_notes(standing: Standing) -> list[str]:
    quote, notes = standing.quote, []
    if quote.listed is None:
        notes.append(
            f"{quote.supplier} does not list this item, so the price, order cost, pack, minimum "
            "and lead time are those of the item in hand."
        )
    if quote.listed and quote.other_unit:
        notes.append(
            f"{quote.supplier} sells it in another unit ({quote.listed.unit}): not ranked."
        )
    elif not standing.comparable:
        notes.append(f"{quote.supplier} quotes in another currency ({quote.currency}): not ranked.")
    elif clash := None if standing.order else find_clash(standing.solution):
        why = clash_sentence(clash, standing.solution.item.unit, keys=False)
        notes.append(f"{quote.supplier}: {why}.")
    return notes
