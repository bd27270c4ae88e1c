"""The one table of actions, which drives the keys, the command palette and the help."""

from typing import NamedTuple

# Each is a module of tui.app.views, with its label.
TABS = {
    "plan": "Plan",
    "item": "Item",
    "tiers": "Tiers",
    "steps": "Steps",
    "charts": "Charts",
    "whatif": "What-if",
    "compare": "Compare",
    "orders": "Orders",
}


class Action(NamedTuple):
    label: str
    flow: str  # MODULE.FUNCTION in tui.app.flows, so that none is imported before it is used
    keys: str = ""  # as Textual names them
    shown: str = ""  # the key, as the help and the palette show it


ACTIONS = (
    Action("Save", "saving.save", "ctrl+s", "^s"),
    Action("Due: orders to place and bills to pay", "due.show_due", "d", "d"),
    Action("The shelf: every product's stock, and counting one", "shelf.browse", "h", "h"),
    Action("Waste: take what was thrown away off the shelf", "shelf.waste"),
    Action("The journal: all that was recorded, to see or take back", "shelf.journal", "j", "j"),
    Action("Events: a festival, a promotion, a day shut", "events.browse"),
    Action("Your name and address, for purchase orders", "orders.edit_buyer"),
    Action("Open or manage suppliers", "suppliers.browse", "o", "o"),
    Action("New supplier", "guided_start.new_supplier", "n", "n"),
    Action("Items: overview, pick, copy, remove", "items.browse", "i", "i"),
    Action("Fill in shelf life, selling price, demand, active", "items.fill_in", "k", "k"),
    Action("Add an item", "items.add", "a", "a"),
    Action("Next item", "items.following", "right_square_bracket", "]"),
    Action("Previous item", "items.preceding", "left_square_bracket", "["),
    Action("Copy this item", "items.copy"),
    Action("Remove this item", "items.remove"),
    Action("Load a file: a price list, sales or stock", "loading.load_file", "m", "m"),
    Action("Import items from a spreadsheet", "loading.load_price_list"),
    Action("Load counts from a stock sheet", "loading.load_stock"),
    Action("Learn demand and spoilage from sales records", "loading.load_sales"),
    Action("Replay: our orders beside a par rule's, on your sales", "replaying.replay"),
    Action("Export this item's plan and walkthrough", "exchange.export_report", "e", "e"),
    Action("Lessons: every branch of the paper's steps", "paper.pick_lesson"),
    Action("The paper's Table 1", "paper.show_table_1"),
    Action("Export every item's plan", "exchange.export_plans"),
    Action("Export this supplier's file", "exchange.export_profile"),
    Action("Import a supplier's file", "exchange.import_profile"),
    Action("Undo all unsaved changes", "saving.undo"),
    Action("Rename this supplier", "suppliers.rename"),
    Action("Duplicate this supplier", "suppliers.duplicate"),
    Action("Delete this supplier", "suppliers.delete"),
    Action("Restore a deleted supplier", "recovery.undelete"),
    Action("Earlier saves of this supplier", "recovery.earlier_saves"),
    Action("Recover unsaved edits", "recovery.drafts"),
    Action("Check every file in the library", "suppliers.check"),
    Action("Show the library's folder", "suppliers.show_folder"),
    Action("Switch between the dark and light themes", "general.switch_theme", "t", "t"),
    Action("All commands", "general.palette", "ctrl+p", "^p"),
    Action("Help", "general.show_help", "question_mark,f1", "?"),
    Action("Quit", "general.quit_app", "q,ctrl+q,ctrl+c", "q"),
)
