"""Which columns say what item a row is, going by their values; and the labels that they give."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from profiles.errors import first_few
from profiles.supplier.matching import Label, Matcher, folded, label_of
from profiles.supplier.profile import Profile
from profiles.tables.cells import has_figure, text_in
from profiles.tables.columns import AmbiguousColumns
from profiles.tables.schema import Column
from profiles.tables.sheet import Block, Sheet
from profiles.tables.words import has_word, words_of

_A_CODE = re.compile(r"'?(?:[A-Z]{0,4}[-_]?\d[\w./+-]*|\d[\d ]+)")
_NOT_A_NAME = re.compile(r"(?:.*[,;]){4}|.{120}|https?:|www\.|\S+@\S+$|<p")  # a list, a link, prose
_NEVER_ITS_NAME = "category group department section modifier tag handle parent replaces"
_ABOUT_AN_ITEM = f"""{_NEVER_ITS_NAME} type brand manufacturer supplier origin note comment remark
    status location customer allergen url image id code unit size pack"""


def with_label_columns(sheet: Sheet, matcher: Matcher | None, *, is_list: bool = False) -> Sheet:
    """A column of known names or codes is that column, whatever its header.

    Failing those, the name is the column of distinct words. It is looked for in a price list, and
    wherever the headers give only codes or a list of ingredients.
    """
    columns, sample = dict(sheet.columns), sheet.sample
    tests = {"code": matcher.has_code, "name": matcher.has_name} if matcher else {}

    def is_known(key: str) -> bool:
        cells = sample.filled(columns[key].position) if key in columns.keys() & tests else ()
        return any(tests[key](text_in(cell)) for cell in cells)

    for key, test in tests.items() if not sheet.export else ():
        if not sheet.is_answered(key) and (known := _known(sheet, columns, key, test)):
            columns = {k: each for k, each in columns.items() if each.position != known.position}
            columns[key] = known
    is_settled = sheet.is_answered("name") or is_known("name")
    if not (is_settled or is_list) and is_known("code") and (name := columns.get("name")):
        pairs = sample.pairs(columns["code"].position, name.position)
        if words_of(name.header) == ("name",) and len(pairs) > 1.5 * len(dict(pairs)):
            del columns["name"]  # it is the order's, or the customer's
    is_settled |= not is_list and is_known("code")
    if not is_settled and (is_list or columns.keys() & {"name", "code"}):
        columns |= _in_words(sheet, columns)
    if matcher and "name" in columns and not ("variant" in columns or sheet.is_answered("variant")):
        columns |= _variant(sheet, columns, matcher)
    return replace(sheet, columns={k: columns[k] for k in sheet.schema.fields if k in columns})


def _known(
    sheet: Sheet, columns: dict[str, Column], key: str, is_known: Callable[[str], bool]
) -> Column | None:
    """Against the header's choice, it takes twice the matches, and no mere category of it."""
    sample, chosen = sheet.sample, columns.get(key)
    theirs = sample.filled(chosen.position) if chosen else []
    most, best = 2 * sum(map(is_known, {*map(text_in, theirs)})), None
    fixed = (k for k in columns if sheet.schema.fields[k].is_number or columns[k].mapped)
    taken = {columns[k].position for k in (*fixed, key, "name", "variant") if k in columns}
    if theirs:
        taken |= {n for n, text in enumerate(sheet.header) if has_word(text, _NEVER_ITS_NAME)}
    for n in (n for n in range(len(sheet.header)) if n not in taken | sheet.ignored):
        cells = list(map(text_in, sample.filled(n)))
        # Small numbers are some item's code by chance.
        found = sum(is_known(cell) for cell in set(cells) if cell[3:] or not has_figure(cell))
        if found > most and len(cells) >= max(0.8 * len(theirs), len(sample.rows) / 2):
            pairs = sample.pairs(chosen.position, n) if chosen else ()
            is_category = len(pairs) == len(set(theirs)) > len(set(cells))
            if not theirs or (2 * found >= len(set(cells)) and not is_category):
                most, best = found, sample.column(n)
    return best


