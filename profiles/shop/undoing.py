"""Taking an entry back. An undo is an entry too, and so can be taken back in its turn."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import takewhile

from profiles.errors import InputError, Task
from profiles.shop import till
from profiles.shop.bookkeeping import who
from profiles.shop.calendar import products_under
from profiles.shop.entries import (
    Billed,
    Cancelled,
    Entry,
    Foreseen,
    Learned,
    Moved,
    OfAnOrder,
    Paid,
    Placed,
    Received,
    Rewritten,
    Undone,
    undone_among,
)
from profiles.shop.learning import learn_again
from profiles.shop.orders import BookedOrder
from profiles.shop.recipe_actions import put_back
from profiles.shop.shop import Account, Shop
from profiles.storage import profile_file
from profiles.storage.merging import merge
from profiles.storage.profile_file import Stored
from profiles.supplier.profile import Profile


def undo(shop: Shop, numbers: Sequence[int], *, but_for: int | None = None) -> list[Entry]:
    """It gives the entries that are taken back. A learn's changes to a profile go with it."""
    if not all(0 < number <= shop.entries_so_far for number in numbers):
        last = f"the last is {shop.entries_so_far}" if shop.entries_so_far else "it is empty"
        raise InputError(f"the journal has no entry {max(numbers)}: {last}. See ", Task("log"))
    for fact in (shop.entry(number).fact for number in numbers):
        while isinstance(fact, Undone):
            fact = shop.entry(fact.entry).fact
        shop.reach(fact.first if isinstance(fact, Learned) else date.max)
    before = undone_among(shop.entries)
    for number in set(numbers) & before.keys():
        again = Task("undo", str(before[number]))
        raise InputError(f"entry {number} is undone already. To bring it back: ", again)
    books = {number: dict(each.orders) for number, each in shop.ledger.suppliers.items()}
    shop.take_back(numbers)
    after = undone_among(shop.entries)
    for entry in map(shop.entry, sorted(before.keys() ^ after.keys())):
        match fact := entry.fact:
            case Placed() if entry.number in before:
                _require_free(fact.order, books.get(fact.supplier, {}))
            case Cancelled() if entry.number in after:
                _require_free(books[fact.supplier][fact.key], books[fact.supplier])
            case Rewritten():
                put_back(shop, *(fact.after, fact.before)[:: 1 if entry.number in after else -1])
            case Foreseen() if fact.first < shop.today:
                learn_again(shop, products_under(shop, fact))
            case Learned():
                till.rebuild(shop, fact.periods, fact.first, fact.last)
                for supplier in set(fact.suppliers) - {but_for}:
                    _restore_profile(shop, entry, supplier, is_undone=entry.number in after)
    return list(map(shop.entry, numbers))


def undo_with_a_revert(number: int, account: Account, *_profiles: object) -> int:
    """The learn, or the undo of one, that a save was made with. It gives its own entry."""
    shop = account.shop
    shop.reach(entry=number)
    if not any(
        e.number == number and isinstance(e.fact, Learned | Undone) for e in shop.standing()
    ):
        return 0
    undo(shop, [number], but_for=account.number)
    return shop.entries_so_far


def last_entry(shop: Shop, is_wanted: Callable[[Entry], bool]) -> Entry | None:
    """Of those that stand, but for undos."""
    wanted = (e for e in shop.standing()[::-1] if is_wanted(e) and not isinstance(e.fact, Undone))
    if (entry := next(wanted, None)) or shop.is_whole:
        return entry
    shop.reach(entry=shop.opening.entries)
    return last_entry(shop, is_wanted)


def my_last(shop: Shop) -> Entry:
    if (entry := last_entry(shop, lambda entry: entry.who == who())) is None:
        raise InputError("you have no entry to take back. For a colleague's, see ", Task("log"))
    return entry


def last_of(
    account: Account, orders: Sequence[BookedOrder], kind: type[OfAnOrder] | None = None
) -> Entry | None:
    """The last thing of this kind, or of any, that was done to one of these orders."""
    keys = {(account.number, order.key) for order in orders}

    def is_wanted(entry: Entry) -> bool:
        match fact := entry.fact:
            case Placed() if not kind:
                return (fact.supplier, fact.order.key) in keys
        return isinstance(fact, kind or OfAnOrder) and (fact.supplier, fact.key) in keys

    return last_entry(account.shop, is_wanted)


def undo_last_of(
    account: Account, orders: Sequence[BookedOrder], kind: type[OfAnOrder]
) -> Entry | None:
    entry = last_of(account, orders, kind)
    return entry and undo(account.shop, [entry.number])[0]


