"""Asking about a count that does not agree with the deliveries."""

from dataclasses import replace
from datetime import timedelta

from profiles.shop.counting import Doubt, answering, doubts_in
from profiles.values.dates import date_near
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.host import Host
from tui.app.ordering import Ordering
from tui.render.figures import Dates
from tui.render.orders.book_words import doubt_question, doubt_reason
from tui.render.text import say

_IF_MISSING = {
    "l": "No, it is late",
    "c": "No, it is cancelled",
    "y": "Yes, it came on its day",
}
_IF_COUNTED = {"y": "Yes, it is in the count", "n": "No, add it to the count"}


async def ask_about_counts(host: Host, ordering: Ordering) -> None:
    """Esc leaves a question open, and it stays among the warnings."""
    for doubt in doubts_in(ordering.file.read(), host.today):
        day = Dates(host.today)
        options = _IF_MISSING if doubt.is_missing else _IF_COUNTED
        question = Choice(doubt_question(doubt, day), say(doubt_reason(doubt, day)), options)
        if answer := await host.ask(question):
            await _record(host, ordering, doubt, answer)


async def _record(host: Host, ordering: Ordering, doubt: Doubt, answer: str) -> None:
    order, today, change = doubt.order, host.today, ordering.file.change
    if not doubt.is_missing:
        change(lambda book: answering(book, doubt, is_counted=answer == "y"), today)
    elif answer == "y":
        change(lambda book: book.receiving(order, order.delivery), today)
    elif answer == "c":
        change(lambda book: book.correcting(order, replace(order, cancelled=True)), today)
    else:

        def move(text: str) -> object:
            return change(lambda book: book.moving(order, date_near(text, today)), today)

        question = Question("Delivery", "The day that it is now due.", str(today + timedelta(1)))
        await host.ask(Prompt(f"When will {order.key} come?", [question], move))
