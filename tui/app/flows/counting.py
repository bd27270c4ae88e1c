"""Recording counts, with the questions that they raise."""

from collections.abc import Callable, Sequence
from datetime import timedelta

from profiles.shop import actions
from profiles.shop.counting import Doubt, doubts_about, wild_among
from profiles.shop.entries import Count
from profiles.shop.folder import ShopFolder
from profiles.shop.inventory import Inventory
from profiles.shop.shop import Account, Goods, Shop
from profiles.values.dates import date_near
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.host import Host
from tui.render.figures import Dates, counted
from tui.render.orders.book_words import doubt_question, doubt_reason
from tui.render.orders.stock import (
    differences,
    is_older,
    timing_notes,
    wild_words,
)
from tui.render.text import sentence, some

_IF_MISSING = {
    "l": "No, it is late",
    "c": "No, it is cancelled",
    "y": "Yes, it came on its day",
}
_IF_COUNTED = {"y": "Yes, it is in the count", "n": "No, add it to the count"}


async def record_typed(host: Host) -> None:
    """One that cannot be read stays typed, and so does one that the planner is not sure of."""
    ordering = host.ordering
    if counts := ordering.typed_counts:
        counts = await record_counts(host, ordering.shop, ordering.account_in, counts)
    ordering.forget_counts({count.item for count in counts})
    if unread := len(ordering.draft.counts) - len(ordering.typed_counts):
        host.tell(f"{counted(unread, 'count')} (!) could not be read. Press u to go on.")


async def record_counts(
    host: Host, folder: ShopFolder, goods_in: Callable[[Shop], Goods], counts: Sequence[Count]
) -> list[Count]:
    """Those that were recorded. One that is wildly off is asked about first."""
    goods = goods_in(folder.read(host.today))
    tried = actions.count(goods, counts)
    if wild := wild_among(tried, goods.profile, [doubt for _, doubt in doubts_about(goods)]):
        text = [wild_words(*each) for each in wild]
        options = {"n": "No, leave out what is so far off", "y": "Yes, that is what is there"}
        if await host.ask(Choice("Is that right?", text, options)) != "y":
            counts = [each for each in counts if each.item not in {n.item for n, _ in wild}]
    with folder.recording(host.today) as shop:
        kept = actions.count(goods := goods_in(shop), counts)
    stocks = Inventory(goods).by_name()
    said = [f"Recorded {counted(sum(not is_older(count, stocks) for count in kept), 'count')}."]
    said += map(sentence, timing_notes(goods, kept, stocks, 3))
    if off := differences(kept, goods.profile):
        said.append(f"Against what was expected: {some(off, 3)}.")
    host.tell(" ".join(said))
    await ask_about_counts(host, folder, goods)
    return kept


async def ask_about_counts(host: Host, folder: ShopFolder, goods: Goods) -> None:
    """Esc leaves a question open, and it stays among the warnings."""
    for account, doubt in doubts_about(goods):
        day = Dates(host.today)
        options = _IF_MISSING if doubt.is_missing else _IF_COUNTED
        question = Choice(doubt_question(doubt, day), doubt_reason(doubt, day), options)
        if answer := await host.ask(question):
            await _record(host, folder, account, doubt, answer)


async def _record(host: Host, folder: ShopFolder, seen: Account, doubt: Doubt, answer: str) -> None:
    today = host.today

    def record(day: str = "") -> bool:
        with folder.recording_for(seen.path, today) as account:
            order = account.book.current(doubt.order)
            if not doubt.is_missing:
                actions.say_if_counted(account, doubt, is_counted=answer == "y")
            elif answer == "y":
                actions.receive(account, [order], order.delivery)
            elif answer == "c":
                actions.cancel(account, order)
            else:
                actions.move(account, [order], date_near(day, today))
        return True

    if answer == "l":
        question = Question("Delivery", "The day that it is now due.", str(today + timedelta(1)))
        await host.ask(Prompt(f"When will {doubt.order.key} come?", [question], record))
    else:
        record()
