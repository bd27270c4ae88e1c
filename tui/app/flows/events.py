"""Adding, listing and removing the changes in demand that the planner knows of."""

from profiles.errors import InputError
from profiles.shop.sales_history import kept_sales
from profiles.supplier.edits import Edits
from profiles.supplier.events import EVENT_FIELDS, Event, read_event
from profiles.values.dates import date_near
from tui.app.dialogs.picker import Picker
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows.saving import mended, save
from tui.app.host import Host
from tui.app.widgets.rows import Row
from tui.render.figures import Dates
from tui.render.text import some

_ADD = -1  # the picker's first row, where the others have their event's place


async def browse(host: Host) -> None:
    if not await mended(host):
        return
    editor, day = host.editor, Dates(host.today)
    events, was_saved = editor.edits.named_events, not editor.dirty
    place: int | None = _ADD
    if events:
        rows: list[tuple[Row, int]] = [(("Add an event", "", "", ""), _ADD)]
        rows += sorted(
            ((_row(event, day), place) for place, event in enumerate(events)),
            key=lambda row: (events[row[1]].last < host.today, events[row[1]].first),
        )
        picker = Picker(
            "Events",
            ("Items", "From", "Until", "Demand"),
            rows.copy,
            detail=lambda place: "" if place == _ADD else "Enter removes this event.",
        )
        picked = await host.ask(picker)
        place = picked.value if picked else None
    if place is None:
        return
    edits = await (_with_new(host) if place == _ADD else _without(host, place))
    if edits:
        editor.edit(edits)
        if was_saved:  # other edits are saved only when the planner says so
            await save(host)


async def _with_new(host: Host) -> Edits | None:
    def read(*texts: str) -> Edits:
        typed: dict[str, object] = {
            key: date_near(text, host.today) if key in ("from", "until") else text
            for key, text in zip(EVENT_FIELDS, texts, strict=True)
            if text
        }
        event = read_event(typed)
        if event.record is None:
            key, problem = next(iter(event.problems.items()))
            raise InputError(f"{EVENT_FIELDS[key].label}: {problem}")
        return host.editor.edits.with_event(event.record)

    questions = [Question(field.label, field.help) for field in EVENT_FIELDS.values()]
    note = "A festival, a promotion or a day shut: what the sales records cannot know."
    if not kept_sales(host.ordering.account()):
        note += "\nIt changes no order until this supplier has sales on record."
    return await host.ask(Prompt("Add an event", questions, read, note))


async def _without(host: Host, place: int) -> Edits | None:
    edits = host.editor.edits
    items, first, last, change = _row(edits.named_events[place], Dates(host.today))
    text = f"{items}: {change} from {first} until {last}."
    is_sure = await host.confirm("Remove this event?", text, "Remove it")
    return edits.without_event(place) if is_sure else None


def _row(event: Event[str], day: Dates) -> Row:
    change = EVENT_FIELDS["demand"].write(event.change)
    return (some(event.items, 3) or "Every item", day(event.first), day(event.last), change)
