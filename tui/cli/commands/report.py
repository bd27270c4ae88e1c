"""`creditlot report`."""

from datetime import date

import click

from profiles.shop.report import report_on
from profiles.storage.disk.locations import user_path
from tui.cli import options
from tui.cli.messages import complain
from tui.cli.session import Session
from tui.render import period
from tui.render.json_parts import json_text
from tui.render.text import heading


@click.command()
@options.date_option("--from", "The first day. Alone, it runs to today.", "first")
@options.date_option("--until", "The last day. Alone, it runs from that month's first.", "last")
@click.option("-o", "--output", metavar="FILE", help="Also write it, as .xlsx, .csv or .html.")
@options.json_option
@click.pass_obj
def report(
    session: Session, first: date | None, last: date | None, output: str | None, as_json: bool
) -> None:
    """What was bought, sold, wasted and lost: last month, unless days are given."""
    found = report_on(session.library.shop(), session.today, first, last)
    if output is not None:
        from tui.report_file import write_report  # which brings the charts and the sheets

        write_report(user_path(output), found)
    if as_json:
        print(json_text(period.report_json(found, session.today)))
    else:
        session.show(heading(period.title_of(found)), *period.summary(found))
        for page in period.pages(found).values():
            session.show("", page)
        session.show("", *period.footnotes(found))
    if output is not None:
        (complain if as_json else session.tell)(f"Wrote {user_path(output)}")
