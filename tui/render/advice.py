"""The options and tasks that a message points to, in a command's words or in the app's."""

import shlex
from collections.abc import Callable
from typing import TypeAlias

from profiles.errors import Message, Option, Task

Phrasing: TypeAlias = Callable[[object], str]  # `for_command` or `for_app`

# Each option's flag, what stands for its value, and its label in the app.
_OPTIONS = {
    "column": ("--column", "HEADER", "Column"),
    "value": ("--set", "VALUE", "One value"),
    "worksheet": ("--sheet", "", "Worksheet"),
    "decimal": ("--decimal", "", "Decimal mark"),
    "encoding": ("--encoding", "", "Encoding"),
    "dates": ("--dates", "", "Dates"),
    "supplier": ("--supplier", "PROFILE", "One supplier"),
    "trust": ("add --trust", "", "load the file again and take it"),
    "today": ("--today", "", "Today"),
}
# Each task's command, with a place for each argument, and where the app has it.
_TASKS = {
    "learn": ("learn {} --supplier PROFILE", "Learn from records"),
    "stock": ("stock PROFILE {}", "Load a stock sheet"),
    "log": ("log", "The journal (j)"),
    "undo": ("undo {}", "Undo (z, or j for the journal)"),
    "batch": ("batch {}", "`creditlot batch`"),
    "order": ("order {} --days {}", "8 Orders"),
    "new supplier": ("profiles new NAME", "New supplier"),
    "list suppliers": ("profiles list", "Open a supplier"),
}


def for_command(message: object) -> str:
    """
    >>> for_command(Message("add ", Option("column", "Net price", field="unit_cost")))
    "add --column 'unit_cost=Net price'"
    """
    return _worded(message, _flag, _command)


def for_app(message: object) -> str:
    """
    >>> for_app(Message("add ", Option("decimal", "comma")))
    'add [Decimal mark] comma'
    """
    return _worded(message, _label, lambda task: _TASKS[task.name][1])


def label_for(option: str) -> str:
    return _OPTIONS[option][2]


def _worded(message: object, option: Callable[[Option], str], task: Callable[[Task], str]) -> str:
    def word(part: object) -> str:
        if isinstance(part, Option):
            return option(part)
        return task(part) if isinstance(part, Task) else str(part)

    return "".join(map(word, Message(message).parts))


def _flag(option: Option) -> str:
    flag, placeholder, _ = _OPTIONS[option.name]
    value = placeholder if option.value is None else option.value
    argument = f"{option.field}={value}" if option.field else value
    return f"{flag} {shlex.quote(argument)}" if argument else flag


def _command(task: Task) -> str:
    """With no arguments, a task that takes some is named by its first word."""
    form = _TASKS[task.name][0]
    if "{}" in form and not task.arguments:
        form = form.split()[0]
    return f"`creditlot {form.format(*map(shlex.quote, task.arguments))}`"


def _label(option: Option) -> str:
    if option.name == "trust":  # a question, and no field
        return label_for(option.name)
    of_field = f" for {option.field.replace('_', ' ')}" if option.field else ""
    value = "none" if option.field and option.value == "" else option.value or ""
    return f"[{label_for(option.name)}{of_field}] {value}".rstrip()