def _in_words(sheet: Sheet, columns: dict[str, Column]) -> dict[str, Column]:
    sample, name = sheet.sample, columns.get("name")
    is_code = name is not None and sample.mostly(name.position, _A_CODE.fullmatch)
    if name and not (is_code or sample.mostly(name.position, _NOT_A_NAME.match)):
        return {}
    label = (name if is_code else None) or columns.get("code")
    items = len(set(sample.filled(label.position))) if label else len(sample.rows)
    used = {n for column in columns.values() for n in column.positions} | sheet.ignored
    others = (n for n, text in enumerate(sheet.header) if not has_word(text, _ABOUT_AN_ITEM))
    distinct = (n for n in others if n not in used and len(set(sample.filled(n))) > 0.6 * items)
    worded, matches = [n for n in distinct if _holds_names(sheet, n)], sheet.schema.matches
    said = {n: m.rank for n in worded for m in matches(sheet.header[n]) if m.key == "name"}
    if name and not (is_code or said or has_word(name.header, "ingredient")):
        return {}  # a distributor's names have as many commas
    if not said and worded[1:]:
        raise AmbiguousColumns("name", list(map(sample.column, worded)), sample, "name")
    if not worded:
        return {}
    best = sample.column(min(worded, key=lambda n: said.get(n, 1e9)))._replace(is_guess=not said)
    return {"name": best} | ({"code": name} if name and is_code and "code" not in columns else {})


def _holds_names(sheet: Sheet, position: int) -> bool:
    def is_name(cell: str) -> bool:
        has_words = re.search(r"[^\W\d_]{3}|[^\0-\u2e7f]", cell) is not None
        return has_words and not (_A_CODE.fullmatch(cell) or _NOT_A_NAME.match(cell))

    sample = sheet.sample
    is_figures = sample.mostly(position, re.compile(r"[\W\d]*\d[\W\d]*\w{0,7}").fullmatch)
    return sample.mostly(position, is_name) and not is_figures


def _variant(sheet: Sheet, columns: dict[str, Column], matcher: Matcher) -> dict[str, Column]:
    """Under any header, the words that make unknown names into items: Jam, and Large."""
    names, used = columns["name"].position, {column.position for column in columns.values()}
    unknown = {name for name in set(sheet.sample.filled(names)) if matcher.find(name) is None}
    for n in (n for n in sheet.unused if unknown and n not in used):
        pairs = sheet.sample.pairs(names, n)
        if any(matcher.has_name(f"{name}, {cell}") for name, cell in pairs if name in unknown):
            return {"variant": sheet.sample.column(n)}
    return {}


def label_in(name: str, code: str, vendor: str, *options: str) -> Label:
    """From a row's cells. An item may well be called NA."""
    texts = map(text_in, (code, *options))
    return label_of(text_in(name) or name.strip(), *texts, vendor=text_in(vendor))


def labels_in(sheet: Sheet, block: Block) -> list[Label]:
    """A variant's row may leave its name and vendor to the row above."""
    columns = [sheet.cells(block, key) for key in ("name", "code", "supplier")]
    variant, labels = sheet.columns.get("variant"), [Label()]
    columns += [block.cells[n] for n in variant.positions] if variant else []
    for name, code, vendor, *options in zip(*columns, strict=True):
        label, above = label_in(name, code, vendor, *options), labels[-1]
        if any(map(text_in, options)) and not label.name:
            label = label._replace(name=above.name, vendor=label.vendor or above.vendor)
        labels.append(label)
    return labels[1:]


def without_shared_codes(
    labels: Iterable[Label], matcher: Matcher | None = None
) -> dict[Label, Label]:
    """Each label as it is to be read: a code that stands for several names is no code.

    It stays if the `matcher` knows it, since that can tell a line that was renamed.
    """
    distinct, names = dict.fromkeys(labels), defaultdict[tuple[str, str], set[str]](set)
    for label in (label for label in distinct if label.code and label.name):
        if not (matcher and matcher.has_code(label.code)):
            names[label.vendor, label.code].add(folded(label.full_name))
    shared = {key for key, its in names.items() if len(its) > 1}
    return {k: k._replace(code="") if (k.vendor, k.code) in shared else k for k in distinct}


def summed_variants(places: Iterable[tuple[Label, int]], profile: Profile) -> Iterator[str]:
    """A notice of the items that several variants are added up to."""
    variants: defaultdict[int, set[str]] = defaultdict(set)
    for label, place in places:
        variants[place].add(label.variant)
    if summed := [profile.items[place].name for place, its in variants.items() if len(its) > 1]:
        names = first_few(summed, 5)
        yield f"the variants of {names} have no items of their own, so they are added up"
