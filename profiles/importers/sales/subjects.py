"""What the rows of a sales sheet are about: which item, in what unit, and whether it was sold."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from profiles.errors import first_few
from profiles.importers.labels import label_in, without_shared_codes
from profiles.importers.sales.schema import Measure, measure_named
from profiles.supplier.matching import Label, Matcher
from profiles.tables.cells import is_blank, rough_number, text_in, unit_in, yes_or_no
from profiles.tables.columns import SheetQuestion, mapping
from profiles.tables.sheet import Sheet
from profiles.tables.words import denies, says, vocabulary, word_set, words_of

_SOLD = word_set(vocabulary("cells")["sold"])
_STANDS = _SOLD | word_set(vocabulary("cells")["settled"])
_REMARK = re.compile(r"(.+) \((\w+)\)")  # as Square writes: Plum jam (Voided)
_OF_THE_LABEL = ("name", "code", "variant", "supplier")
_AS_SALES = "others are sales"


class Subject(NamedTuple):
    label: Label | None  # None for a total, or a row that names no item
    unit: str
    location: str  # the shop or the store room
    measure: Measure  # what its quantity counts
    reason: str  # as the sheet words it, if that is no sale


def read_subjects(
    sheet: Sheet,
    rows: Sequence[Mapping[str, str]],
    matcher: Matcher,
    is_item: Callable[[Label], bool],
) -> list[Subject]:
    """From each one's cells by field."""
    types = _types(sheet, {cells.get("type", "") for cells in rows})
    statuses = _statuses({cells.get("status", "") for cells in rows})

    def subject(cells: Mapping[str, str]) -> Subject:
        name, code, variant, vendor = (cells.get(key, "") for key in _OF_THE_LABEL)
        kind, status, void = (cells.get(key, "") for key in ("type", "status", "void"))
        in_header = Measure(cells.get("measure", Measure.SOLD))
        signs = [(in_header, ""), (types[kind], kind), (statuses[status], status)]
        # A date or a reason counts as a tick too.
        stands = is_blank(void) or yes_or_no(void) is False or denies(void) or void == "정상"
        if not stands and rough_number(void) != 0:
            signs.append((Measure.VOIDED, "voided"))
        remark = _REMARK.fullmatch(name.strip())
        if remark and says(remark[2], "voided") and not matcher.has_name(name):
            name = remark[1]
            signs.append((Measure.VOIDED, remark[2]))
        label = label_in(name, code, vendor, *variant.split(" / "))
        unit, place = unit_in(cells.get("unit", "")), text_in(cells.get("location", ""))
        return Subject(label if is_item(label) else None, unit, place, *_verdict(signs))

    subjects = list(map(subject, rows))
    labels = without_shared_codes(filter(None, (each.label for each in subjects)), matcher)
    return [each._replace(label=each.label and labels[each.label]) for each in subjects]


def unknown_statuses(rows: Sequence[Mapping[str, str]]) -> list[str]:
    """A notice of those that are counted as sales only because nothing says otherwise."""
    statuses = _statuses({cells.get("status", "") for cells in rows})
    sales = (text for text, measure in statuses.items() if measure is Measure.SOLD)
    parts = {part.strip() for text in sales for part in text.split(" / ")}
    strange = (part for part in parts if part and _STANDS.isdisjoint(words_of(part)))
    unknown = sorted(part for part in strange if not says(part, "partly"))
    return [f"rows whose status is {first_few(unknown, 8)} are counted as sales"] * bool(unknown)


def _verdict(signs: Sequence[tuple[Measure, str]]) -> tuple[Measure, str]:
    """The first sign that the row is no sale. A refund or waste that was voided is nothing."""
    found = {each: text.strip().lower() for each, text in signs if each is not Measure.SOLD}
    if Measure.VOIDED in found and len(found) > 1:
        return Measure.OTHER, " ".join(reversed(found.values())).strip()
    return next(iter(found.items()), (Measure.SOLD, ""))


def _types(sheet: Sheet, texts: Iterable[str]) -> dict[str, Measure]:
    """A Type column may as well hold Bread and Cakes, so most words count only beside Sale."""
    types = {text: _type(text) for text in texts}
    if not any(measure is Measure.SOLD and text.strip() for text, measure in types.items()):
        undone = (text for text in types if says(text, "voided", "refunded", "returned"))
        certain = (*undone, *(text for text in types if types[text] is Measure.WASTED))
        return dict.fromkeys(types, Measure.SOLD) | {t: types[t] or Measure.SOLD for t in certain}
    column, unknown = sheet.columns["type"], sorted(text for text in types if not types[text])
    if unknown and not column.mapped:
        answers = {"sales": _AS_SALES, "no sales": ""}
        raise SheetQuestion(
            f"Are the rows of type {first_few(unknown, 8)} sales?",
            {what: mapping("type", column, sheet.sample, how) for what, how in answers.items()},
        )
    others = Measure.SOLD if _AS_SALES in column.described else Measure.OTHER
    return {text: measure or others for text, measure in types.items()}


def _type(text: str) -> Measure | None:
    if says(text, "voided"):
        return Measure.VOIDED
    if says(text, "refunded", "returned", "credited"):
        return Measure.RETURNED
    if _STANDS.issuperset(words_of(text)):
        return Measure.SOLD
    return Measure.OTHER if says(text, "moved") else measure_named(text)


def _statuses(texts: Collection[str]) -> dict[str, Measure]:
    """An order is a sale in any state but a few. Beside Sold, a status may be what a type is."""
    are_types = any(_SOLD.issuperset(words_of(text) or "?") for text in texts)

    def status(text: str) -> Measure:
        if says(text, "partly"):
            return Measure.VOIDED if says(text, "voided") else Measure.SOLD
        if any(says(part, "voided", "refunded") for part in text.split(" / ")):
            return Measure.VOIDED
        if says(text, "returned"):
            return Measure.RETURNED
        measure = measure_named(text)
        is_only_waste = measure is Measure.WASTED and len(set(texts) - {""}) == 1
        return measure if measure and (are_types or is_only_waste) else Measure.SOLD

    return {text: status(text) for text in texts}
