"""Asking about a placed order's lines: what came, and at what price."""

from collections.abc import Awaitable, Callable, Iterable, Sequence
from contextlib import suppress
from typing import TypeVar

from rich.text import Text

from profiles.errors import InputError
from profiles.shop import receiving
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.receiving import read_what_came
from profiles.values.dates import date_near
from profiles.values.numbers import plain
from tui.app.dialogs.picker import Picker
from tui.app.dialogs.prompt import BadAnswer, Prompt, Question
from tui.app.host import Host
from tui.render.figures import Money, exactly
from tui.render.orders import book_words as words
from tui.render.text import say

Value = TypeVar("Value")


async def ask_what_came(
    host: Host, orders: Sequence[BookedOrder], came: dict[BookedLine, BookedLine]
) -> bool:
    """It changes `came`, which has each line as it came. False if the planner gives up."""
    order, ordered = orders[0], receiving.lines_of(orders)

    async def ask_for(line: BookedLine) -> None:
        due = line._replace(quantity=ordered[line])
        came[line] = await ask_about(host, order, due, came[line]) or came[line]

    def cells(line: BookedLine) -> tuple[str, ...]:
        now = came[line]
        price = Money(order.currency).price(now.unit_cost)
        value = Money(order.currency)(now.value(order.decimals))
        return line.item, exactly(ordered[line]), exactly(now.quantity), price, value

    title, done = f"{order.key}: which line is not as ordered?", "Done: the rest is as ordered"
    headers = "Item", "Ordered", "Came", "Price", "Value"
    return await go_through(host, title, headers, done, came, cells, ask_for)


async def go_through(
    host: Host,
    title: str,
    headers: Sequence[str],
    done: str,
    lines: Iterable[BookedLine],
    cells: Callable[[BookedLine], Sequence[str]],
    ask_for: Callable[[BookedLine], Awaitable[None]],
) -> bool:
    """Asks about each line that is picked. False if the planner gives up."""
    while True:
        rows = [((done, *[""] * len(headers[1:])), None), *((cells(n), n) for n in lines)]
        if (line := await host.ask(picker := Picker(title, headers, rows))) is None:
            return bool(picker.action)
        await ask_for(line)


async def ask_about(
    host: Host, order: BookedOrder, ordered: BookedLine, was: BookedLine, text: str | None = None
) -> BookedLine | None:
    """The line as it came, with its price and its expiry date."""
    account, currency = host.ordering.account(), order.currency

    def read(typed: str) -> BookedLine:
        units, price = read_what_came(account, ordered, typed)
        now = was if units is None else was._replace(quantity=units)
        return now if price is None else now._replace(unit_cost=price)

    def reading(typed: str) -> Text:
        with suppress(InputError):
            return say(f"{words.line_words(read(typed), currency)}. {hint}")
        return say(hint)

    def accept(typed: str, expires: str) -> BookedLine:
        day = answer_to("Expires", expires, lambda text: date_near(text, host.today))
        if day and day <= (came := order.received or host.today):
            raise BadAnswer("Expires", f"it must be after {came}")
        return read(typed)._replace(expires=day)

    hint = "Type units or cases, or 0. For another price: 10 @ 2.40, or @ 28.80/case."
    questions = [
        Question("Came", hint, text or plain(was.quantity), reading=reading),
        Question("Expires", "The date on it. Blank: by its shelf life.", str(was.expires or "")),
    ]
    note = f"Ordered: {words.line_words(ordered, currency)}."
    while now := await host.ask(Prompt(ordered.item, questions, accept, note)):
        if not receiving.is_unlikely(ordered, now) or await host.confirm(
            "Is that right?", words.unlikely_words(ordered, now, currency), "Yes, take it"
        ):
            break
    return now


def answer_to(label: str, text: str | None, read: Callable[[str], Value]) -> Value | None:
    try:
        return read(text) if text else None
    except InputError as error:
        raise BadAnswer(label, str(error)) from None
