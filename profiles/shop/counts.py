"""One item's stock, as it was counted."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple, Self

from engine import Item


class Batch(NamedTuple):
    quantity: float
    expires: date | None = None


class ScheduledReceipt(NamedTuple):
    """Goods that a stock sheet shows as on order, beyond what the book still expects."""

    quantity: float
    arrives: date
    order: str = ""  # the key of an overdue order that these may be the goods of


class Counted(NamedTuple):
    """An item's stock at the start of a day, before that day's delivery."""

    item: str
    code: str
    unit: str
    day: date
    batches: tuple[Batch, ...]  # none where a sheet says only what is on order
    coming: tuple[ScheduledReceipt, ...] | None = None  # None leaves what an earlier count said
    pack_size: float | None = None  # None where it is not known
    includes: tuple[str, ...] = ()  # keys of orders that are in it, whichever day they came
    doubts: tuple[str, ...] = ()  # keys of orders that it does not seem to agree with

    @classmethod
    def of(
        cls,
        item: Item,
        day: date,
        batches: Iterable[Batch],
        coming: tuple[ScheduledReceipt, ...] | None = None,
    ) -> Self:
        pack = item.pack_size or 1.0
        return cls(item.name, item.code, item.unit, day, tuple(batches), coming, pack)

    @property
    def quantity(self) -> float:
        return sum(batch.quantity for batch in self.batches)

    def forgetting(self, key: str) -> Self:
        """Without what was inferred about an order."""
        return self._replace(
            includes=tuple(each for each in self.includes if each != key),
            doubts=tuple(each for each in self.doubts if each != key),
        )

    def dated_by(self, last: "Counted", delivered: float) -> Self:
        """With the expiry dates of the last count that must still hold.

        Stock sells oldest first, so what was not `delivered` since is that count's freshest.
        """
        whole, *others = self.batches
        good = [batch for batch in last.batches if (batch.expires or date.max) > self.day]
        old = whole.quantity - delivered
        if others or whole.expires or not 0 < old <= sum(batch.quantity for batch in good):
            return self
        dated = []
        for batch in sorted(good, key=lambda batch: batch.expires or date.max, reverse=True):
            share = min(old, batch.quantity)
            old -= share
            if share and batch.expires:
                dated.append(Batch(share, batch.expires))
        rest = whole.quantity - sum(batch.quantity for batch in dated)
        return self._replace(batches=(*dated, Batch(rest)) if rest > 0 else tuple(dated))
