"""All that a planner can record, with its rules. The app and the commands both call these.

Each works on a shop from `ShopFolder.recording`, which saves what they record, or else nothing.
Learning is in till.py, and taking back in undoing.py.
"""

from profiles.shop.actions.bills import bill, pay, pay_part, payments_for, refund
from profiles.shop.actions.orders import cancel, correct, move, place, receive, send, withdraw
from profiles.shop.actions.stock import count, say_if_counted, waste

__all__ = [
    "bill", "cancel", "correct", "count", "move", "pay", "pay_part", "payments_for", "place",
    "receive", "refund", "say_if_counted", "send", "waste", "withdraw",
]  # fmt: skip