def undo_receipt(account: Account, orders: Sequence[BookedOrder]) -> list[BookedOrder]:
    """Of those that came last, or else their last move. A backorder goes before its order."""
    last = max(order.received or date.min for order in orders)
    chosen = [o for o in orders if o.received == last] or [o for o in orders if o.moved_from]
    if not chosen:
        raise InputError(
            f"{orders[0].key} has not been received or moved: there is nothing to undo"
        )
    parts = {order.number: order for order in sorted(chosen, key=lambda order: order.part)}
    for order in parts.values():
        if entry := last_of(account, [order], Received if order.received else Moved):
            undo(account.shop, [entry.number, *_resting_on(entry, account, order)])
    return list(parts.values())


def undo_payments(account: Account, days: Sequence[date]) -> list[str]:
    """The last of each day's deliveries, or else all of today's. It gives their orders' keys."""
    shop, undone = account.shop, []
    for orders in map(account.deliveries_on, days):
        if (entry := undo_last_of(account, orders, Paid)) is None:
            raise InputError(f"{orders[0].key} has no payment to undo")
        undone.append(entry)
    if not days:
        while not shop.is_whole and all(entry.recorded >= shop.today for entry in shop.entries[:1]):
            shop.reach(entry=shop.opening.entries)
        ours = (
            e
            for e in shop.standing()
            if isinstance(e.fact, Paid) and e.fact.supplier == account.number
        )
        if not (undone := undo(shop, [entry.number for entry in ours if entry.day == shop.today])):
            raise InputError(
                "no payment was marked today: give the delivery date of an earlier one"
            )
    return [entry.fact.key for entry in undone if isinstance(entry.fact, Paid)]


def _resting_on(receipt: Entry, account: Account, order: BookedOrder) -> Iterator[int]:
    """Its later invoices, and the payment that was made with it."""
    for entry in account.shop.standing():
        is_with_it = entry.number == receipt.number + 1 and order.is_cash_on_delivery
        if isinstance(fact := entry.fact, Billed) or (is_with_it and isinstance(fact, Paid)):
            yield from [entry.number] * ((fact.supplier, fact.key) == (account.number, order.key))


def _require_free(order: BookedOrder, orders: dict[str, BookedOrder]) -> None:
    for other in orders.values() if order.part == 1 else ():
        if (other.delivery, other.part, other.cancelled) == (order.delivery, 1, False):
            raise InputError(f"the order for {order.delivery} is placed already, as {other.number}")


def _restore_profile(shop: Shop, entry: Entry, supplier: int, *, is_undone: bool) -> None:
    """What a person has set since then stays, and so does all but the prices under a later learn.

    The last learn to go takes with it those before it that were undone under it.
    """
    files = (file for file, each in shop.catalogue.suppliers.items() if each.supplier == supplier)
    if not (path := shop.folder / next(files, "")).is_file():
        return
    undone, now = undone_among(shop.entries), profile_file.load(path, shop.encoding)
    learns = [e for e in shop.entries if isinstance(e.fact, Learned) and supplier in e.fact.revised]
    is_latest = all(each.number in undone for each in learns if each.number > entry.number)
    earlier = (each.number for each in learns[::-1] if each.number < entry.number)
    with_it = takewhile(undone.__contains__, earlier) if is_undone and is_latest else ()
    restored = now.profile
    for number in (entry.number, *with_it):
        attached = shop.sales.sheet(number, len(shop.catalogue.labels))[1]
        if all(texts := [attached.get(f"{when}-{supplier}") for when in ("after", "before")]):
            then, wanted = (
                profile_file.parse(text or b"", path, shop.encoding).profile
                for text in texts[:: 1 if is_undone else -1]
            )
            restored = _merged(then, restored, wanted if is_latest else _priced_as(then, wanted))
    if restored != now.profile:
        profile_file.stage(shop.files, Stored(restored, path, profile_file.encode(restored)), now)


def _priced_as(profile: Profile, other: Profile) -> Profile:
    theirs, listed = {own["name"]: own for own in other.listed}, []
    for own in profile.listed:
        price = theirs.get(own["name"], own).get("selling_price")
        listed.append({key: own[key] for key in own if key != "selling_price"})
        listed[-1] |= {"selling_price": price} if price else {}
    return replace(profile, listed=tuple(listed))


def _merged(then: Profile, now: Profile, wanted: Profile) -> Profile:
    with suppress(InputError):  # the two do not fit together
        return merge(then, now, wanted).profile if now != then else wanted
    return now
