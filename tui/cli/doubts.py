"""Questions that a count raises: asked at a terminal, and else left with the way to answer."""

import shlex
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from profiles.errors import InputError
from profiles.shop import actions
from profiles.shop.counting import Doubt, doubts_about, wild_among
from profiles.shop.entries import Count
from profiles.shop.shelf import Stock
from profiles.shop.shop import Goods
from profiles.values.dates import date_near
from tui.cli.session import Session, complain
from tui.render.figures import Dates
from tui.render.orders.book_words import doubt_question, doubt_reason
from tui.render.orders.stock import timing_notes, wild_words
from tui.render.text import visible


def can_ask(about: Sequence[object]) -> bool:
    return bool(about and sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())


def agrees(question: str) -> bool:
    return _answer(f"{question} y or n; Enter for no:") in ("y", "yes")


def ask_about_counts(
    session: Session, goods: Goods, counts: list[Count], after: bool | None
) -> tuple[list[Count], bool | None]:
    """The counts to take, and whether they were after the delivery. `goods` is not to be saved.

    What became of a missing order is recorded at once.
    """
    tried, day, dropped = actions.count(goods, counts, after), Dates(session.today), set()
    doubts = doubts_about(goods)
    for _, doubt in doubts:
        complain(doubt_reason(doubt, day))
    for account, doubt in doubts:
        if doubt.is_missing:
            _ask_if_it_came(session, account.path, doubt)
        elif answer := _answer(f"{doubt_question(doubt, day)} y or n; Enter for no:"):
            after = answer in ("y", "yes")
    for count, item in wild_among(tried, goods.profile, [doubt for _, doubt in doubts]):
        if not agrees(f"{wild_words(count, item)} Take it?"):
            dropped.add(count.item)
    return [count for count in counts if count.item not in dropped], after


def count_notices(
    goods: Goods, stocks: Mapping[str, Stock], counts: Sequence[Count], most_names: int | None
) -> Iterator[str]:
    """What became of these counts, and how to answer each open question."""
    today = goods.shop.today
    yield from timing_notes(goods, counts, stocks, most_names)
    doubts = doubts_about(goods, list(stocks.values()))
    for account, doubt in doubts:
        day, supplier = doubt.order.delivery, shlex.quote(account.path.stem)
        if doubt.is_missing:
            receive = f"creditlot receive {supplier} {day}"
            yield (
                f"if the order for {day} has not come: `{receive} --late DATE`, or `creditlot "
                f"stock {supplier} --cancel {day}`. If it came on its day: `{receive} --on {day}`."
            )
        else:
            yield (
                f"the delivery of {doubt.counted} was added to that day's count. If it was counted "
                "already, give the count again with --after-delivery."
            )
    for key in {
        key: 0 for count in counts for key, due in count.holds if due == count.day == today
    }:
        yield (
            f"today's delivery, {key}, is taken as counted, so it was not added. If the "
            "count was made before it came, give the count again with --before-delivery."
        )
    for count, item in wild_among(counts, goods.profile, [doubt for _, doubt in doubts])[
        :most_names
    ]:
        yield f"{wild_words(count, item)} If that is a slip, count it again."


def _ask_if_it_came(session: Session, path: Path, doubt: Doubt) -> None:
    today, order = session.today, doubt.order
    prompt = f"{doubt_question(doubt, Dates(today))} y or n; Enter to leave it open:"
    while answer := _answer(prompt):
        if answer in ("n", "no"):
            prompt = "When will it come? A date, or c if it is cancelled:"
            continue
        try:
            with session.library.shop(path).recording_for(path, today) as account:
                if answer in ("y", "yes"):
                    actions.receive(account, [order], order.delivery)
                elif answer == "c":
                    actions.cancel(account, order)
                else:
                    actions.move(
                        account, [order], today if answer == "today" else date_near(answer, today)
                    )
        except InputError as error:
            complain(error)
        else:
            return


def _answer(prompt: str) -> str:
    print(visible(prompt), end=" ", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower()
