"""The one table of actions, which gives the keys, their hints, the help and the palette."""

from collections.abc import Iterable, Iterator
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


_KEY_SIGNS = {
    "left/right": "←→",
    "right": "←→",
    "question_mark": "?",
    "dollar_sign": "$",
    "right_square_bracket": "]",
    "left_square_bracket": "[",
}


class Action(NamedTuple):
    """It `does` MODULE.FUNCTION in tui.app.flows, imported on first use, or an action of its tab.

    Its `keys` are as Textual names them. Of a pair, "left/right", each passes its step, -1 or 1.
    """

    label: str
    does: str
    keys: str = ""
    hint: str = ""  # beside its key, at the foot of the screen

    @property
    def shown(self) -> str:
        first = self.keys.partition(",")[0]
        return _KEY_SIGNS.get(first, first.replace("ctrl+", "^"))

    @property
    def call(self) -> str:
        """As Textual runs it."""
        return f"flow('{self.does}')" if "." in self.does else self.does

    def bindings(self) -> Iterator[tuple[str, str]]:
        back, is_pair, keys = self.keys.rpartition("/")
        if is_pair:
            yield from ((back, f"{self.does}(-1)"), (keys, f"{self.does}(1)"))
        elif keys:
            yield keys, self.call


ACTIONS = (
    Action("Save", "saving.save", "ctrl+s", "save"),
    Action("Today: what is due in the whole shop", "today.show", "d", "today"),
    Action("The shelf: every product's stock, and counting one", "shelf.browse", "h", "shelf"),
    Action("Waste: take what was thrown away off the shelf", "shelf.waste"),
    Action("The journal: all that was recorded, to see or take back", "shelf.journal", "j"),
    Action("The month's report: what was bought, wasted and lost", "report.show_report", "R"),
    Action("Recipes: what each dish uses, its cost and its margin", "recipes.browse"),
    Action("Labels of the till that match nothing: say what each is", "recipes.match_labels"),
    Action("Import recipes from a spreadsheet", "loading.load_recipes"),
    Action("Events: a festival, a promotion, a day shut", "events.browse"),
    Action("Your name and address, for purchase orders", "orders.edit_buyer"),
    Action("Open or manage suppliers", "suppliers.browse", "o", "open"),
    Action("New supplier", "guided_start.new_supplier", "n", "new supplier"),
    Action("Items: overview, pick, copy, remove", "items.browse", "i", "items"),
    Action("Fill in shelf life, selling price, demand, active", "items.fill_in", "k"),
    Action("Add an item", "items.add", "a", "add item"),
    Action("Next item", "items.following", "right_square_bracket"),
    Action("Previous item", "items.preceding", "left_square_bracket"),
    Action("Copy this item", "items.copy"),
    Action("Remove this item", "items.remove"),
    Action(
        "Load a file: sales, stock, a price list or recipes", "loading.load_file", "m,l", "load"
    ),
    Action("Import items from a spreadsheet", "loading.load_price_list"),
    Action("Load counts from a stock sheet", "loading.load_stock"),
    Action("Learn demand and spoilage from sales records", "loading.load_sales"),
    Action("Replay: our orders beside a par rule's, on your sales", "report.replay"),
    Action("Export this item's plan and walkthrough", "exchange.export_report", "e"),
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
    Action("Switch between the dark and light themes", "general.switch_theme", "t"),
    Action("All commands", "general.palette", "ctrl+p", "more"),
    Action("Help", "general.show_help", "question_mark,f1", "help"),
    Action("Quit", "general.quit_app", "q,ctrl+q,ctrl+c", "quit"),
)

