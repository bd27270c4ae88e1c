"""Learning the paper: a lesson for each of its branches, and its Table 1."""

from profiles.storage.disk.locations import EXAMPLES
from profiles.values.fields import ITEM_FIELDS
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.picker import Picker
from tui.app.flows.saving import may_leave
from tui.app.host import Host
from tui.render import figures
from tui.render.walkthrough.algorithm import path_of, table_1


async def pick_lesson(host: Host) -> None:
    stored = host.library.load(EXAMPLES / "paper-branches.toml")
    lessons, rows = stored.profile, []
    for item in lessons.items:
        changed = ", ".join(
            f"{field.symbol} = {figures.number(getattr(item, key))}"
            for key, field in ITEM_FIELDS.items()
            if getattr(item, key) != getattr(lessons.items[0], key)
        )
        rows.append(((item.name, changed), item))
    picker = Picker(
        "Lessons: the paper's example, with one value changed",
        ("Lesson", "Changed"),
        rows,
        detail=lambda item: f"Its path: {path_of(lessons.solve(item))}",
        start=lambda item: item.name == host.editor.item_name,
    )
    if (lesson := await host.ask(picker)) and await may_leave(host):
        host.editor.open(stored, lesson.name)
        await host.show_tab("steps")


async def show_table_1(host: Host) -> None:
    await host.ask(Choice("The paper's Table 1: its example, as spoilage λ rises", table_1()))
