"""`creditlot report`."""

from datetime import date

import click

from profiles.shop.tally import report_on
from profiles.storage.disk.locations import user_path
from tui.cli import options
from tui.cli.session import Session
from tui.render import period


@click.command()
@options.date_option("--from", "The first day. Alone, it runs to today.", "first")
@options.date_option("--until", "The last day. Alone, it runs from that month's first.", "last")
@click.option("-o", "--output", metavar="FILE", help="Also write it, as .xlsx, .csv or .html.")
@options.json_option
@click.pass_obj
def report(session: Session, first: date | None, last: date | None, output: str | None) -> None:
    """What was bought, sold, wasted and lost: last month, unless days are given."""
    found = report_on(session.library.shop(), session.today, first, last)
    if output is not None:
        from tui.report_file import write_report  # which brings the charts and the sheets

        write_report(user_path(output), found)
    session.answer(period.report_json(found, session.today), period.whole_report(found))
    if output is not None:
        session.tell(f"Wrote {user_path(output)}")
