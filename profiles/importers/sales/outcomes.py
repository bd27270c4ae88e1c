"""The account of a sales sheet's rows: which are used, and why the others are not."""

from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Ints
from profiles.errors import InputError, Message

_MOST_BAD_SHARE, _FEW_ROWS = 0.1, 5  # with more bad rows than both, the sheet is being misread
_MOST_FAULTS = 100


class RowOutcome(IntEnum):
    """What became of a row, or in a wide layout, of a figure."""

    USED = 0
    EMPTY = auto()
    NO_ITEM = auto()  # a total, a footer or a repeated header
    LATE = auto()  # dated after today
    KEPT = auto()  # timed within hours that are on record, of which the sheet has only a part
    VOIDED = auto()  # or cancelled, failed or refunded
    OTHER_TYPE = auto()  # such as a delivery
    UNMATCHED = auto()  # of other goods, which show only when the shop was open
    BAD = auto()


class Fault(NamedTuple):
    entries: Ints
    text: str
    may_be_many: bool = False  # without showing that the sheet is misread


class Outcomes:
    """Arrays have an entry for each of the scan's."""

    def __init__(self, rows: Ints) -> None:
        self._rows = rows  # as a spreadsheet counts them
        self._outcome = np.zeros(rows.size, np.int8)
        self._faults: list[Fault] = []

    def used(self) -> Bools:
        return np.equal(self._outcome, RowOutcome.USED)

    def count(self, outcome: RowOutcome) -> int:
        return int(np.count_nonzero(self._outcome == outcome))

    def leave_out(self, chosen: Bools, outcome: RowOutcome) -> None:
        """A row keeps the first reason that it gets."""
        self._outcome[self.used() & chosen] = outcome

    def reject(self, fault: Fault) -> None:
        if fault.entries.size:
            self._outcome[fault.entries] = RowOutcome.BAD
            self._faults.append(fault)

    def require_readable(self) -> None:
        """An item's unit can be mended later. Many other faults show that the sheet is misread."""
        if (nameless := self.count(RowOutcome.NO_ITEM)) > max(self._rows.size / 2, _FEW_ROWS):
            raise InputError(f"{nameless:,} rows name no item: repeat its name or code in each")
        bad = sum(fault.entries.size for fault in self._faults if not fault.may_be_many)
        is_all_bad = self._faults and not self.used().any()
        if is_all_bad or bad > max(_MOST_BAD_SHARE * self._rows.size, _FEW_ROWS):
            count = self.count(RowOutcome.BAD)
            raise InputError(f"{count:,} rows cannot be read: ", self.fault_lines()[0])

    def fault_lines(self) -> list[str]:
        faults = sorted(self._faults, key=lambda fault: self._rows[fault.entries].min())
        return list(map(self.line, faults[:_MOST_FAULTS]))

    def line(self, fault: Fault) -> str:
        more = f" and {fault.entries.size - 1:,} more" if fault.entries.size > 1 else ""
        return Message(f"row {self._rows[fault.entries].min()}{more}: ", fault.text)
