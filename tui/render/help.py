"""The help page."""

from collections.abc import Sequence

from rich.console import Group, RenderableType

from profiles.values.fields import FIELDS
from tui.render.tables import facts
from tui.render.text import heading, say

_GETTING_AROUND = (
    ("1-8", "Pick a tab"),
    ("enter", "Edit a form; then enter, tab, up or down for another field"),
    ("esc", "Leave a field, so that letters and digits are keys again"),
    ("← →", "Back and next in 4 Steps; home and end are first and last"),
    ("v, l, p", "In 4 Steps: the outline; a lesson for each branch; the paper's Table 1"),
    ("up, down", "Scroll; pgup and pgdn go by a page"),
)
_COMPARE_KEYS = (
    ("a", "Add a quote for this item"),
    ("w, r", "Try a counter-offer, with nothing saved; go back to the quotes"),
    ("e", "Write the brief: a page for whoever signs"),
    ("c", "Add a saved supplier to the ranking, or drop one"),
)
_ORDERS_KEYS = (
    ("← →", "Placed orders, the next one, and the later ones"),
    ("u", "Type counts down the list; esc records them"),
    ("l", "Load sales, stock or a price list"),
    ("enter, x", "Change the marked line, or drop it; the rest is planned around it"),
    ("r", "Drop your changes to the lines"),
    ("f", "Show only the order's lines, or every item again"),
    ("w", "Why this order, and every warning"),
    ("space", "Why this line: its expected sales, and a pack fewer or more"),
    ("p, e", "Record the order as placed; export it as a purchase order"),
    ("g, G", "The goods came: whole; or short, perhaps with a backorder"),
    ("v, c", "A delivery is late: give it another date; cancel it"),
    ("b", "A bill is paid"),
    ("z", "Undo the last thing done to this placed order, or else your last entry"),
    ("y", "Events: demand that the sales records cannot know"),
)
_OTHER_KEYS = (("s", "Move to the sidebar, on a wide terminal"), ("^z", "Suspend; ^ means Ctrl"))
SYMBOLS = (
    ("T, Q", "The cycle (years from one order to the next), and the order's size."),
    ("v, tc", "The amount at which a tier starts, and its credit in years. j numbers the tiers."),
    ("l", "A break: the cycle of an order that just reaches the next tier."),
    ("Case 1", "The credit ends first. TC1,j is tier j's cost a year, least at the cycle T1,j."),
    (
        "Case 2",
        "The stock ends first. TC2,j is the cost, least at T2 (the paper's T2,j, for all j).",
    ),
    ("m, k, n", "The number of tiers; the first whose credit outlasts T2; the one T2 is in."),
)
_TERMS = (
    ("(6), eq. 6", "Equations and properties are numbered as in the paper."),
    ("EOQ", "The plain economic order quantity, which ignores credit and spoilage."),
)
_ASSUMPTIONS = (
    "Demand is steady and known, and you never run short.",
    "Stock spoils at a constant rate. A year is 365 days.",
    "Tabs 1 to 7 take each item alone. On 8 Orders, the whole invoice counts toward a tier.",
    "Until the invoice is due, the purchase cost of what you sell earns interest. "
    "After that, stock on hand costs you the cost of capital.",
    "The steps are Seong-Whan Shinn's (2002). They approximate spoilage; the order does not.",
)


def help_page(keys: Sequence[tuple[str, str]], *, symbols_first: bool = False) -> RenderableType:
    fields = [
        (field.symbol, f"{field.label}. {field.help}") for field in FIELDS.values() if field.symbol
    ]
    symbols = Group(heading("Symbols"), facts([*SYMBOLS, *fields, *_TERMS]), "")
    all_keys = Group(
        heading("Keys"),
        facts([*_GETTING_AROUND, *keys, *_OTHER_KEYS]),
        "",
        heading("On 7 Compare"),
        facts(_COMPARE_KEYS),
        "",
        heading("On 8 Orders"),
        facts(_ORDERS_KEYS),
        "",
    )
    return Group(
        *((symbols, all_keys) if symbols_first else (all_keys, symbols)),
        heading("Assumptions"),
        facts([("-", say(assumption)) for assumption in _ASSUMPTIONS]),
    )