# A tab's own keys come before those above.
TAB_ACTIONS: dict[str, tuple[Action, ...]] = {
    "today": (
        Action("To do, the coming orders, the bills, and prices", "turn", "left/right", "lists"),
        Action("Open the marked order on 8 Orders", "open", "space", "open"),
        Action("See and send an order that is due", "send", "p,e"),
        Action("Cap today's orders at one budget", "budget", "dollar_sign", "budget"),
        Action("A delivery came whole", "receive('receive')", "g"),
        Action(
            "It is not as ordered, or comes with its invoice",
            "receive('receive_short')",
            "G",
            "not as ordered",
        ),
        Action("It is late: give it another date", "receive('move_delivery')", "v", "late"),
        Action("Mark this bill as paid", "pay(False)", "b", "paid"),
        Action("Mark every bill down to here as paid", "pay(True)", "a", "all paid to here"),
        Action("Record a part of it as paid", "pay_part", "B", "part paid"),
        Action("Always order the item from this supplier", "keep", "k", "keep this one"),
        Action("Undo the last thing that you did", "undo", "z", "undo"),
        Action("Events: what the sales records cannot know", "events.browse", "y"),
    ),
    "tiers": (
        Action("Add a tier", "add", "ctrl+n", "add tier"),
        Action("Remove the tier that the cursor is in", "remove", "ctrl+r", "remove tier"),
    ),
    "steps": (
        Action("The step before, or the next", "move", "left/right,space", "step"),
        Action("Show the outline, or hide it", "outline", "v", "outline"),
        Action("A lesson for each branch", "paper.pick_lesson", "l", "lessons"),
        Action("The paper's Table 1", "paper.show_table_1", "p", "Table 1"),
        Action("The first step", "move(-1000)", "home", "first"),
        Action("The last step", "move(1000)", "end", "last"),
    ),
    "charts": (
        Action("Cost by order size, or stock", "switch('stock')", "right,left", "cost/stock"),
        Action("The paper's Figure 3", "switch('figure')", "f", "Figure 3"),
        Action("Units, days or years along the axis", "next_axis", "x", "axis"),
        Action("The paper's curve beside ours", "switch('approximate')", "p", "paper's curve"),
    ),
    "whatif": (
        Action("Vary another value", "turn", "left/right", "vary"),
        Action("Pick the value to vary", "pick", "v", "pick"),
        Action("The paper's answer beside ours", "paper", "p", "paper's answer"),
    ),
    "compare": (
        Action("Add a quote for this item", "add", "a", "add quote"),
        Action("Try a counter-offer, with nothing saved", "counter", "w", "counter-offer"),
        Action("Drop the counter-offers", "reset", "r", "reset"),
        Action("Write the brief: a page for whoever signs", "export", "e", "brief"),
        Action("Add a saved supplier to the ranking, or drop one", "pick", "c", "suppliers"),
    ),
    "orders": (
        Action("Placed orders, the next one, and the later ones", "turn", "left/right", "order"),
        Action("Count, from the marked item down", "count", "u", "count"),
        Action("Drop the marked line; the rest is planned around it", "drop", "x", "drop"),
        Action("Drop your changes to the next order", "reset", "r", "reset"),
        Action("Cap the next order at a budget", "orders.set_budget", "dollar_sign", "budget"),
        Action("Top up to a tier, or buy only what is needed", "orders.switch_top_up", "T"),
        Action("Show only the order's lines, or every item", "filter", "f", "lines only"),
        Action("Why this order, and every warning", "orders.explain", "w", "why"),
        Action("Why this line: its sales, a pack fewer or more", "why_line", "space", "sales"),
        Action("Export the purchase order", "orders.export", "e", "export"),
        Action("Place the order", "orders.place", "p", "place"),
        Action("Receive a delivery that came whole", "placed_orders.receive", "g", "came"),
        Action(
            "Receive one as billed, or add its invoice",
            "placed_orders.receive_short",
            "G",
            "as billed",
        ),
        Action("Give a late delivery another date", "placed_orders.move_delivery", "v", "late"),
        Action("Pay a bill", "placed_orders.pay", "b", "paid"),
        Action("Pay part of a bill", "placed_orders.pay_part", "B", "part paid"),
        Action("A credit note, or goods sent back", "placed_orders.refund", "C", "credit"),
        Action("Cancel this placed order", "placed_orders.cancel", "c", "cancel"),
        Action("Undo this order's last entry, or else your own", "placed_orders.undo", "z", "undo"),
        Action("Events: what the sales records cannot know", "events.browse", "y", "events"),
    ),
}


def hints_on(tab: str, keys: Iterable[str]) -> tuple[str, ...]:
    """Each is a key as it is shown, which gets its words here, or else a whole hint."""
    words = {action.shown: action.hint for action in (*ACTIONS, *TAB_ACTIONS.get(tab, ()))}
    return tuple(key if " " in key else f"{key} {words[key]}" for key in keys)
