"""The one form that opens a price list, a stock sheet or sales, and asks what they leave open."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TypeAlias, TypeVar, get_args
from zipfile import BadZipFile, ZipFile

from rich.console import RenderableType

from profiles.errors import InputError, quoted
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.importers.remembered import remember, with_remembered
from profiles.importers.sales.schema import SALES
from profiles.importers.stock import STOCK
from profiles.storage.disk.locations import sheet_path
from profiles.storage.recent_files import likely_files
from profiles.tables.columns import SheetQuestion
from profiles.tables.files.grid import MADE_BY
from profiles.tables.schema import Schema
from profiles.tables.sheet import MissingColumns, Sheet, SheetOptions, open_sheet
from profiles.values.dates import DateOrder
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.progress import ProgressDialog, ReportProgress
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows.exchange import required
from tui.app.flows.mapping import OtherKind, answer, change_field
from tui.app.host import Host
from tui.render.advice import for_app, label_for
from tui.render.text import sentence

Result = TypeVar("Result")

KIND_NAMES = {PRICE_LIST: "a price list", SALES: "sales", STOCK: "a stock count"}
_OWN_HEADERS = re.compile(rb"\nNo\.,Code,Item,Packs,Pack size,|\A.*order_quantity.*annual_cost")
_HELP = {
    "dates": "day-first or month-first, if the sheet does not show which.",
    "worksheet": "Its name, if it is not the first with such a table.",
    "decimal": "point or comma, if the sheet does not show which.",
    "encoding": "Such as cp1252 or cp949, if names come out wrong.",
}


@dataclass(frozen=True)
class SheetRequest:
    answers: Mapping[str, str]  # as typed in the form, by the question's key
    options: SheetOptions  # what they come to, with the columns that were picked

    @property
    def file(self) -> str:
        return self.answers["file"]


Reader: TypeAlias = Callable[[Sheet, SheetRequest, ReportProgress], Result]


@dataclass(frozen=True)
class SheetForm:
    title: str
    help: str  # on the file
    schema: Schema
    extra: Mapping[str, Question] = field(default_factory=dict)  # "value" takes field=value pairs
    has_dates: bool = False
    shows_progress: bool = False
    locate: Callable[[str], str] = str  # the file that a typed name stands for
    owner: Path | None = None  # of the remembered answers, where it is not the open supplier

    @property
    def questions(self) -> dict[str, Question]:
        keys = [key for key in _HELP if self.has_dates or key != "dates"]
        return {
            "file": Question("File", f"{self.help} The rest may stay as it is.", is_file=True),
            **self.extra,
            **{key: Question(label_for(key), _HELP[key]) for key in keys},
        }

    async def start(self, host: Host, file: str = "") -> SheetRequest | None:
        """A file that is named already needs no form."""
        answers = {key: question.text for key, question in self.questions.items()} | {"file": file}
        options = SheetOptions(self.schema, encoding=host.library.encoding, trust=None)
        request = SheetRequest(answers, options)
        return request if file else await self.ask(host, request)

    async def ask(self, host: Host, last: SheetRequest, problem: str = "") -> SheetRequest | None:
        """The columns that were picked hold for as long as the table is the same."""

        def accept(*texts: str) -> SheetRequest:
            answers = dict(zip(self.questions, texts, strict=True))
            required(answers["file"])
            pairs = [pair.strip("\"' ") for pair in answers.get("value", "").split(";")]
            options = SheetOptions.typed(
                (), list(filter(None, pairs)), answers["worksheet"], answers["decimal"],
                answers["encoding"] or host.library.encoding, self.schema,
                _date_order(answers.get("dates", "")), trust=None,
            )  # fmt: skip
            if all(answers[key] == last.answers[key] for key in ("file", "worksheet", "encoding")):
                settings = options.settings if "value" in answers else last.options.settings
                options = replace(options, mappings=last.options.mappings, settings=settings)
            return SheetRequest(answers, options)

        shown = [each._replace(text=last.answers[key]) for key, each in self.questions.items()]
        return await host.ask(Prompt(self.title, shown, accept, problem, files_to_load))

    async def read(
        self, host: Host, request: SheetRequest | None, reader: Reader[Result]
    ) -> tuple[SheetRequest, Result] | None:
        """Runs `reader` off the event loop, and again after each answer. None if given up."""
        while request:
            try:
                done = await self._run(host, request, partial(self._opened, host, request, reader))
                return None if done is None else (request, done)
            except SheetQuestion as asked:
                options = await answer(host, asked, request.options)
            except MissingColumns as lack:
                options = await change_field(host, lack.sheet, lack.keys[0], request.options)
            except InputError as error:
                request = await self.ask(host, request, f"! {for_app(error)}")
                continue
            request = replace(request, options=options) if options else None
        return None

    @property
    def other_kinds(self) -> dict[str, Schema]:
        """By the key that reads the file so. A count and a day's sales look the most alike."""
        return dict(
            zip("kK", (k for k in (SALES, STOCK, PRICE_LIST) if k is not self.schema), strict=False)
        )

    async def preview(
        self, host: Host, request: SheetRequest, shown: RenderableType, choices: Mapping[str, str]
    ) -> str | None:
        """It says what the file is taken for, and one key changes that."""
        others = {key: f"No, it is {KIND_NAMES[kind]}" for key, kind in self.other_kinds.items()}
        title = f"{Path(request.file).name}, read as {KIND_NAMES[self.schema]}"
        choice = await host.ask(Choice(title, shown, {**choices, **others}))
        if choice in others:
            raise OtherKind(request.file, self.other_kinds[choice])
        return choice

    async def _run(
        self, host: Host, request: SheetRequest, work: Callable[[ReportProgress], Result]
    ) -> Result | None:
        saying = f"Reading {request.file}"
        if self.shows_progress:
            return await host.ask(ProgressDialog(saying, work))
        return await host.in_thread(lambda: work(lambda _doing, _share: None), f"{saying}…")

    def _opened(
        self, host: Host, request: SheetRequest, reader: Reader[Result], report: ReportProgress
    ) -> Result:
        report("Opening", 0)
        path = sheet_path(self.locate(request.file))
        options = with_remembered(
            request.options, host.library, self.owner or host.editor.stored.path
        )
        return reader(open_sheet(path, options, request.file), request, report)


def files_to_load() -> list[Path]:
    return likely_files(lambda path: not _is_own_export(path))


def _is_own_export(path: Path) -> bool:
    """A purchase order, a plan or a sweep that creditlot wrote."""
    with suppress(OSError, ValueError, KeyError, BadZipFile), path.open("rb") as file:
        if (start := file.read(4096)).startswith(b"PK"):
            return MADE_BY.encode() in ZipFile(file).read("docProps/custom.xml")
        return _OWN_HEADERS.search(start) is not None
    return False


def remember_answers(host: Host, sheet: Sheet, owner: Path | None = None) -> str:
    """For when a sheet has been accepted. Gives what to add to the message that says so."""
    notices = remember(sheet, host.library, owner or host.editor.stored.path)
    return "".join(f" {sentence(for_app(notice))}" for notice in notices)


def _date_order(text: str) -> DateOrder | None:
    orders: Sequence[DateOrder] = get_args(DateOrder)
    meant = [order for order in orders if order.startswith(text.lower().replace(" ", "-"))]
    if not meant:
        raise InputError(f"Dates are day-first or month-first, not {quoted(text)}")
    return meant[0] if text else None
