"""A few lines of text to type."""

import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import ClassVar, NamedTuple, TypeVar

from rich.console import RenderableType
from textual.binding import Binding, BindingType
from textual.widget import Widget

from profiles.errors import InputError, Message
from profiles.storage.disk.locations import user_path
from profiles.storage.recent_files import likely_files, remember_file
from tui.app.dialogs.base import Dialog
from tui.app.widgets.fields import FieldRow, TextField
from tui.app.widgets.file_list import FileList
from tui.app.widgets.lines import Lines, Scroller
from tui.render.advice import for_app
from tui.render.readings import with_labels
from tui.render.text import BAD, say

Result = TypeVar("Result")


class Question(NamedTuple):
    label: str
    help: str = ""
    text: str = ""
    is_file: bool = False  # one question of a prompt may be
    reading: Callable[[str], RenderableType] | None = None  # of its text, in place of the help


class BadAnswer(InputError):
    """Raised by `accept`, it also takes the cursor to the question with this label."""

    def __init__(self, label: str, problem: str) -> None:
        super().__init__(
            label.strip(), ": ", problem if isinstance(problem, Message) else with_labels(problem)
        )
        self.label = label


class Prompt(Dialog[Result]):
    """Enter passes the texts to `accept`. If it raises InputError, they stay to be mended.

    `files` gives those to offer while a file's field is empty. `escape` says what Esc does.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "tab", priority=True),
        Binding("shift+tab", "field(-1)", priority=True),
    ]

    def __init__(
        self,
        title: str,
        questions: Sequence[Question],
        accept: Callable[..., Result],
        note: str = "",
        files: Callable[[], Sequence[Path]] = likely_files,
        escape: str = "cancel",
    ) -> None:
        self._questions, self._accept, self._note = questions, accept, note
        self._fields = [TextField(question.label, self._typed) for question in questions]
        pairs = zip(self._fields, questions, strict=True)
        self._files = next((FileList(field, files) for field, q in pairs if q.is_file), None)
        self._error, self._help = Lines(), Lines()
        hints = ["tab next field"] if len(questions) > 1 else []
        if self._files:
            hints = ["↓ pick a file", "tab complete, or next field" if hints else "tab complete"]
        super().__init__(title, ["enter done", *hints, f"esc {escape}"])

    def body(self) -> Iterator[Widget]:
        pairs = zip(self._fields, self._questions, strict=True)
        rows = [FieldRow(field, question.label, long=True) for field, question in pairs]
        for row in rows:
            row.reading.display = False
        note = [Lines(say(line)) for line in self._note.splitlines()]
        self._scroller = Scroller(*note, *rows)
        yield self._scroller

    def foot(self) -> Iterator[Widget]:
        yield self._error
        if self._files:
            yield self._files
        yield self._help

    def on_mount(self) -> None:
        self._error.display = False
        for field, question in zip(self._fields, self._questions, strict=True):
            field.put(question.text)
        self.set_focus(self._fields[0])
        if self._files:
            self._files.follow_field()

    def on_resize(self) -> None:
        if self.focused:  # a long note may have pushed it out of a small window
            self.call_after_refresh(self.focused.scroll_visible, animate=False)

    def on_descendant_focus(self) -> None:
        if isinstance(self.focused, TextField):
            self._explain(self.focused)

    def action_accept(self) -> None:
        if (files := self._files_in_use()) and files.holds_a_folder:
            files.complete()
            return
        file = user_path(self._files.field.text.strip()) if self._files else None
        was_there = file and os.path.isfile(file)  # noqa: PTH113 (never raises)
        try:
            result = self._accept(*(field.text.strip() for field in self._fields))
        except InputError as error:
            self._error.show(say("! ", for_app(error), style=BAD))
            self._error.display = True
            if isinstance(error, BadAnswer):
                self.set_focus(next(field for field in self._fields if field.key == error.label))
            return
        if file and was_there:
            remember_file(file)
        self.finish(result)

    def action_tab(self) -> None:
        if not ((files := self._files_in_use()) and files.complete()):
            self.action_field(1)

    def action_move(self, step: int) -> None:
        if not ((files := self._files_in_use()) and files.step(step)):
            self.action_field(step)

    def action_field(self, step: int) -> None:
        (self.focus_next if step > 0 else self.focus_previous)()

    def action_page(self, step: int) -> None:
        self._scroller.by_pages(step)

    def _explain(self, field: TextField) -> None:
        question = self._questions[self._fields.index(field)]
        reading = question.reading(field.text) if question.reading and field.text.strip() else None
        self._help.show(reading or say(question.help))

    def _typed(self, field: TextField) -> None:
        self._explain(field)
        if self._files and field is self._files.field:
            self._files.follow_field()

    def _files_in_use(self) -> FileList | None:
        return self._files if self._files and self._files.field is self.focused else None
