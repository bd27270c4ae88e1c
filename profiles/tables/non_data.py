"""Rows that are no items: totals, headings, footers and other tables."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from math import isclose

from profiles.tables.blocks import Block
from profiles.tables.cells import has_figure, is_blank, rough_number
from profiles.tables.schema import Column

TOTAL, HEADER, NOTE = "a total", "a header", "a heading or a note"
FOOTER, OTHER_TABLE = "under the table", "in another table"

_LONG_RUN, _LONGEST_LABEL, _LONGEST_NAME_IN_WORDS, _CAPTIONS = 20, 200, 7, 3
# Some part of every total's label, so that a whole column can be cleared at a glance.
_SIGNS = ("total", "totaal", "sum", "gesamt", "average", "합계", "소계", "合计", "合計", "小計")
_WORD = r"(?:(?:grand|sub|sous|overall|net)[ -]?)?tota+l[se]?|(?:zwischen|gesamt)?summe"
_TOTAL = re.compile(
    rf"^\W*(?:{_WORD}|{'|'.join(_SIGNS)})(?: (?:g[eé]n[eé]ral|items|all|result))?\W*"
    r"(?:\d+ items\W*)?$|\b(?:grand|sub)[ -]?total|\btotals? for\b|\btotals?:",
    re.IGNORECASE,
)
_OF_A_GROUP = re.compile(
    rf"\W*(?:{_WORD})\b(?: of)?\W*(.+?)\W*|\W*(.+?)\W+(?:{_WORD})\W*", re.IGNORECASE
)
_REMARK = re.compile(
    r"^[*#=_(©-]|:$|: |\b(?:generated|printed|exported|prepared|updated|report|page \d|notes?|"
    r"source|prices?|vat|confidential|end of|basis|rows?|records?)\b",
    re.IGNORECASE,
)


def is_total(label: str) -> bool:
    """Whether a label says so beyond doubt.

    >>> [is_total(label) for label in ("TOTAL:", "Dairy subtotal", "Total cereal")]
    [True, True, False]
    """
    return len(label) < _LONGEST_LABEL and _TOTAL.search(label) is not None


def _group_totalled(label: str) -> str:
    """What a label would be the total of, if it were one: Total Dairy, Colgate Total."""
    match = _OF_A_GROUP.fullmatch(label) if len(label) < _LONGEST_LABEL else None
    return (match[1] or match[2]).casefold() if match else ""


class NonData:
    """The search of one block. Rows and columns go by their positions in it."""

    def __init__(
        self, header: Sequence[str], columns: Mapping[str, Column], figures: list[int], block: Block
    ) -> None:
        self._header, self._figures, self._block = header, figures, block
        self._cells, self._size = block.cells, len(block.numbers)
        labels = [columns[key].position for key in ("name", "code") if key in columns]
        self._labels = labels or [n for n in (0,) if n not in figures]
        texts = [n for n in range(len(header)) if n not in figures][:_CAPTIONS]
        self._captions = list(dict.fromkeys((*self._labels, *texts)))  # where "Total" may stand
        self._found: dict[int, str] = {}  # from the top down
        self._sums: dict[int, list[float]] = {}

    def rows(self) -> dict[int, str]:
        """What each row that is no item is."""
        for row in self._doubtful_rows():
            if row not in self._found:
                self._judge(row)
        if self._block.is_last and self._figures:
            self._mark_footer()
        return dict(sorted(self._found.items()))

    def _doubtful_rows(self) -> list[int]:
        """Few rows need a closer look, and whole columns are cleared at once."""
        found, numbers = {0}, self._block.numbers
        for column in map(self._cells.__getitem__, self._captions):
            text = "\n".join(column).lower()
            if signs := [sign for sign in _SIGNS if sign in text]:
                has_sign = re.compile("|".join(signs), re.IGNORECASE).search
                found.update(row for row, cell in enumerate(column) if has_sign(cell))
        for position in (*self._labels[:1], *self._figures[:1]):
            column, title = self._cells[position], self._header[position]
            if not all(column) or title in column:
                found.update(row for row, cell in enumerate(column) if cell in ("", title))
        if numbers[-1] - numbers[0] >= self._size:
            found.update(filter(self._follows_gap, range(self._size)))
        return sorted(found)

    def _judge(self, row: int) -> None:
        if self._repeats_header(row):
            self._found[row] = HEADER
        elif self._is_total(row):
            self._found[row] = TOTAL
            if row + 1 < self._size and self._starts_table(row + 1):
                self._mark_table(row + 1)
        elif self._figures and not self._has_figures(row):
            if self._follows_gap(row) and self._starts_table(row):
                self._mark_table(row)
            elif self._is_note(row):
                self._found[row] = NOTE

    def _is_total(self, row: int) -> bool:
        """Total Dairy closes a group, but Total cereal is one more item."""
        names, run = self._names(row), range(next(reversed(self._found), -1) + 1, row)
        if not names:
            texts = self._filled(row).values()
            if any(is_total(text) or (self._labels and _group_totalled(text)) for text in texts):
                return True
            return len(run) > 1 and all(map(self._label, run[-2:])) and self._adds_up(row, run)
        if any(map(is_total, names)):  # an item that is called Total has a code of its own
            return not (names[1:] and re.search(r"\d", names[1]) and not is_total(names[1]))
        group = _group_totalled(names[0])
        if (group or not self._holds(self._labels[0], row)) and self._heads_its_group(row, group):
            return True
        if not group and not any(is_total(self._cells[n][row]) for n in self._captions):
            return False
        if run and group and self._names_the_run(row, run, group):
            return True
        items = [n for n in range(max(row - _LONG_RUN, 0), row) if n not in self._found]
        lacks = (  # a code or a number, where all the items above have one
            not self._cells[n][row].strip() and all(self._holds(n, item) for item in items)
            for n in (*self._labels, *self._figures[:3])
        )
        return (bool(items) and any(lacks)) or self._adds_up(row, run)

    def _names_the_run(self, row: int, run: range, group: str) -> bool:
        """Whether the group is the heading of the rows above, or their category or vendor."""
        if run.start and group == self._label(run.start - 1).casefold():
            return True
        above = self._filled(row - 1)
        texts = (cell.casefold() for n, cell in above.items() if n not in self._labels)
        return group in texts and self._filled(row).keys() != above.keys()

    def _heads_its_group(self, row: int, group: str) -> bool:
        """Whether it stands over the rows of a category that it names, and adds them up.

        A row with a code and no name stands for any category that it has in common with them.
        """
        filled = self._filled(row)
        for position, cell in filled.items():
            is_group = cell.casefold() == group if group else not has_figure(cell)
            if is_group and position not in self._labels:
                column, stop = self._cells[position], row + 1
                while stop < self._size and column[stop].strip() == cell:
                    if not self._holds(self._labels[0], stop):
                        break
                    stop += 1
                run = range(row + 1, stop)
                figures = [n for n in filled if has_figure(filled[n])] if group else self._figures
                sums = [self._is_sum(n, row, run) for n in figures if self._added(n, run) > 0]
                return any(sums) if len(run) > 1 else bool(sums) and all(sums)
        return False

    def _adds_up(self, row: int, run: range) -> bool:
        """Whether any of its numbers is the sum of the run of items above, or of all of them."""
        for n in self._figures:
            if (stated := self._added(n, range(row, row + 1))) <= 0:
                continue
            if len(run) > _LONG_RUN and stated > self._added(n, run) > 0:
                return True  # the run began before these rows
            if len(run) > 1 and self._is_sum(n, row, run):
                return True
            if self._found and row - len(self._found) > 1:
                left_out = sum(self._added(n, range(each, each + 1)) for each in self._found)
                if isclose(stated, self._added(n, range(row)) - left_out, rel_tol=1e-3):
                    return True
        return False

    def _mark_footer(self) -> None:
        """After the last whole item: all that follows a total, and part-filled rows after a gap."""
        items: list[int] = []  # up to the first break, since what follows one may be a footer
        for row in range(min(self._size, _LONG_RUN)):
            if items and (row in self._found or self._follows_gap(row)):
                break
            items += [] if row in self._found else [row]
        expected = [
            position
            for position in (*self._labels[:1], *self._figures)
            if 2 * sum(self._holds(position, row) for row in items) > len(items)
        ]
        start = self._size
        while start and (
            start - 1 in self._found or not all(self._holds(n, start - 1) for n in expected)
        ):
            start -= 1
        after_total = after_gap = False
        for row in range(start or self._size, self._size):
            after_gap = after_gap or self._follows_gap(row)
            is_partial = len(self._filled(row)) <= min(2, len(expected) - 1) or not self._label(row)
            if after_total or (after_gap and is_partial):
                self._found.setdefault(row, FOOTER)
            after_total = after_total or self._found.get(row) == TOTAL

    def _starts_table(self, row: int) -> bool:
        """Whether a row is all titles, with some where this table has its numbers."""
        filled = self._filled(row)
        if self._repeats_header(row) or any(has_figure(t) or is_blank(t) for t in filled.values()):
            return False
        titles = {text for n, text in filled.items() if n in self._figures and text[0] != "#"}
        return len(titles) >= min(2, len(self._figures)) > 0

    def _mark_table(self, first: int) -> None:
        for row in range(first, self._size):
            if row > first and (self._follows_gap(row) or self._repeats_header(row)):
                return
            self._found[row] = OTHER_TABLE

    def _is_note(self, row: int) -> bool:
        """Of a row with no numbers: whether it is anything but an item that lacks them."""
        label, below = self._label(row), row + 1
        if not label or len(self._filled(row)) > 1:
            return not label and bool(self._labels)
        if _REMARK.search(label) or len(label.split()) > _LONGEST_NAME_IN_WORDS:
            return True
        if below == self._size or not self._has_figures(below):
            return False
        return (  # it stands apart from the item below it, as a heading does
            (self._follows_gap(row) and not self._follows_gap(below))
            or (label.isupper() and not self._label(below).isupper())
            or len(self._names(below)) > 1
            or self._found.get(row - 1) == TOTAL
            or self._is_sectioned
        )

    @cached_property
    def _is_sectioned(self) -> bool:
        """Whether the table opens with a name alone, and has totals or more such further down."""
        return len(self._filled(0)) == 1 and any(
            "total" in self._label(row).lower() or len(self._filled(row)) == 1
            for row in range(2, self._size - 1)
        )

    def _filled(self, row: int) -> dict[int, str]:
        return {n: cell for n, column in enumerate(self._cells) if (cell := column[row].strip())}

    def _names(self, row: int) -> list[str]:
        return [name for n in self._labels if (name := self._cells[n][row].strip())]

    def _label(self, row: int) -> str:
        return next(iter(self._names(row)), "")

    def _holds(self, position: int, row: int) -> bool:
        """Whether a cell has what its column is for."""
        cell = self._cells[position][row]
        return has_figure(cell) if position in self._figures else bool(cell.strip())

    def _has_figures(self, row: int) -> bool:
        return any(self._holds(position, row) for position in self._figures)

    def _follows_gap(self, row: int) -> bool:
        return row > 0 and self._block.numbers[row] > self._block.numbers[row - 1] + 1

    def _repeats_header(self, row: int) -> bool:
        header, used = self._header, (*self._labels, *self._figures)
        same = sum(self._cells[n][row] == header[n] != "" for n in used)
        return same >= min(2, len(header)) and all(
            cell == header[n].strip() or not has_figure(cell)
            for n, cell in self._filled(row).items()
        )

    def _is_sum(self, position: int, row: int, rows: range) -> bool:
        stated = self._added(position, range(row, row + 1))
        return isclose(stated, self._added(position, rows), rel_tol=1e-3)

    def _added(self, position: int, rows: range) -> float:
        """Roughly, since the decimal mark may not be settled yet."""
        if position not in self._sums:
            numbers = map(rough_number, self._cells[position])
            self._sums[position] = [0.0, *accumulate(n if abs(n) < 1e15 else 0 for n in numbers)]
        return self._sums[position][rows.stop] - self._sums[position][rows.start]
