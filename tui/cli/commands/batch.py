"""`creditlot batch`."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from profiles.batch.output import csv_text, write_file
from profiles.batch.planner import BatchPlanner, PlannedBlock
from profiles.errors import InputError
from profiles.importers.price_list.checks import cautions
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.tables.sheet import open_sheet
from profiles.values.overrides import is_of_terms
from tui.cli import options
from tui.cli.items import on_terms_set
from tui.cli.session import Session, complain, progress_bar
from tui.cli.sheet_input import name_of, rereadable, sheet_options
from tui.render.advice import for_command
from tui.render.answer import clash_sentence
from tui.render.figures import counted
from tui.render.sheets import column_lines, sheet_notices, supplier_lines, unused_headers
from tui.render.text import visible

_PROBLEMS_SHOWN = 5
_HEADERS_SHOWN = 30


@click.command()
@click.argument("source", metavar="SHEET", default="-")
@click.option("--supplier", metavar="PROFILE", help="For rows that name no supplier.")
@click.option("-o", "--output", metavar="FILE", help=".csv, .tsv or .xlsx; else CSV is printed.")
@options.sheet_options
@click.pass_obj
def batch(
    session: Session, /, source: str, supplier: str | None, output: str | None, **reading: Any
) -> None:
    """Plan every row of a spreadsheet.

    SHEET is CSV, TSV, xlsx, xls or ods; - is standard input, and `example` is one to try.
    """
    terms = [pair for pair in reading["settings"] if is_of_terms(pair)]
    if terms and not supplier:
        raise InputError(f"--set {terms[0]}: say whose terms it changes, with --supplier PROFILE")
    reading["settings"] = [pair for pair in reading["settings"] if pair not in terms]
    stored = session.open(supplier) if supplier else None
    default = on_terms_set(stored.profile, terms) if stored else None
    how = sheet_options(session, PRICE_LIST, stored.path if stored else None, reading)
    target = Path(output) if output and output != "-" else None
    with rereadable(source) as path:
        if target and target.exists() and target.samefile(path):
            raise InputError(f"{target} is the input too: give the plan another name")
        sheet = open_sheet(path, how, name_of(source))
        complain(*sheet_notices(sheet))
        planner = BatchPlanner(sheet, session.library, default, clash_sentence, for_command)
        tally = _Tally()
        if target:
            write_file(target, sheet, tally.watch(planner, shown=True))
        elif sys.stdout.isatty():
            for text in csv_text(sheet, tally.watch(planner, shown=False)):
                print(*map(visible, text.splitlines()), sep="\n")
        else:
            for text in csv_text(sheet, tally.watch(planner, shown=True)):
                sys.stdout.buffer.write(text.encode("utf-8", "replace"))
            sys.stdout.flush()
    _report(planner, tally, target)
    sys.exit(1 if tally.problems else 0)


def _report(planner: BatchPlanner, tally: "_Tally", target: Path | None) -> None:
    """After the rows, where it is still in view."""
    sheet, terms = planner.sheet, planner.terms
    lines = column_lines(sheet)
    if unused := unused_headers(sheet):
        lines.append(f"columns copied but not used: {', '.join(unused[:_HEADERS_SHOWN])}")
    lines += [*terms.notices, *supplier_lines(terms.in_use())]
    lines += cautions(replace(sheet, columns=planner.read_columns), planner.implied_units)
    items = tally.rows - tally.noted
    outcome = f"planned {items - tally.problems:,} of {counted(items, 'row')}"
    outcome += f", in {target}" if target else ""
    if tally.problems:
        outcome += f"; {tally.problems:,} with a problem (see that column)"
    if tally.noted:
        outcome += f"; {tally.noted:,} more left as totals, breaks or other notes"
    complain(*lines, *tally.first_problems, outcome)


class _Tally:
    def __init__(self) -> None:
        self.rows = self.problems = self.noted = 0
        self.first_problems: list[str] = []

    def watch(self, planner: BatchPlanner, *, shown: bool) -> Iterator[PlannedBlock]:
        """Count the rows going by, with a progress bar where there are many."""
        with progress_bar("Planning", planner.sheet.grid.height, shown=shown) as advance:
            for planned in planner:
                self.rows += len(planned.block.numbers)
                self.noted += len(planned.notes)
                self.problems += len(planned.problems)
                self.first_problems += planned.problems.values()
                del self.first_problems[_PROBLEMS_SHOWN:]
                advance(self.rows)
                yield planned
