"""The errors and notices that people see.

A message may point to an `Option` or a `Task`. It keeps them as typed parts, and
tui/render/advice.py words them: as flags and commands, or as the app's fields and keys.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, NamedTuple, Self


class Option(NamedTuple):
    """Something that the planner can give: a `field`'s column or value, the decimal mark, ..."""

    name: Literal[
        "column", "value", "worksheet", "decimal", "encoding", "dates", "supplier", "today", "trust"
    ]
    value: str | None = None  # None leaves it to the planner
    field: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, (self.field, self.name, self.value)))


class Task:
    """Another job that the planner can start."""

    def __init__(
        self,
        name: Literal[
            "log", "undo", "learn", "stock", "batch", "order", "new supplier", "list suppliers"
        ],
        *arguments: str,
    ) -> None:
        self.name, self.arguments = name, arguments

    def __str__(self) -> str:
        return self.name


class Message(str):
    """Text in neutral words, which remembers the parts that it was made of.

    >>> Message("row 2, ", InputError("give the ", Option("supplier"))).parts
    ('row 2, ', 'give the ', Option(name='supplier', value=None, field=''))
    """

    parts: tuple[object, ...]

    def __new__(cls, *parts: object) -> Self:
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = tuple(each for part in parts for each in _parts_of(part))
        return message

    @classmethod
    def joined(cls, separator: str, messages: Iterable[object]) -> Self:
        return cls(*[part for message in messages for part in (separator, message)][1:])


class InputError(Exception):
    """Something that a person can mend. Its arguments are the parts of a `Message`."""

    def __str__(self) -> str:
        return "".join(map(str, self.args))


def _parts_of(part: object) -> tuple[object, ...]:
    if isinstance(part, InputError):
        return Message(*part.args).parts
    return part.parts if isinstance(part, Message) else (part,)


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put a place in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (place, ": ", *error.args)
        raise


@contextmanager
def file_errors(action: str, path: Path | str) -> Iterator[None]:
    """Turn the system's refusal into an InputError that says why."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot {action} {path}: {error.strerror or error}") from error


def quoted(text: object) -> str:
    """A value in a message, cut short if it is long."""
    shown = str(text)
    return f'"{shown}"' if len(shown) <= 60 else f'"{shown[:57]}..."'


def first_few(texts: Sequence[str], most: int) -> str:
    return ", ".join(map(quoted, texts[:most])) + (", ..." if texts[most:] else "")


def nearest(word: str, known: Iterable[str], cutoff: float = 0.0) -> str | None:
    from difflib import get_close_matches  # only a mistake needs it

    by_folded = {name.casefold(): name for name in known}
    matches = get_close_matches(word[:100].casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None
