"""Lists of things: a supplier's items, the library, and what changed in a profile."""

from collections import Counter
from collections.abc import Sequence

from rich.console import RenderableType

from engine import Item, Tier
from engine.arrays import Items, PriceBreaks
from engine.item.orders import plan_orders
from engine.money import to_coins
from profiles.starting import Start
from profiles.storage.entries import LibraryEntry
from profiles.storage.profile_file import Stored
from profiles.supplier.changes import Change, changes
from profiles.supplier.profile import WAITS, Profile
from profiles.values.terms import write_terms
from tui.render import figures
from tui.render.figures import Money, counted
from tui.render.readings import doubtful_terms, stated_values
from tui.render.tables import FigureTable
from tui.render.text import say, some

OVERVIEW_HEADERS = ("<Item", "Order", "Every", "Tier", "Cost a year")
LIBRARY_HEADERS = ("<Supplier", "Tiers", "Items", "Last changed")
COMMENTS_ARE_DROPPED = (
    "has comments, and saving drops them. The file as it is now stays among the earlier saves."
)
_LEFT_OUT = {
    "waiting": (WAITS, "have no demand yet, so they are counted but not ordered"),
    "inactive": ("is not active, so it is not ordered", "are not active, so they are not ordered"),
    "replaced": (
        "is not ordered, as another item fills its product",
        "are not ordered, as other items fill their products",
    ),
}
_MOST_CHANGES = 200
_MOST_TOLD = 4


def overview(
    items: Sequence[Item], tiers: Sequence[Tier], min_order_value: float, money: Money
) -> tuple[list[tuple[str, ...]], str]:
    """A row for each item, and a sentence with the total of those rows."""
    orders = plan_orders(Items.of(*items), tiers, min_order_value, PriceBreaks.of(*items))
    columns = (orders.quantity, orders.cycle_years, orders.tier, orders.annual_cost)
    rows: list[tuple[str, ...]] = [
        (item.name, figures.exactly(quantity), figures.cycle(cycle), str(tier), money(cost))
        if tier
        else (item.name, "none fits", "", "", "")
        for item, quantity, cycle, tier, cost in zip(
            items, *(column.tolist() for column in columns), strict=True
        )
    ]
    costs = to_coins(orders.annual_cost[orders.tier > 0], money.decimals)
    total = f"Total for {figures.counted(len(costs), 'item')}: {money(float(costs.sum()))} a year"
    unplanned = len(items) - len(costs)
    return rows, f"{total} ({unplanned:,} more with no order)" if unplanned else total


def left_out_notes(
    profile: Profile, most_named: int | None = 5, replaced: Sequence[str] = ()
) -> list[str]:
    """A sentence for each reason why some items are not ordered."""
    reasons = {profile.items[row].name: str(why) for row, why in profile.left_out.items()}
    reasons |= dict.fromkeys(replaced, "replaced")
    notes = []
    for why, (of_one, of_several) in _LEFT_OUT.items():
        if names := [name for name, each in reasons.items() if each == why]:
            notes.append(f"{some(names, most_named)} {of_several if names[1:] else of_one}.")
    return notes


def library_row(entry: LibraryEntry) -> tuple[str, ...]:
    changed = "example" if entry.is_example else figures.moment(entry.changed)
    if entry.stored is None:
        return entry.name, "broken", "", changed
    profile = entry.stored.profile
    return profile.name, str(len(profile.tiers)), f"{len(profile.items):,}", changed


def check_findings(entries: Sequence[LibraryEntry], damage: Sequence[object]) -> list[str]:
    """Each error and notice, then a summary."""
    findings = [entry.stored.notice if entry.stored else entry.error for entry in entries]
    findings += [
        f"{entry.name}: {doubt}"
        for entry in entries
        if entry.stored
        for doubt in doubtful_terms(entry.stored.profile.tiers)
    ]
    names = Counter(entry.name for entry in entries)
    findings += [
        f"{count} suppliers are named {name}." for name, count in names.items() if count > 1
    ]
    findings += map(str, damage)
    broken = sum(entry.stored is None for entry in entries) + len(damage)
    summary = f"Checked {figures.counted(len(entries), 'file')}: {broken or 'none'} broken."
    return [*filter(None, findings), summary]


def earlier_save(then: LibraryEntry, now: LibraryEntry) -> RenderableType:
    if then.stored is None or now.stored is None:
        return say(then.error or "The file is broken now, so there is nothing to compare with.")
    return changes_table(changes(then.stored.profile, now.stored.profile), "Then", "Now")


def unpaid_words(bills: int) -> list[str]:
    """Of a supplier that is deleted."""
    gone = "will no longer be listed, and its orders that are still to come are not expected"
    return [f"Its {counted(bills, 'unpaid bill')} {gone}."] if bills else []


def came_in(saved: Stored) -> str:
    """What a save took in from colleagues; empty if nothing."""
    told = [
        f"{what} {'added' if after == 'listed' else f'now {after}' if after else 'removed'}"
        for what, _, after in saved.came_in[:_MOST_TOLD]
    ]
    if others := saved.came_in[_MOST_TOLD:]:
        told.append(f"and {len(others):,} more")
    return f"Merged with a colleague's save: {'; '.join(told)}." if told else ""


def origin_of(start: Start) -> str:
    return f"{start.source}'s defaults" if start.source else "the starter values"


def starting_values(start: Start) -> str:
    """What a new supplier assumes until it is told otherwise."""
    blank = start.profile("new")
    return (
        f"A new supplier starts from {origin_of(start)}, which fill what its items lack: "
        f"{stated_values(blank.inherited)}. Its terms are {write_terms(blank.tiers[0])}. "
        "Correct these on the app's 3 Tiers tab, or in its file."
    )


def changes_table(found: Sequence[Change], before: str, after: str) -> RenderableType:
    if not found:
        return say("No value differs; only comments, layout or sales records do.")
    table = FigureTable("<What", f"<{before}", f"<{after}")
    for what, old, new in found[:_MOST_CHANGES]:
        table.add(what, old[:200] or "(none)", new[:200] or "(none)")
    if len(found) > _MOST_CHANGES:
        table.add(f"and {len(found) - _MOST_CHANGES:,} more")
    return table
