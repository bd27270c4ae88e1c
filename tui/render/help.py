"""The help page."""

from collections.abc import Mapping, Sequence

from rich.console import Group, RenderableType

from profiles.values.fields import FIELDS
from tui.render.tables import facts
from tui.render.text import heading, say

EVERYWHERE = "Keys"
_GETTING_AROUND = (
    ("1-8", "Pick a tab"),
    ("enter", "Edit a form or the marked line; then enter, tab, up or down for another field"),
    ("esc", "Leave a field, so that letters and digits are keys again"),
    ("up, down", "Scroll; pgup and pgdn go by a page"),
    ("s", "Move to the sidebar, on a wide terminal"),
    ("^z", "Suspend; ^ means Ctrl"),
)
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


def help_page(
    keys: Mapping[str, Sequence[tuple[str, str]]], *, symbols_first: bool = False
) -> RenderableType:
    fields = [
        (field.symbol, f"{field.label}. {field.help}") for field in FIELDS.values() if field.symbol
    ]
    symbols = Group(heading("Symbols"), facts([*SYMBOLS, *fields, *_TERMS]), "")
    sections = {**keys, EVERYWHERE: [*_GETTING_AROUND, *keys[EVERYWHERE]]}
    all_keys = Group(*(Group(heading(title), facts(rows), "") for title, rows in sections.items()))
    return Group(
        *((symbols, all_keys) if symbols_first else (all_keys, symbols)),
        heading("Assumptions"),
        facts([("-", say(assumption)) for assumption in _ASSUMPTIONS]),
    )
