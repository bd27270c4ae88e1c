"""Files in and out: profiles, plans and walkthroughs."""

from collections.abc import Callable, Sequence
from pathlib import Path

from profiles.errors import InputError
from profiles.storage.disk.locations import user_path
from profiles.storage.entries import stem_for
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows.saving import may_leave, mended
from tui.app.flows.suppliers import show
from tui.app.host import Host
from tui.exports import export


def required(file: str) -> str:
    if not file:
        raise InputError(f"type a file's name; a bare name is in {Path.cwd()}")
    return file


async def import_profile(host: Host) -> None:
    if not await may_leave(host):
        return
    question = Question("File", "A .toml profile. It is copied into the library.", is_file=True)
    stored = await host.ask(
        Prompt(
            "Import a supplier's file",
            [question],
            lambda file: host.library.add_copy(host.library.load(user_path(required(file)))),
            files=list,
        )
    )
    if stored:
        show(host, stored, f"Imported as {stored.path}")


async def export_report(host: Host) -> None:
    await _export(host, "this item's walkthrough", host.editor.item_name, ".html", ".txt")


async def export_plans(host: Host) -> None:
    await _export(host, "every item's plan", f"{host.editor.edits.name} plans", ".xlsx", ".csv")


async def export_profile(host: Host) -> None:
    await _export(host, "this supplier's file", host.editor.edits.name, ".toml")


async def _export(host: Host, what: str, name: str, *suffixes: str) -> None:
    editor = host.editor

    def write(path: Path) -> None:
        profile, item = editor.edits.profile(), editor.typed_item.record
        export(path, profile, item, editor.stored, host.library, host.today)

    if await mended(host) and (path := await ask_where_to_write(host, what, name, suffixes, write)):
        host.tell(f"Wrote {path}")


async def ask_where_to_write(
    host: Host, what: str, name: str, suffixes: Sequence[str], write: Callable[[Path], None]
) -> Path | None:
    warned_of = set()

    def accept(file: str) -> Path:
        path = user_path(required(file))
        if path.is_file() and path not in warned_of:
            warned_of.add(path)
            raise InputError(f"{path} exists: press Enter again to replace it, or change the name")
        write(path)
        return path

    hint = f"End it with {' or '.join(suffixes)}. A bare name goes in {Path.cwd()}"
    question = Question("File", hint, stem_for(name) + suffixes[0], is_file=True)
    return await host.ask(Prompt(f"Export {what}", [question], accept, files=list))
