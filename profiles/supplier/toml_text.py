"""A profile's TOML as a table, with mistakes explained and oversized files refused early."""

import re
from typing import Any

import tomli

from profiles.errors import InputError
from profiles.supplier.profile import check_counts

_MOST_VALUES = 1_000_000  # more than the largest profile has room for
_TOO_DEEP = (
    "this is nested too deep for a profile: only its defaults, tiers, items and events belong"
)

# A closing quote is optional, so that one pass is enough even over broken text.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
_LIST_HEADER = re.compile(r"^[ \t]*\[\[[ \t]*(tiers|items|events)[ \t]*\]\]", re.I | re.MULTILINE)
_LONG_DOTTED_KEY = re.compile(r"(?:\.[\w \t-]++){16}")


def has_comments(text: str) -> bool:
    return "#" in text and any(token[0] == "#" for token in _STRING_OR_COMMENT.findall(text))


def load(text: str) -> dict[str, Any]:
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    # tomli is slow on very many values or dots, so count those outside strings first.
    syntax = _STRING_OR_COMMENT.sub("s", text)
    headers = _LIST_HEADER.findall(syntax)
    lowered = [header.lower() for header in headers]
    check_counts(lowered.count("tiers"), lowered.count("items"), lowered.count("events"))
    if _LONG_DOTTED_KEY.search(syntax) or "[" * 16 in syntax:
        raise InputError(_TOO_DEEP)
    if sum(map(syntax.count, "=,[")) > _MOST_VALUES:
        raise InputError("this holds far more values than a profile can")
    if headers != lowered:
        text = _LIST_HEADER.sub(lambda header: header[0].lower(), text)
    try:
        return tomli.loads(text)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError as error:
        raise InputError(_syntax_message(text, str(error))) from None


def _syntax_message(text: str, complaint: str) -> str:
    lines = text.rstrip().split("\n")
    found = re.search(r"\(at line (\d+)", complaint)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()
    if curly := "".join(dict.fromkeys(re.findall("[“”„‘’]", line))):
        why = f'has curly quotes ({curly}) from a word processor: retype them as straight ones (")'
    elif re.search("[\xa0\u2000-\u200b\u202f\u3000]", lines[number - 1]):
        why = "has a no-break or other special space: retype it as a plain one"
    elif re.match(r"[\w-]+\s*=\s*[^\s\"'\[{]", line) and "overwrite" not in complaint:
        why = "is not valid TOML: put quotes around any value that is not a plain number"
    else:
        why = f"is not valid TOML: {complaint.partition(' (at ')[0].lower()}"
    return f"line {number} {why}: {line[:80]}"
