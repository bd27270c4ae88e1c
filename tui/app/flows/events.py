"""Adding, listing and removing the changes in demand that the planner knows of."""

from profiles.errors import InputError
from profiles.shop import calendar
from profiles.supplier.events import EVENT_FIELDS, read_event
from profiles.values.dates import date_near
from tui.app.dialogs.picker import Picker
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows.saving import mended, save
from tui.app.flows.shelf import take_back
from tui.app.host import Host
from tui.app.widgets.rows import Row
from tui.render.calendar import HEADERS, event_row, event_warnings
from tui.render.figures import Dates


async def browse(host: Host) -> None:
    """The shop's are known by their entry, and those in the supplier's own file by 0 and down."""
    if not await mended(host):
        return
    editor, day = host.editor, Dates(host.today)
    events = dict(calendar.coming(host.library.shop(editor.stored.path).read(host.today)))
    events |= {-place: event for place, event in enumerate(editor.edits.named_events)}
    rows: list[tuple[Row, int | None]] = [(("Add an event", "", "", ""), None)]
    rows += ((event_row(event, day), number) for number, event in events.items())
    picker = Picker(
        "Events", HEADERS, rows, detail=lambda n: "" if n is None else "Enter removes this event."
    )
    number = await host.ask(picker) if events else None
    if events and not picker.action:
        return
    if number is None:
        await _add(host)
        return
    items, first, last, change = event_row(events[number], day)
    if not await host.confirm(
        "Remove this event?", f"{items}: {change} from {first} until {last}.", "Remove it"
    ):
        return
    if number > 0:
        take_back(host, number)
        return
    was_saved = not editor.dirty
    editor.edit(editor.edits.without_event(-number))
    if was_saved:  # other edits are saved only when the planner says so
        await save(host)


async def _add(host: Host) -> None:
    def record(*texts: str) -> bool:
        typed: dict[str, object] = {
            key: date_near(text, host.today) if key in ("from", "until") else text
            for key, text in zip(EVENT_FIELDS, texts, strict=True)
            if text
        }
        event = read_event(typed)
        if event.record is None:
            key, problem = next(iter(event.problems.items()))
            raise InputError(f"{EVENT_FIELDS[key].label}: {problem}")
        with host.ordering.shop.recording(host.today) as shop:
            if host.editor.dirty or host.editor.stored.is_example:  # whose items it may name
                host.ordering.account_in(shop)
            clashing = calendar.foresee(shop, *event.record)
        host.editor.follow_file(host.library)
        host.tell(" ".join(["Noted, for every supplier.", *event_warnings(clashing)]))
        return True

    questions = [Question(field.label, field.help) for field in EVENT_FIELDS.values()]
    note = "A festival, a promotion or a day shut, for the whole shop."
    await host.ask(Prompt("Add an event", questions, record, note))
