"""The keys that the Orders tab offers, the likeliest first, since a narrow screen drops some."""

from datetime import date

from rich.text import Text

from profiles.shop.orders import BookedOrder
from tui.app.views.orders.quantity_field import Mode
from tui.app.widgets.bars import key_hints
from tui.render.orders.page import OrderPage
from tui.render.text import QUIET, say

_ENDING = ("d", "?")


def hints_for(page: OrderPage | None, mode: Mode | None, has_changes: bool) -> tuple[str, ...]:
    if mode == "count":
        return ("enter next item", "up/down move", "f1 help", "esc record the counts")
    if mode == "line":
        return ("enter done", "3x is three packs", "0 drops it", "f1 help", "esc done")
    if page and page.placed:
        return ("←→", *_for_placed(page.placed, page.drafted.planned.today), *_ENDING)
    stock, order = ["u", *["r"] * has_changes], ["p", "e", "w"]
    has_forecast = page and page.drafted.planned.outlook
    first = ["space", *order, *stock] if has_forecast else [*stock, *order]
    return ("←→", "enter edit", *first, "m", "x", "$", "y", "f", "q", *_ENDING)


def to_do_line(tasks: list[str], width: int) -> Text:
    if not tasks:
        return say("Nothing is due today.", style=QUIET)
    keys, label = key_hints(tasks, width), say(("Today:  ", "bold"))
    return label + keys if label.cell_len + keys.cell_len <= width else keys


def _for_placed(order: BookedOrder, today: date) -> tuple[str, ...]:
    if order.cancelled:
        return ("z", "e")
    if order.received:
        return ("b", "z", "enter correct", "C", "B", "G", "e")
    arriving, sending = ("g", "G", "v"), ("e", "enter correct")
    if order.delivery > today:
        return (*sending, "c", *arriving, "b", "z")
    return (*arriving, "b", "c", *sending, "z")
