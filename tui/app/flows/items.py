"""Picking, adding, copying and removing the open supplier's items."""

from profiles.supplier.edits import Fault
from profiles.supplier.profile import check_counts, copy_name, unused_name, why_left_out
from tui.app.dialogs.item_values import ItemValues
from tui.app.dialogs.picker import Picker
from tui.app.flows.saving import save
from tui.app.host import Host
from tui.render.listings import OVERVIEW_HEADERS, overview

_SAME_FOR_EVERY_ITEM = ("capital_rate", "earned_rate")


async def browse(host: Host) -> None:
    """The overview: every item with its order, and the total."""
    editor, edits = host.editor, host.editor.edits
    total = "The tiers need fixing before any item can be planned."

    def rows() -> list[tuple[tuple[str, ...], int]]:
        nonlocal total
        left_out = [why_left_out(own, edits.inherited) for own in edits.listed]
        items = {n: item for n, item in enumerate(edits.resolved_items) if item and not left_out[n]}
        planned = {}
        if tiers := edits.tier_rows.tiers:
            lines, total = overview(
                list(items.values()), tiers, edits.min_order_value, editor.money
            )
            planned = dict(zip(items, lines, strict=True))
        return [
            (planned.get(n) or (name, left_out[n] or "unfinished", "", "", ""), n)
            for n, name in enumerate(edits.names)
        ]

    picker = Picker(
        f"Items from {edits.name}",
        OVERVIEW_HEADERS,
        rows,
        actions={"n": "add", "d": "copy", "r": "remove"},
        detail=lambda row: f"{total}. Marked: {edits.names[row]}",
        start=lambda row: row == editor.item_row,
    )
    marked = await host.ask(picker)
    if picker.action == "add":
        await add(host)
    elif marked is not None:
        editor.reshape(edits, marked)
        if picker.action != "open":
            await (copy if picker.action == "copy" else remove)(host)


async def fill_in(host: Host, key: str = "shelf_life_days") -> None:
    """Type one value after another down the list of items, starting in this column."""
    if not host.editor.edits.items:
        host.tell("There are no items yet: add one, or load a price list.")
    elif await host.ask(ItemValues(host.editor, key)):
        await save(host)


async def add(host: Host) -> None:
    texts = host.editor.typed_item.raw
    own = (
        {} if host.editor.stored.is_example else {k: texts.get(k, "") for k in _SAME_FOR_EVERY_ITEM}
    )
    await _append(host, {"name": "New item", **own})


async def copy(host: Host) -> None:
    if host.editor.edits.items:
        name = copy_name(host.editor.item_name)
        await _append(host, {**host.editor.typed_item.raw, "name": name, "code": ""})


async def _append(host: Host, texts: dict[str, str]) -> None:
    edits, end = host.editor.edits, len(host.editor.edits.items)
    check_counts(0, end + 1)
    name = unused_name(texts["name"], set(edits.names))
    host.leave_field()
    host.editor.reshape(edits.with_items(end, end, {**texts, "name": name}), end)
    await host.reveal(Fault("name", "", item_row=end))


async def remove(host: Host) -> None:
    editor, row = host.editor, host.editor.item_row
    text = f"{editor.item_name} is taken off the list. No file changes until you save."
    if editor.edits.items and await host.confirm("Remove this item?", text, "Remove it"):
        editor.reshape(editor.edits.with_items(row, row + 1), row)


async def following(host: Host) -> None:
    _step(host, 1)


async def preceding(host: Host) -> None:
    _step(host, -1)


def _step(host: Host, rows: int) -> None:
    editor = host.editor
    editor.reshape(editor.edits, (editor.item_row + rows) % max(len(editor.edits.items), 1))
