"""Questions that a count raises: asked at a terminal, and else left with the way to answer."""

import shlex
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from profiles.errors import InputError
from profiles.shop.book import Book
from profiles.shop.book_file import BookFile
from profiles.shop.counting import Doubt, doubts_in, outdated, record_counts
from profiles.shop.counts import Counted
from profiles.shop.planning import SupplierPlan
from profiles.supplier.profile import Profile
from profiles.values.dates import date_near
from tui.cli.messages import complain
from tui.render.figures import Dates
from tui.render.orders.book_words import doubt_question, doubt_reason
from tui.render.text import some, visible


def can_ask(counts: Sequence[Counted]) -> bool:
    return bool(counts and sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())


def ask_about_counts(
    file: BookFile, profile: Profile, counts: Sequence[Counted], today: date, after: bool | None
) -> bool | None:
    """Record what became of missing orders, and give whether the count was after the delivery."""
    for doubt in doubts_in(record_counts(file.read(), profile, counts, today, after), today):
        complain(doubt_reason(doubt, Dates(today)))
        question = doubt_question(doubt, Dates(today))
        if doubt.is_missing:
            _ask_if_it_came(file, doubt, question, today)
        elif answer := _answer(f"{question} y or n; Enter for no:"):
            after = answer in ("y", "yes")
    return after


def count_notices(
    planned: SupplierPlan, counts: Sequence[Counted], name: str, most_names: int | None
) -> Iterator[str]:
    """What became of these counts, and how to answer each open question."""
    book, today = planned.book, planned.today
    if older := [count.item for count in outdated(book, counts, today)]:
        yield f"the sheet's count is older than the book's, which stays: {some(older, most_names)}."
    for doubt in planned.doubts:
        day, supplier = doubt.order.delivery, shlex.quote(name)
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
    included = {key for count in book.counts if count.day == today for key in count.includes}
    for order in book.placed if counts else ():
        if order.arrival == today and order.key in included:
            yield (
                f"today's delivery, {order.key}, is taken as counted, so it was not added. If the "
                "count was made before it came, give the count again with --before-delivery."
            )


def _ask_if_it_came(file: BookFile, doubt: Doubt, question: str, today: date) -> None:
    prompt = f"{question} y or n; Enter to leave it open:"
    while answer := _answer(prompt):
        if answer in ("n", "no"):
            prompt = "When will it come? A date, or c if it is cancelled:"
            continue
        try:
            file.change(lambda book: _answered(book, doubt, answer, today), today)
        except InputError as error:
            complain(error)
        else:
            return


def _answered(book: Book, doubt: Doubt, answer: str, today: date) -> Book:
    order = book.current(doubt.order)
    if answer in ("y", "yes"):
        return book.receiving(order, order.delivery)
    if answer == "c":
        return book.correcting(order, replace(order, cancelled=True))
    return book.moving(order, today if answer == "today" else date_near(answer, today))


def _answer(prompt: str) -> str:
    print(visible(prompt), end=" ", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower()
