"""Events and days shut."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from profiles.shop.orders import BookedOrder
from profiles.supplier.events import EVENT_FIELDS, Event
from tui.render.figures import Dates
from tui.render.json_parts import Json
from tui.render.text import some

HEADERS = ("<Items", "From", "Until", "Demand")


def event_row(event: Event[str], day: Dates) -> tuple[str, ...]:
    change = EVENT_FIELDS["demand"].write(event.change)
    return some(event.items, 3) or "Every item", day(event.first), day(event.last), change


def event_warnings(orders: Iterable[BookedOrder]) -> Iterator[str]:
    for order in orders:
        yield f"{order.key} is due on {order.delivery}, when the shop is shut: move its day."


def events_json(
    events: Iterable[tuple[int, Event[str]]], today: date, warnings: Sequence[str]
) -> Json:
    found = [
        {"number": number, "from": first, "until": last, "demand": change, "items": items}
        for number, (first, last, change, items) in events
    ]
    return {"today": today, "warnings": warnings, "events": found}
