"""A new supplier, from its terms to its first order."""

from dataclasses import replace

from profiles.errors import InputError
from profiles.starting import Start, starting_point
from profiles.storage.profile_file import Stored
from profiles.supplier.edits import Fault, TypedSupplier
from profiles.values.fields import ALL_OF_SUPPLIER, DEFAULTS
from profiles.values.tiers import read_tiers
from profiles.values.typed import read_supplier
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.prompt import BadAnswer, Prompt, Question
from tui.app.flows.items import fill_in
from tui.app.flows.loading import load_first_files
from tui.app.flows.saving import may_leave, mended, save
from tui.app.flows.terms import tiers_question
from tui.app.host import Host
from tui.render.listings import origin_of
from tui.render.readings import help_for, stated_values

_FIELDS = {**DEFAULTS, **ALL_OF_SUPPLIER}
_USUAL_LEAD_TIME = "1 day"  # blank would mean that an order comes on the same day
_DELIVERIES = ("lead_time_days", "order_days", "delivery_days", "currency", "delivery_cost")
_WAYS_ON = {
    "i": "Type one item, to plan it or to compare quotes",
    "f": "Load files, to order many items: a price list, sales, stock",
}


async def new_supplier(host: Host) -> None:
    start = starting_point(host.library)
    if not await may_leave(host) or not (stored := await _ask_terms(host, start)):
        return
    editor = host.editor
    editor.open(stored)
    if host.tab == "today":
        await host.show_tab("plan")
    saved = (
        f"{stored.profile.name} is saved. Until you type your own, its items take "
        f"{origin_of(start)}: {stated_values(stored.profile.inherited)}."
    )
    way = await host.ask(Choice("Its items", saved, _WAYS_ON, "add them later"))
    if way == "f":
        await _ask_deliveries(host, start)
        await host.show_tab("orders")
        await load_first_files(host, "New supplier: your files")
    if not way:
        host.tell("There are no items yet: a adds one, and m loads a price list.")
    elif not editor.edits.items:
        await host.reveal(Fault("name", "", item_row=0))
        host.tell("Type the item, and Ctrl+S to save. After Esc, 7 compares quotes and 8 orders.")
    else:
        await _ask_what_is_missing(host)
        if not editor.dirty or await save(host):
            host.tell(
                "All set. Here w explains an order, e exports it, and p records it as placed."
            )


async def _ask_what_is_missing(host: Host) -> None:
    editor = host.editor
    if not editor.edits.profile().ordered_rows:
        await fill_in(host, "annual_demand")
    if await mended(host):
        profile = editor.edits.profile()
        if any(map(profile.shelf_life_unknown, profile.ordered_rows)):
            await fill_in(host, "shelf_life_days")


async def _ask_terms(host: Host, start: Start) -> Stored | None:
    questions = [_question("name"), tiers_question(host)]

    def accept(name: str, terms: str) -> Stored:
        for problem in read_supplier({"name": name}).problems.values():
            raise BadAnswer("Supplier", problem)
        try:
            tiers = read_tiers(terms)
        except InputError as error:
            raise BadAnswer("Terms", str(error)) from None
        currency = start.currency or host.editor.money.label
        return host.library.add(replace(start.profile(name), tiers=tiers, currency=currency))

    return await host.ask(Prompt("New supplier: its terms", questions, accept))


async def _ask_deliveries(host: Host, start: Start) -> None:
    editor = host.editor
    texts = dict(editor.edits.supplier.texts)
    texts["lead_time_days"] = texts["lead_time_days"] or _USUAL_LEAD_TIME
    keys = list(dict.fromkeys([*_DELIVERIES, *start.defaults]))

    def accept(*answers: str) -> TypedSupplier:
        supplier = TypedSupplier(
            {**editor.edits.supplier.texts, **dict(zip(keys, answers, strict=True))}
        )
        for fault in supplier.faults:
            raise BadAnswer(_FIELDS[fault.key].label, fault.problem)
        return supplier

    questions = [_question(key)._replace(text=texts[key]) for key in keys]
    note = f"None is needed, and 3 Tiers has them later. Check {origin_of(start)}, at the end."
    prompt = Prompt("New supplier: its deliveries", questions, accept, note, escape="skip")
    if supplier := await host.ask(prompt):
        editor.reshape(replace(editor.edits, supplier=supplier), 0)
        if editor.dirty:
            await save(host)


def _question(key: str) -> Question:
    return Question(_FIELDS[key].label, help_for(_FIELDS[key]))
